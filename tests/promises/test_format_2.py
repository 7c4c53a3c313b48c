"""A format-2 folder: a design with a repeated point, two classes, and digests of their code."""

import shutil
from pathlib import Path

import pytest
from pandas.testing import assert_frame_equal

from tests.support import cli
from ug_mesa import load_results, replay
from ug_mesa.own_classes import load_class

HERE = Path(__file__).parent
FLAGS = ["--n", 8, "--rounds", 10, "--workers", 1, "--points", HERE / "points.csv"]
FLAGS += ["--keep-history", "--keep-agents", "--record-every", 5]


def command(file, out, replications):
    classes = ["--model-class", f"{file}:Subsidised"]
    classes += ["--player-class", f"{file}:Player", "--player-class", f"{file}:Resentful"]
    return cli("sweep", *FLAGS, *classes, "--out", out, "--replications", replications)


def test_it_opens_whole_and_in_order_and_its_rows_replay():
    runs, history, agents = (
        load_results(HERE / "format_2", table) for table in ("runs", "history", "agents")
    )
    assert runs.kappa.tolist() == [0.4] * 4 + [0.2] * 4 + [0.4] * 4
    assert runs.player_class.tolist() == ["Player", "Player", "Resentful", "Resentful"] * 3
    for _, row in runs.iterrows():
        kinds = ("model_class", "player_class")
        classes = {kind: load_class(f"{HERE}/class_file.py:{row[kind]}") for kind in kinds}
        run = replay(row, record_every=5, **classes)
        assert run.summary["richest"] == pytest.approx(row.richest, nan_ok=True)
        for stored, replayed in ((history, run.history), (agents, run.agents)):
            own = stored[(stored.seed == row.seed) & (stored.player_class == row.player_class)]
            own = own.drop(columns=["player_class", "seed"]).dropna(axis=1, how="all")
            assert_frame_equal(own.reset_index(drop=True), replayed[own.columns], rtol=1e-9)


def test_its_classes_still_add_to_it_unless_they_are_edited(tmp_path):
    folder = shutil.copytree(HERE / "format_2", tmp_path / "copy")
    text = (HERE / "class_file.py").read_text(encoding="utf-8")
    (tmp_path / "edited.py").write_text(text.replace("FORGIVEN = 0.5", "FORGIVEN = 0.6"))
    assert "(FORGIVEN)" in command(tmp_path / "edited.py", folder, 3).stderr
    assert command(HERE / "class_file.py", folder, 3).exit_code == 0
    old, runs = load_results(HERE / "format_2"), load_results(folder)
    assert len(runs) == 18
    assert_frame_equal(runs.query("replication < 2").reset_index(drop=True), old)
