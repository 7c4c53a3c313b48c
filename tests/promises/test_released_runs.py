"""Runs and pickled models that version 1.0 made."""

import hashlib
import json
import pickle
from pathlib import Path

import mesa
import pytest

from ug_mesa import simulate

HERE = Path(__file__).parent
EXACT = json.loads((HERE / "exact_runs.json").read_text(encoding="utf-8"))
PICKLES = HERE / f"models_mesa_{'.'.join(mesa.__version__.split('.')[:2])}.pickle"


@pytest.mark.parametrize("pinned", EXACT, ids=lambda pinned: str(pinned["given"]))
def test_a_seed_gives_the_same_run_to_the_last_bit(pinned):
    run = simulate(**pinned["given"])
    tables = run.agents, run.history.fillna(-1)
    bits = b"".join(table.to_numpy(float).tobytes() for table in tables)
    assert hashlib.sha256(bits).hexdigest()[:16] == pinned["digest"]


@pytest.mark.skipif(not PICKLES.exists(), reason="a pickle belongs to one version of Mesa")
def test_a_model_pickled_mid_run_goes_on_as_it_would_have():
    for stored, expected in pickle.loads(PICKLES.read_bytes()):
        model = pickle.loads(stored)
        for _ in range(20):
            model.step()
        assert [model.agents.get(x) for x in ("unique_id", "theta", "lambda_", "B")] == expected
        assert len(model.datacollector.get_model_vars_dataframe()) == 26
        assert (model.settings.newborn_share, model.own_measures) == (0.5, {})
