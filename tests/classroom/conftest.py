from threading import Thread

import pytest

from ug_mesa.classroom import server
from ug_mesa.classroom.room import Room
from ug_mesa.classroom.store import Store


@pytest.fixture
def room(tmp_path):
    store = Store(tmp_path / "class.sqlite")
    room = Room(store)
    room.sql("UPDATE room SET seed = 1")
    yield room
    store.close()


@pytest.fixture
def classroom(tmp_path, monkeypatch):
    monkeypatch.setattr(server, "warm_up", lambda: None)
    classroom = server.Classroom(tmp_path / "class.sqlite", "127.0.0.1", 0)
    (thread := Thread(target=classroom.run, daemon=True)).start()
    yield classroom
    classroom.stop()
    thread.join()
