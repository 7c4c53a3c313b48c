import sys

import pytest

MINE = """\
import os

from neighbour import Grievance, is_enough
from ug_mesa import Player

class Content(Player):
    def respond(self, offer):
        return is_enough(offer)

class Angry(Player):
    def respond(self, offer):
        raise Grievance(offer, "too low")

class Fatal(Player):
    def pay(self, kappa):
        if kappa == 0.4:
            os._exit(1)
        super().pay(kappa)
"""
NEIGHBOUR = """\
class Grievance(Exception):
    def __init__(self, offer, why):  # so that pickle cannot rebuild it
        super().__init__(why)

def is_enough(offer):
    return offer > 0.2
"""


@pytest.fixture
def mine(tmp_path, monkeypatch):
    """A file of classes, in a folder that no worker knows."""
    monkeypatch.setattr(sys, "path", list(sys.path))
    (tmp_path / "neighbour.py").write_text(NEIGHBOUR)
    (tmp_path / "mine.py").write_text(MINE)
    return tmp_path / "mine.py"
