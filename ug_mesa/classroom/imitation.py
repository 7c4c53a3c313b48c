"""How far people moved towards the richer, from one turn to the next."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtrit

FEWEST_PEOPLE = 4
TRAITS = ("offer", "demand")


class Rate(NamedTuple):
    """A share of the way to the richer in one turn, with its 95% interval."""

    value: float
    low: float
    high: float
    people: int
    moves: int


def imitation_rate(plays: pd.DataFrame) -> Rate | None:
    """The slope of each move on the way to the richer. None if these plays cannot tell.

    The richer are an average, so drifting to the mean looks like imitating them. Each turn, world
    and trait therefore has its own intercept, and each trait a slope on where the player stood.
    What is left is that different people are shown different richer. Moves straight after a
    rebirth are left out: they start from a strategy that the player did not choose.
    """
    before = plays[plays["deaths"] == 0].assign(turn=lambda table: table["turn"] + 1)
    steps = before.merge(
        plays[["turn", "player", *TRAITS]], on=["turn", "player"], suffixes=["_", ""]
    )
    rows = []
    for trait in TRAITS:
        stood = steps[f"end_{trait}"]
        columns = {"move": steps[trait] - stood, "pull": steps[f"richer_{trait}"] - stood}
        table = pd.DataFrame(columns | {name: stood * (name == trait) for name in TRAITS})
        rows.append(table - table.groupby([steps["turn"], steps["world"]]).transform("mean"))
    person, people = pd.factorize(np.tile(steps["player"], len(TRAITS)))
    if len(people) < FEWEST_PEOPLE:
        return None

    data = np.vstack(rows)
    products = np.zeros((len(people), 4, 4))
    np.add.at(products, person, data[:, :, None] * data[:, None, :])
    total = products.sum(axis=0)
    # The jackknife, by person. A few carry most of the weight, and count for the t interval.
    along, pull = np.transpose([_net_of_controls(sums) for sums in (total, *(total - products))])
    if pull.min() < 1e-10:
        return None
    slopes, weights = along / pull, pull[0] - pull[1:]
    freedom = max(weights.sum() ** 2 / (weights**2).sum() - 1, 1)
    error = np.sqrt((len(people) - 1) * np.mean((slopes[1:] - slopes[0]) ** 2))
    value, half = float(slopes[0]), float(stdtrit(freedom, 0.975) * error)
    return Rate(value, value - half, value + half, len(people), len(steps))


def in_a_turn(rate: float, rounds: int) -> float:
    """The share of the way that so many rounds at the model's `imitation_rate` cover."""
    return 1 - (1 - rate) ** rounds


def _net_of_controls(sums: np.ndarray) -> np.ndarray:
    """The sums of move times pull and of pull squared, less what the controls explain."""
    left = sums[:2, :2] - sums[:2, 2:] @ np.linalg.pinv(sums[2:, 2:], 1e-10) @ sums[2:, :2]
    return left[1]
