"""What is recorded of each round."""

from typing import NamedTuple

import numpy as np

from ug_mesa.rules.jit import Array, jit
from ug_mesa.rules.ranking import Ranking, rank, ranking_for


class Measures(NamedTuple):
    """One row of a history: the population at the end of a round, and that round's events."""

    round: int
    population: int
    kappa: float
    mean_theta: float
    mean_lambda: float
    mean_B: float
    std_theta: float
    std_lambda: float
    std_B: float
    gini: float
    acceptance_rate: float
    unpaired_share: float
    deaths: int
    births: int


class Events(NamedTuple):
    """What happened in a round."""

    acceptance_rate: float = np.nan
    unpaired_share: float = np.nan
    deaths: int = 0
    births: int = 0


@jit
def measure(
    round_: int,
    kappa: float,
    theta: Array,
    lambda_: Array,
    B: Array,
    events: Events,
    ranking: Ranking,
    row: Array,
) -> None:
    """Write the Measures to `row`. The means and spreads of an empty population are NaN."""
    row[0], row[1], row[2] = round_, len(B), kappa
    row[3], row[6] = _mean_and_spread(theta)
    row[4], row[7] = _mean_and_spread(lambda_)
    row[5], row[8] = _mean_and_spread(B)
    row[9] = _gini(B, row[5], ranking)
    row[10], row[11], row[12], row[13] = events


def measures_of(
    round_: int, kappa: float, theta: Array, lambda_: Array, B: Array, events: Events
) -> Measures:
    """`measure`, for callers outside compiled code."""
    row = np.empty(len(Measures._fields))
    measure(round_, float(kappa), theta, lambda_, B, events, ranking_for(len(B)), row)
    return read_row(row)


def read_row(row: Array) -> Measures:
    """A row that `measure` wrote, with its counts as whole numbers."""
    kinds = Measures.__annotations__.values()
    return Measures(*[kind(value) for kind, value in zip(kinds, row.tolist(), strict=True)])


@jit
def _mean_and_spread(values: Array) -> tuple[float, float]:
    total = squares = 0.0
    for value in values:
        total += value
    mean = total / len(values)
    for value in values:
        squares += (value - mean) ** 2
    return mean, np.sqrt(squares / len(values))


@jit
def _gini(B: Array, mean: float, ranking: Ranking) -> float:
    """Half the mean difference in wealth between two agents, over the mean wealth."""
    rank(B, ranking)
    n, differences = len(B), 0.0
    for richer in range(1, n):
        differences += (ranking.B[richer - 1] - ranking.B[richer]) * richer * (n - richer)
    return differences / (n * n * mean)
