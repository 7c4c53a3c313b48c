"""How long two communities take to agree, by the bridges between them.

python batch/bridges.py FIGURE [RUNS]
"""

import sys
from collections.abc import Iterator
from itertools import islice

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy.stats import binom

from ug_mesa import published
from ug_mesa.engines.compiled import CompiledRun
from ug_mesa.parameters import parse_settings
from ug_mesa.plots.style import BLUE, GREEN, GREY, VERMILION, save, styled

N, BRIDGES = 50, (1, 2, 4, 8, 16, 32, 64, 128, 625)  # 625 is every pair: one community
AGREED = 0.01  # the widest gap between any two offers, or any two demands
EVERY, LONGEST = 10, 100_000  # rounds
SHOWN_BRIDGES, SHOWN_SEED, SHOWN_ROUNDS = 1, 21, 3000  # picked for its wide gap


def course(bridges: int, seed: int) -> Iterator[list[np.ndarray]]:
    """The offers and demands of each community, every few rounds."""
    network = {"network": "communities", "network_bridges": bridges}
    run = CompiledRun(parse_settings(n=N, **network, **published.AUTHOR_RULES), seed)
    assert run.places is not None
    while run.round <= LONGEST:
        first = run.places.node[: run.living] < N // 2
        if first.all() or not first.any():
            return  # a community has died out
        strategies = np.column_stack([run.theta, run.lambda_])
        yield [strategies[first], strategies[~first]]
        run.advance(EVERY)


def rounds_to_agree(bridges: int, seed: int) -> dict[str, float]:
    """When each community has first agreed within itself, and when all have."""
    rounds = {"within": np.inf, "across": np.inf}
    for step, groups in enumerate(course(bridges, seed)):
        if max(np.ptp(group, axis=0).max() for group in groups) < AGREED:
            rounds["within"] = min(rounds["within"], step * EVERY)
            if np.ptp(np.vstack(groups), axis=0).max() < AGREED:
                return rounds | {"across": step * EVERY}
    return rounds


def measure(bridges: int, runs: int) -> dict[str, float]:
    """Medians, and a 95% interval for `across`. A run that never agrees counts as slowest."""
    rounds = pd.DataFrame(rounds_to_agree(bridges, seed) for seed in range(runs))
    across, outer = np.sort(rounds["across"]), max(int(binom.ppf(0.025, runs, 0.5)), 1)
    return {
        "bridges": bridges,
        "within": np.median(rounds["within"]),
        "across": np.median(across),
        "low": across[outer - 1],
        "high": across[-outer],
        "never": np.isinf(across).sum(),
    }


@styled()
def draw(table: pd.DataFrame) -> Figure:
    figure = Figure(figsize=(10, 3.8))
    one, many = figure.subplots(1, 2)
    shown = list(islice(course(SHOWN_BRIDGES, SHOWN_SEED), SHOWN_ROUNDS // EVERY + 1))
    for side, colour in enumerate((BLUE, VERMILION)):
        offers = np.array([np.percentile(each[side][:, 0], [0, 50, 100]) for each in shown])
        rounds = EVERY * np.arange(len(offers))
        one.fill_between(rounds, offers[:, 0], offers[:, 2], color=colour, alpha=0.2, lw=0)
        one.plot(rounds, offers[:, 1], color=colour, label=f"Community {side + 1}")
    one.set(
        title="A run with one bridge and a wide gap",
        xlabel="Round",
        ylabel="Offers: median and range",
    )
    one.legend()
    many.fill_between(table.bridges, table.low, table.high, color=GREEN, alpha=0.2, lw=0)
    many.loglog(table.bridges, table.across, "o-", color=GREEN, label="Across the bridges")
    many.loglog(table.bridges, table.within, "s--", color=GREY, label="Within each community")
    many.set(title="The median run", xlabel="Bridges", ylabel="Rounds to agree")
    many.minorticks_off()
    many.set_xticks(BRIDGES, map(str, BRIDGES))
    many.set_yticks(ticks := (500, 1000, 2000, 5000, 10_000), [f"{tick:,}" for tick in ticks])
    many.legend()
    return figure


if __name__ == "__main__":
    runs = int(sys.argv[2]) if sys.argv[2:] else 200
    table = pd.DataFrame(measure(bridges, runs) for bridges in BRIDGES)
    print(table.to_string(index=False))
    save(draw(table), sys.argv[1])
