"""The population as arrays. Pickled models name this module."""

from typing import NamedTuple

from ug_mesa.rules.jit import Array


class Agents(NamedTuple):
    """An entry for each agent."""

    theta: Array
    lambda_: Array
    B: Array
