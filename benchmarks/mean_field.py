"""The mean field against large simulations: accuracy, refinement and time."""

import time
from functools import cache
from unittest.mock import patch

import numpy as np
import pandas as pd

from ug_mesa import simulate
from ug_mesa.theory import distribution, mean_field
from ug_mesa.theory.solver import RESOLUTION

KAPPAS = (0.1, 0.25, 0.4)
HORIZONS = (100, 200, 300)
STRATEGY_TARGET, DEATHS_TARGET = 0.015, 0.05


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


def main(n: int = 100_000, runs: int = 10) -> None:
    mean_field(KAPPAS[-1], 5, progress=False)  # compile before timing
    simulations = {k: np.array(simulated(runs, max(HORIZONS), n=n, kappa=k)) for k in KAPPAS}
    show(f"Largest difference from {runs} runs of {n:,} agents", accuracy(simulations))
    show("Largest change when the resolution doubles", refinement())
    show(f"Mean theta at kappa {KAPPAS[0]}, by where the tail of wealth is cut", tail_cuts())
    show(f"Faster imitation at kappa {KAPPAS[1]}", faster_imitation(runs, n))


def show(title: str, table: pd.DataFrame) -> None:
    print(f"\n{title}\n{table.round(4).to_string(index=False)}")


if __name__ == "__main__":
    main()
