"""Bootstrap and regression.

A statistic travels as *draws*: an array whose first entry along axis 0 comes from the runs as they
are, and whose other entries come from resampled runs. Arithmetic on draws gives draws.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

from ug_mesa.paper.verdicts import Estimate

RESAMPLES = 2000


def resample(values: ArrayLike, rng: np.random.Generator, count: int = RESAMPLES) -> np.ndarray:
    """The values that are not missing, then `count` resamples of them, a row each."""
    values = np.asarray(values, dtype=float)
    values = values[~np.isnan(values)]
    if not values.size:
        return np.full((1 + count, 1), np.nan)
    return np.vstack([values, rng.choice(values, (count, values.size))])


def run_weights(runs: int, rng: np.random.Generator, count: int = RESAMPLES) -> np.ndarray:
    """Weights such that `weights @ table` gives draws of the mean of a table's rows."""
    even = np.full(runs, 1 / runs)
    return np.vstack([even, rng.multinomial(runs, even, count) / runs])


def means_by_kappa(runs: pd.DataFrame, column: str, rng: np.random.Generator) -> pd.DataFrame:
    """Draws of a column's mean, with a column per kappa. Runs are resampled within each kappa."""
    groups = runs.groupby("kappa")[column]
    return pd.DataFrame({kappa: resample(values, rng).mean(axis=1) for kappa, values in groups})


def interval(draws: ArrayLike) -> Estimate:
    """The value and its 95% percentile interval."""
    draws = np.asarray(draws, dtype=float)
    low, high = np.quantile(draws[1:], [0.025, 0.975])
    return Estimate(float(draws[0]), float(low), float(high))


def exact(value: float) -> Estimate:
    """A result with no sampling error."""
    return Estimate(value, value, value)


class Line(NamedTuple):
    """Draws of a least-squares line. `p` is two-sided, against a slope of zero."""

    slope: np.ndarray
    intercept: np.ndarray
    p: np.ndarray
    adjusted_r2: np.ndarray


def regress(means: pd.DataFrame) -> Line:
    """Regress each row on the column labels, leaving out the columns that have no value."""
    means = means.dropna(axis="columns")
    x, y = means.columns.to_numpy(float), means.to_numpy()
    freedom = len(x) - 2
    slope, intercept = np.polyfit(x, y.T, 1)
    residual = ((y - np.outer(slope, x) - intercept[:, None]) ** 2).sum(axis=1) / freedom
    t = slope / np.sqrt(residual / (len(x) * x.var()))
    p = 2 * stats.t.sf(np.abs(t), freedom)
    return Line(slope, intercept, p, 1 - residual / y.var(axis=1, ddof=1))
