"""What users stored with a release opens in every later one, and their seeds mean the same."""

import json
import shutil
from pathlib import Path

import pytest
from pandas.testing import assert_frame_equal

from tests.support import cli
from ug_mesa import load_results, replay, simulate

HERE = Path(__file__).parent
SEEDED = json.loads((HERE / "seeded_runs.json").read_text(encoding="utf-8"))


def test_a_format_1_folder_opens_whole_and_its_rows_replay():
    runs, history, agents = (
        load_results(HERE / "format_1", t) for t in ("runs", "history", "agents")
    )
    assert len(runs) == 12
    assert_frame_equal(load_results(HERE / "format_1.csv"), runs)
    for _, row in runs.iterrows():
        run = replay(row, record_every=5)
        for stored, replayed in ((history, run.history), (agents, run.agents)):
            own = stored[stored.seed == row.seed].drop(columns="seed").reset_index(drop=True)
            assert_frame_equal(own, replayed[own.columns], rtol=1e-9)


def test_its_study_file_still_adds_to_it(tmp_path):
    folder = shutil.copytree(HERE / "format_1", tmp_path / "copy")
    flags = ["--keep-history", "--keep-agents", "--replications", 3, "--out", folder]
    assert cli("sweep", HERE / "study.toml", *flags).exit_code == 0
    old, runs = load_results(HERE / "format_1"), load_results(folder)
    assert len(runs) == 18
    assert_frame_equal(runs.query("replication < 2").reset_index(drop=True)[old.columns], old)


@pytest.mark.parametrize("pinned", SEEDED, ids=lambda pinned: str(pinned["given"]))
def test_seeded_runs_keep_their_numbers(pinned):
    summary = simulate(**pinned["given"]).summary
    assert {name: summary[name] for name in pinned["gave"]} == pytest.approx(
        pinned["gave"], rel=1e-9
    )
