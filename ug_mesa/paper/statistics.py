"""Bootstrap and regression.

A statistic travels as *draws*: an array whose first entry along axis 0 comes from the runs as they
are, and whose other entries come from resampled runs. Arithmetic on draws gives draws.
Each sample seeds its own bootstrap, so figures, tables and claims show the same intervals.
"""

import zlib
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

from ug_mesa.paper.verdicts import Estimate

RESAMPLES = 2000


def resample(runs: ArrayLike, count: int = RESAMPLES) -> np.ndarray:
    """The runs that lack no value, then `count` resamples of them, indexed by [draw, run, ...]."""
    values = pd.DataFrame(runs).dropna().to_numpy(float).reshape(-1, *np.shape(runs)[1:])
    if not len(values):
        return np.full((1 + count, 1, *values.shape[1:]), np.nan)
    return np.concatenate([[values], _generator(values).choice(values, (count, len(values)))])


def _generator(sample: np.ndarray) -> np.random.Generator:
    return np.random.default_rng(zlib.crc32(sample.tobytes()))


def mean_of(values: ArrayLike) -> np.ndarray:
    """Draws of the mean of a value per run."""
    return resample(values).mean(axis=1)


def means_by_round(history: pd.DataFrame, column: str) -> pd.DataFrame:
    """Draws of a measure's mean over the runs in `history`, with a column per round."""
    table = history.pivot(index="seed", columns="round", values=column)
    even = np.full(len(table), 1 / len(table))
    counts = _generator(table.index.to_numpy()).multinomial(len(table), even, RESAMPLES)
    weights = np.vstack([even, counts / len(table)])
    return pd.DataFrame(weights @ table.to_numpy(), columns=table.columns)


def means_by_kappa(runs: pd.DataFrame, column: str) -> pd.DataFrame:
    """Draws of a column's mean over the runs that did not collapse, with a column per kappa."""
    groups = runs[~runs["collapsed"]].groupby("kappa")[column]
    return pd.DataFrame({kappa: mean_of(values) for kappa, values in groups})


def interval(draws: ArrayLike) -> Estimate:
    """The value and its 95% percentile interval."""
    draws = np.asarray(draws, dtype=float)
    low, high = np.quantile(draws[1:], [0.025, 0.975])
    return Estimate(float(draws[0]), float(low), float(high))


def intervals(draws: pd.DataFrame) -> pd.DataFrame:
    """The `interval` of each column, as a row of ours, low and high."""
    return pd.DataFrame([interval(column) for column in draws.to_numpy().T], index=draws.columns)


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
