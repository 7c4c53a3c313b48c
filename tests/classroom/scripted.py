"""Synthetic classes whose way of moving is known. Run it for the table in docs/classroom.md."""

import numpy as np
import pandas as pd

from ug_mesa.classroom.imitation import imitation_rate
from ug_mesa.classroom.world import Seat, play_turn, richer_strategies

# Each gives the next strategies from those held, those of the richer, and the first ones.
WAYS = {
    "imitate at 0.3": lambda own, richer, first: own + 0.3 * (richer - own),
    "imitate at 0.1, and conform": lambda own, richer, first: (
        own + 0.1 * (richer - own) + 0.2 * (own.mean(axis=0) - own)
    ),
    "wander": lambda own, richer, first: own,
    "wander about their first answer": lambda own, richer, first: first,
    "drift to the mean": lambda own, richer, first: own + 0.3 * (own.mean(axis=0) - own),
    "drift to an even split": lambda own, richer, first: own + 0.3 * (0.5 - own),
}
RATES = dict.fromkeys(WAYS, 0.0) | {"imitate at 0.3": 0.3, "imitate at 0.1, and conform": 0.1}


def scripted_plays(way, seed, people=30, turns=8, kappa=0.1):
    rng = np.random.default_rng(seed)
    own = first = rng.normal([0.42, 0.28], 0.14, (people, 2)).clip(0, 1)
    wealth, tables = np.ones(people), []
    for turn in range(1, turns + 1):
        seats = [Seat("", *row) for row in np.column_stack([own, wealth]).tolist()]
        play_turn(seats, kappa, 10, rng)
        ends, richer = np.array([[s.offer, s.demand] for s in seats]), richer_strategies(seats)
        wealth = [seat.wealth for seat in seats]
        names = [f"{at}{trait}" for at in ("", "end_", "richer_") for trait in ("offer", "demand")]
        table = pd.DataFrame(np.hstack([own, ends, richer]), columns=names)
        deaths = [seat.count("reborn", "collapse") for seat in seats]
        tables.append(table.assign(turn=turn, world=0, player=range(people), deaths=deaths))
        own = (WAYS[way](ends, richer, first) + rng.normal(0, 0.04, own.shape)).clip(0, 1).round(2)
    return pd.concat(tables)


def summary(way, classes=200, **room):
    """The mean estimate, the median half-width, and the share of intervals that hold the rate."""
    rates = (imitation_rate(scripted_plays(way, seed, **room)) for seed in range(classes))
    value, low, high = np.transpose([rate[:3] for rate in rates if rate])
    held = np.mean((low <= RATES[way]) & (RATES[way] <= high))
    return f"{value.mean():z.2f} ± {np.median(high - low) / 2:.2f}, {held:.0%}"


if __name__ == "__main__":
    for way in WAYS:
        cells = (summary(way, **room) for room in ({}, {"kappa": 0.4}, {"people": 8}))
        print(f"| {way} | {' | '.join(cells)} |", flush=True)
