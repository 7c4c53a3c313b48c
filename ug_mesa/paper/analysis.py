"""The statistics that figures, tables and claims share.

Each function seeds its own bootstrap, so it gives every caller the same intervals.
"""

from functools import lru_cache
from itertools import product

import numpy as np
import pandas as pd

from ug_mesa import published
from ug_mesa.paper.design import POOL_NAMES, POOLS
from ug_mesa.paper.experiments import Results
from ug_mesa.paper.statistics import Line, means_by_kappa, regress, resample
from ug_mesa.published import TRAITS

TABLE_1_CELLS = list(product(published.TABLE_1_KAPPAS, TRAITS))
READING = ["newborn", "pairing", "imitation_rate"]


def table_1(
    runs: pd.DataFrame, rng: np.random.Generator, resamples: int
) -> dict[tuple[float, str], np.ndarray]:
    """Draws of the 5% and the 95% point of the final strategies, by kappa and trait."""
    ends = {}
    for kappa in published.TABLE_1_KAPPAS:
        finals = runs.loc[runs["kappa"] == kappa, [f"mean_{trait}" for trait in TRAITS]]
        for trait, draws in zip(TRAITS, resample(finals, rng, resamples).T, strict=True):
            ends[kappa, trait] = np.quantile(draws, [0.05, 0.95], axis=0)
    return ends


@lru_cache(maxsize=1)
def misfits(results: Results) -> pd.DataFrame:
    """Draws of the root mean square error of Table 1's eight ends, with a column per READING."""
    rng, errors = np.random.default_rng(results.seed), {}
    for reading, runs in results.readings.groupby(READING):
        ends = table_1(runs, rng, resamples=400)
        gaps = [ends[k, trait].T - published.TABLE_1_SIMULATED[k][trait] for k, trait in ends]
        errors[reading] = np.sqrt(np.mean(np.square(gaps), axis=(0, 2)))
    return pd.DataFrame(errors).rename_axis(columns=READING)


@lru_cache(maxsize=1)
def regressions(results: Results) -> dict[tuple[str, str], Line]:
    """Mean strategy on kappa, by trait and by variant or pool. A pool averages its variants."""
    rng = np.random.default_rng(results.seed)
    lines: dict[tuple[str, str], Line] = {}
    for trait in TRAITS:
        means = {
            name: means_by_kappa(runs, f"mean_{trait}", rng)
            for name, runs in results.variants.items()
        }
        for pool, names in POOLS.items():
            means[POOL_NAMES[pool]] = sum(means[name] for name in names) / len(names)
        lines |= {(trait, name): regress(draws) for name, draws in means.items()}
    return lines


def log_deaths(results: Results) -> pd.DataFrame:
    """Draws of log10 of the mean deaths per capita, with a column per kappa."""
    rng = np.random.default_rng(results.seed)
    deaths = means_by_kappa(results.main, "deaths_per_capita", rng)
    return np.log10(deaths.where(deaths > 0)).dropna(axis="columns")


def cubic_fit(draws: pd.DataFrame) -> pd.DataFrame:
    """Each row's least-squares cubic in the column labels, on a fine grid."""
    kappas = np.linspace(draws.columns[0], draws.columns[-1], 181).round(6)
    coefficients = np.polyfit(draws.columns.to_numpy(float), draws.to_numpy().T, 3)
    return pd.DataFrame((np.vander(kappas, 4) @ coefficients).T, columns=kappas)


def crossing(draws: pd.DataFrame, level: float = 0) -> np.ndarray:
    """The column label at which each row first rises to `level`, interpolated; NaN if never."""
    x, y = draws.columns.to_numpy(float), draws.to_numpy() - level
    rises = (y[:, :-1] < 0) & (y[:, 1:] >= 0)
    rows, at = np.arange(len(y)), rises.argmax(axis=1)
    step = np.where(rises.any(axis=1), y[rows, at + 1] - y[rows, at], np.nan)
    return x[at] - y[rows, at] * (x[at + 1] - x[at]) / step


def mean_field_comparison(results: Results) -> pd.DataFrame:
    """Round by round: the mean field, and the mean, lowest and highest of the large runs."""
    measures = ["mean_theta", "mean_lambda", "deaths_per_capita"]

    def stacked(history: pd.DataFrame, run: str, n: float) -> pd.DataFrame:
        history = history.assign(deaths_per_capita=history.groupby(run)["deaths"].cumsum() / n)
        return history.melt(["kappa", "round"], measures, var_name="measure")

    keys = ["kappa", "measure", "round"]
    runs = stacked(results.large, "seed", results.sizes.large_n).groupby(keys)["value"]
    table = runs.agg(simulated="mean", lowest="min", highest="max")
    solved = stacked(results.mean_field, "kappa", 1).set_index(keys)["value"]
    return table.assign(mean_field=solved).reset_index()
