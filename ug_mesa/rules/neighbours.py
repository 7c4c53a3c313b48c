"""Who is next to whom on a network."""

from typing import NamedTuple

from ug_mesa.rules.jit import Array, jit


class Neighbours(NamedTuple):
    """A list of lists, laid end to end: list `i` is `members[starts[i] : starts[i + 1]]`."""

    starts: Array
    members: Array


@jit
def neighbours_of(neighbours: Neighbours, i: int) -> Array:
    return neighbours.members[neighbours.starts[i] : neighbours.starts[i + 1]]
