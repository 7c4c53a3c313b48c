"""A class file of format 1, with made-up answers, opens whole and goes on."""

import io
import shutil
from pathlib import Path

import pandas as pd

from ug_mesa.classroom.findings import Findings
from ug_mesa.classroom.room import Room
from ug_mesa.classroom.store import Store
from ug_mesa.humans import read_people

FILE = Path(__file__).with_name("class_1.sqlite")


def test_its_first_answers_are_read():
    rows = read_people(FILE).rows[["offer", "demand"]]
    assert rows.to_numpy().tolist() == [[0.5, 0.3], [0.45, 0.2], [0.4, 0.4], [0.3, 0.1]]


def test_it_has_all_its_turns_and_plays_on(tmp_path):
    store = Store(Path(shutil.copyfile(FILE, tmp_path / FILE.name)))
    room, pinned = Room(store), pd.read_csv(FILE.with_suffix(".csv"))

    def table():
        return pd.read_csv(io.StringIO(Findings(room).csv()))

    pd.testing.assert_frame_equal(table()[pinned.columns], pinned)
    room.end_turn(3)
    assert table().query("turn == 3")["wealth"].count() == 6
    store.close()
