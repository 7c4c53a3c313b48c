"""Folders that version 1.0 wrote resume and grow, with settings that it did not have."""

import os
import shutil
from itertools import count
from pathlib import Path

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from ug_mesa import load_results, replay, sweep
from ug_mesa.own_classes import load_class

HERE = Path(__file__).parent
GRID = {"kappa": [0.2, 0.6, 1.0], "network": [None, "ring"]}
SMALL = {"n": 8, "rounds": 10, "replications": 2, "workers": 1}
STUDY = SMALL | {"kappa_schedule": "4:0.3", "seed": 5}
KEPT = {"keep_history": True, "keep_agents": True, "record_every": 5}
SHARES = {"newborn_share": [0.5, 0.25]}


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def assert_same_rows(first, second):
    ordered = (rows.sort_values("seed", ignore_index=True) for rows in (first, second))
    assert_frame_equal(*ordered, rtol=1e-9)


def test_loading_gives_every_setting_and_writes_nothing(tmp_path):
    folder = shutil.copytree(HERE / "format_1", tmp_path / "copy")
    before = contents(folder)
    for source in (folder, HERE / "format_1.csv"):
        assert_frame_equal(load_results(source), sweep(GRID, **STUDY), rtol=1e-9)
    assert contents(folder) == before


def test_a_folder_grows_along_a_new_setting_wherever_it_is_killed(tmp_path, monkeypatch):
    expected, fsync = sweep(SHARES | GRID, **STUDY), os.fsync
    for writes in count():
        folder = shutil.copytree(HERE / "format_1", tmp_path / f"live-{writes}")
        killed, numbers = tmp_path / f"killed-{writes}", count()

        def photograph(descriptor, folder=folder, killed=killed, numbers=numbers, writes=writes):
            if next(numbers) == writes:  # what a kill would leave, with no clean-up
                shutil.copytree(folder, killed)
            fsync(descriptor)

        with monkeypatch.context() as patch:
            patch.setattr(os, "fsync", photograph)
            sweep(SHARES | GRID, out=folder, **STUDY, **KEPT)
        if not killed.exists():
            break
        for rows in (load_results(killed), pd.read_parquet(killed)):
            assert len(rows) >= 12
            assert_same_rows(rows, expected[expected.seed.isin(rows.seed)][rows.columns])
        assert_same_rows(sweep(SHARES | GRID, out=killed, **STUDY, **KEPT), expected)
        assert_same_rows(pd.read_parquet(killed), expected)
        assert set(load_results(killed, "history").seed) == set(expected.seed)
        assert not list(killed.rglob(".*"))
    assert writes >= 6  # the manifest, two old parts, and a new part of each table


def test_an_unfinished_csv_goes_on_from_its_rows(tmp_path):
    shutil.copytree(HERE / "format_1_broken.csv.parts", tmp_path / "a.csv.parts")
    grid, heard = SHARES | {"kappa": [0.2, 0.4, 0.6]}, []
    sweep(grid, out=tmp_path / "a.csv", progress=lambda done, _: heard.append(done), **SMALL)
    assert heard[0] > 4
    assert_frame_equal(load_results(tmp_path / "a.csv"), sweep(grid, **SMALL), rtol=1e-9)
    assert [path.name for path in tmp_path.iterdir()] == ["a.csv"]


def test_a_folder_of_own_classes_has_no_digest_and_still_grows(tmp_path):
    folder = shutil.copytree(HERE / "format_1_own", tmp_path / "copy")
    model, player = (load_class(f"{HERE}/own_classes.py:{n}") for n in ("Subsidised", "Lenient"))
    old, study = load_results(folder), SMALL | {"keep_history": True, "record_every": 5}
    again = replay(old.iloc[0], model_class=model, player_class=player)
    assert again.summary["mean_B"] == pytest.approx(old.mean_B[0])

    grid = {"kappa": [0.2, 0.4], "player_class": [player, None]}
    runs = sweep(grid, model_class=model, out=folder, **study)
    assert_frame_equal(runs, sweep(grid, model_class=model, **SMALL), rtol=1e-9)
    assert_frame_equal(load_results(folder), runs)
    assert pd.read_parquet(folder).subsidy.tolist() == [0.05] * 8
    history = pd.read_parquet(folder / "_history")
    assert history.player_class.tolist() == ["Lenient"] * 12 + ["Player"] * 12
