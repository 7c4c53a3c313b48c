"""The mean field against large simulations: accuracy, refinement and time, and the docs' figure.

python benchmarks/mean_field.py --figure docs/images/mean_field.png
"""

import time
from functools import cache
from pathlib import Path
from unittest.mock import patch

import click
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ug_mesa import simulate
from ug_mesa.plots.style import LABELS, PALETTE, save, styled
from ug_mesa.theory import distribution, mean_field
from ug_mesa.theory.options import RESOLUTION

KAPPAS = (0.1, 0.25, 0.4)
HORIZONS = (100, 200, 300)
STRATEGY_TARGET, DEATHS_TARGET = 0.015, 0.05
SNAPSHOT = 30  # the round of the figure's densities


def course(history: pd.DataFrame) -> np.ndarray:
    """Mean theta, mean lambda and deaths per capita so far, a row each."""
    deaths = history["deaths"].cumsum() / history["population"][0]
    return np.array([history["mean_theta"], history["mean_lambda"], deaths])


@cache
def solved(kappa: float, rounds: int, resolution: int = RESOLUTION) -> tuple[np.ndarray, float]:
    """The mean field's course, and the CPU seconds it took."""
    start = time.process_time()
    history = mean_field(kappa, rounds, resolution=resolution, progress=False)
    return course(history), time.process_time() - start


def simulated(runs: int, rounds: int, **settings: float) -> list[np.ndarray]:
    return [
        course(simulate(rounds=rounds, seed=seed, progress=False, **settings).history)
        for seed in range(runs)
    ]


def first_miss(field: np.ndarray, runs: list[np.ndarray]) -> int | str:
    """The first round in which some run's theta or lambda is off by more than the target."""
    misses = [
        np.flatnonzero(~(abs(run - field[:, : run.shape[1]])[:2] <= STRATEGY_TARGET).all(axis=0))
        for run in runs
    ]
    return min((int(rounds[0]) for rounds in misses if len(rounds)), default="none")


def accuracy(simulations: dict[float, np.ndarray]) -> pd.DataFrame:
    rows = []
    for kappa, runs in simulations.items():
        for rounds in HORIZONS:
            (field, seconds), seen = solved(kappa, rounds), runs[:, :, : rounds + 1]
            errors = abs(seen - field)
            allowed = DEATHS_TARGET * np.maximum(seen[:, 2], 1)  # 0.05, or 5% if that is more
            theta, lambda_, deaths = errors.max(axis=(0, 2))
            rows.append({
                "kappa": kappa, "to round": rounds,
                "theta": theta, "lambda": lambda_, "deaths": deaths,
                "deaths / allowed": (errors[:, 2] / allowed).max(),
                "mean of runs": abs(seen.mean(axis=0) - field)[:2].max(),
                "sd of runs": seen.std(axis=0, ddof=1)[:2].max(),
                "first miss": first_miss(field, list(seen)),
                "seconds": round(seconds, 1),
            })  # fmt: skip
    return pd.DataFrame(rows)


