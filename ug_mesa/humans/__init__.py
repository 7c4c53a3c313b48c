"""Real people beside the model: read a class's or a study's answers, and compare."""

from ug_mesa.humans.comparison import Comparison, compare
from ug_mesa.humans.countries import read_countries
from ug_mesa.humans.people import People
from ug_mesa.humans.reading import read_people

__all__ = [
    "Comparison",
    "People",
    "compare",
    "read_countries",
    "read_people",
]
