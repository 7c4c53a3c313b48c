"""The statistics that figures, tables and claims share."""

from collections.abc import Iterable
from functools import lru_cache
from itertools import product

import numpy as np
import pandas as pd

from ug_mesa import published, theory
from ug_mesa.paper.design import POOLS
from ug_mesa.paper.experiments import Results
from ug_mesa.paper.statistics import RESAMPLES, Line, means_by_kappa, regress, resample
from ug_mesa.published import TRAITS

TABLE_1_CELLS = list(product(published.TABLE_1_KAPPAS, TRAITS))
READING = ["newborn", "pairing", "imitation_rate"]


def table_1(runs: pd.DataFrame, resamples: int = RESAMPLES) -> dict[tuple[float, str], np.ndarray]:
    """Draws of the 5% and the 95% point of the final strategies, by kappa and trait."""
    ends = {}
    for kappa in published.TABLE_1_KAPPAS:
        finals = runs.loc[runs["kappa"] == kappa, [f"mean_{trait}" for trait in TRAITS]]
        for trait, draws in zip(TRAITS, resample(finals, resamples).T, strict=True):
            ends[kappa, trait] = np.quantile(draws, [0.05, 0.95], axis=0)
    return ends


@lru_cache(maxsize=1)
def misfits(results: Results) -> pd.DataFrame:
    """Draws of the root mean square error of Table 1's eight ends, with a column per READING."""
    errors = {}
    for reading, runs in results.readings.groupby(READING):
        ends = table_1(runs, resamples=400)
        gaps = [ends[k, trait].T - published.TABLE_1_SIMULATED[k][trait] for k, trait in ends]
        errors[reading] = np.sqrt(np.mean(np.square(gaps), axis=(0, 2)))
    return pd.DataFrame(errors).rename_axis(columns=READING)


def pooled_line(variants: Iterable[pd.DataFrame], trait: str) -> Line:
    """Regress on kappa the average of some variants' mean strategies."""
    means = [means_by_kappa(runs, f"mean_{trait}") for runs in variants]
    return regress(sum(means) / len(means))


@lru_cache(maxsize=1)
def regressions(results: Results) -> dict[tuple[str, str], Line]:
    """The `pooled_line` of each trait, for each variant and each pool."""
    groups = {name: [name] for name in results.variants} | POOLS
    return {
        (trait, group): pooled_line((results.variants[name] for name in names), trait)
        for trait in TRAITS
        for group, names in groups.items()
    }


def log_deaths(runs: pd.DataFrame) -> pd.DataFrame:
    """Draws of log10 of the mean deaths per capita, with a column per kappa that has deaths."""
    deaths = means_by_kappa(runs, "deaths_per_capita")
    return np.log10(deaths.where(deaths > 0)).dropna(axis="columns")


def wealth_factor(runs: pd.DataFrame) -> np.ndarray:
    """Draws of the final mean B over 1/2 - kappa, by least squares."""
    wealth = means_by_kappa(runs, "mean_B")
    gain = theory.consensus_wealth(wealth.columns, rounds=1)
    return wealth.to_numpy() @ gain / (gain @ gain)


def cubic_fit(draws: pd.DataFrame) -> pd.DataFrame:
    """Each row's least-squares cubic in the column labels, on a fine grid."""
    if draws.shape[1] < 4:
        return draws * np.nan
    kappas = np.linspace(draws.columns[0], draws.columns[-1], 181).round(6)
    coefficients = np.polyfit(draws.columns.to_numpy(float), draws.to_numpy().T, 3)
    return pd.DataFrame((np.vander(kappas, 4) @ coefficients).T, columns=kappas)


def crossing(draws: pd.DataFrame, level: float = 0) -> np.ndarray:
    """The column label at which each row first rises to `level`, interpolated; NaN if never."""
    x, y = draws.columns.to_numpy(float), draws.to_numpy() - level
    rises = (y[:, :-1] < 0) & (y[:, 1:] >= 0)
    if not rises.any():
        return np.full(len(y), np.nan)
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