def refinement() -> pd.DataFrame:
    rows = []
    for rounds, resolutions in ((100, (16, 32, 64)), (300, (16, 32))):
        for resolution in resolutions:
            fine, seconds = zip(*(solved(k, rounds, resolution) for k in KAPPAS), strict=True)
            coarse = [solved(kappa, rounds, resolution // 2)[0] for kappa in KAPPAS]
            theta, lambda_, deaths = abs(np.subtract(fine, coarse)).max(axis=(0, 2))
            rows.append({
                "to round": rounds, "resolution": f"{resolution // 2} to {resolution}",
                "theta": theta, "lambda": lambda_, "deaths": deaths,
                "seconds": round(max(seconds), 1),
            })  # fmt: skip
    return pd.DataFrame(rows)


def tail_cuts(kappa: float = KAPPAS[0]) -> pd.DataFrame:
    rows = []
    for cut in (1e-5, distribution.NEGLIGIBLE, 1e-30):
        with patch.object(distribution, "NEGLIGIBLE", cut):
            theta = mean_field(kappa, max(HORIZONS), progress=False)["mean_theta"]
        rows.append({"tail cut": f"{cut:g}"} | {f"round {t}": theta[t] for t in HORIZONS})
    return pd.DataFrame(rows)


def faster_imitation(runs: int, n: int, kappa: float = KAPPAS[1]) -> pd.DataFrame:
    rows = []
    for rate in (0.05, 0.1, 1.0):
        field = course(mean_field(kappa, 100, imitation_rate=rate, progress=False))
        seen = simulated(runs, 100, n=n, kappa=kappa, imitation_rate=rate)
        rows.append({"imitation rate": rate, "first miss": first_miss(field, seen)})
    return pd.DataFrame(rows)


@styled()
def draw(simulations: dict[float, np.ndarray], n: int) -> Figure:
    figure = Figure(figsize=(10, 5.8))
    courses, densities = figure.subplots(2, 3)
    for (kappa, runs), colour in zip(simulations.items(), PALETTE, strict=False):
        field = solved(kappa, max(HORIZONS))[0]
        for axes, line, band in zip(courses, field, runs.swapaxes(0, 1), strict=True):
            rounds = np.arange(len(line))
            axes.fill_between(rounds, band.min(0), band.max(0), color=colour, alpha=0.3, lw=0)
            axes.plot(rounds, line, color=colour, lw=1.3, label=f"κ = {kappa:g}")
        agents = simulate(n=n, kappa=kappa, rounds=SNAPSHOT, seed=0, progress=False).agents
        last = mean_field(kappa, SNAPSHOT, densities=True, progress=False).iloc[-1]
        for axes, trait, column in zip(densities, LABELS, ("theta", "lambda_", "B"), strict=True):
            edges = np.linspace(0, 18 if trait == "B" else 1, 51)
            axes.hist(agents[column], edges, density=True, color=colour, alpha=0.3)
            heights = np.diff(last[f"{trait}_density"].cdf(edges)) / np.diff(edges)
            axes.plot((edges[1:] + edges[:-1]) / 2, heights, color=colour, lw=1.3)
            axes.set(xlabel=LABELS[trait], ylabel=f"Density in round {SNAPSHOT}")
    labels = ("Mean offer, θ", "Mean demand, λ", "Deaths per capita so far")
    for axes, label in zip(courses, labels, strict=True):
        axes.set(xlabel="Round", ylabel=label)
    courses[1].legend()
    figure.suptitle(f"Lines: the mean field.  Shaded: simulations of {n:,} agents.", fontsize=11)
    return figure


@click.command()
@click.option("--n", default=100_000, show_default=True, help="Agents in each simulation.")
@click.option("--runs", default=10, show_default=True, help="Simulations of each kappa.")
@click.option("--figure", type=click.Path(path_type=Path), help="Draw the comparison to this file.")
def main(n: int, runs: int, figure: Path | None) -> None:
    """Compare the mean field with simulations, and with itself on finer grids."""
    mean_field(KAPPAS[-1], 5, progress=False)  # compile before timing
    simulations = {k: np.array(simulated(runs, max(HORIZONS), n=n, kappa=k)) for k in KAPPAS}
    if figure:
        save(draw(simulations, n), figure)
    show(f"Largest difference from {runs} runs of {n:,} agents", accuracy(simulations))
    show("Largest change when the resolution doubles", refinement())
    show(f"Mean theta at kappa {KAPPAS[0]}, by where the tail of wealth is cut", tail_cuts())
    show(f"Faster imitation at kappa {KAPPAS[1]}", faster_imitation(runs, n))


def show(title: str, table: pd.DataFrame) -> None:
    click.echo(f"\n{title}\n{table.round(4).to_string(index=False)}")


if __name__ == "__main__":
    main()
