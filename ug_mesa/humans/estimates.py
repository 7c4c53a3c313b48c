"""Means and rates with 95% intervals that count people, not rows."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtri, stdtrit

LEVEL = 0.95
UPPER_TAIL = (1 + LEVEL) / 2
Z = float(ndtri(UPPER_TAIL))


class Estimate(NamedTuple):
    value: float
    low: float
    high: float


def mean_share(values: np.ndarray, persons: np.ndarray) -> Estimate:
    """A mean and its t interval, with the standard error clustered by person. NaN is no answer."""
    given = ~np.isnan(values)
    mean = float(np.mean(values[given]))
    return _around(mean, values[given] - mean, persons[given])


def rate(events: np.ndarray, persons: np.ndarray) -> Estimate:
    """A proportion and Wilson's interval, at the sample size that clustering leaves."""
    share = float(np.mean(events))
    variance, count = _clustered_variance(events - share, persons)
    size = min(len(events), share * (1 - share) / variance) if variance > 1e-18 else count
    centre = (share + Z**2 / (2 * size)) / (1 + Z**2 / size)
    half = Z * np.sqrt(share * (1 - share) / size + Z**2 / (4 * size**2)) / (1 + Z**2 / size)
    return Estimate(
        share, float(np.clip(centre - half, 0, share)), float(np.clip(centre + half, share, 1))
    )


def spread(values: np.ndarray, persons: np.ndarray) -> Estimate:
    """A standard deviation, with the interval of the mean square."""
    count = np.isfinite(values).sum()
    squares = (values - np.nanmean(values)) ** 2 * count / (count - 1)
    return Estimate(*np.sqrt(mean_share(squares, persons)).tolist())


def is_even(offers: np.ndarray) -> np.ndarray:
    """Whether an offer is one half, to the nearest 5%."""
    return (offers >= 0.475) & (offers < 0.525)


def central_range(runs: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The mean over runs, which lie along the first axis, and the range of 95% of them."""
    low, high = np.quantile(runs, [1 - UPPER_TAIL, UPPER_TAIL], axis=0)
    return runs.mean(axis=0), low, high


def share_rejecting(demands: np.ndarray, offers: np.ndarray) -> np.ndarray:
    """For each offer, the share of the demands that it falls short of. A tie is accepted."""
    return 1 - np.searchsorted(np.sort(demands), offers, side="right") / len(demands)


def pairing_rejections(offers: np.ndarray, demands: np.ndarray) -> float:
    """The share of rejections when each row proposes to every other. NaN is a role not taken."""
    proposes, responds = ~np.isnan(offers), ~np.isnan(demands)
    rejections = responds.sum() * share_rejecting(demands[responds], offers[proposes])
    pairings = proposes.sum() * responds.sum() - (proposes & responds).sum()
    return float((rejections - (offers < demands)[proposes]).sum() / pairings)


def pairing_rate(offers: np.ndarray, demands: np.ndarray, persons: np.ndarray) -> Estimate:
    """`pairing_rejections` with an interval, from each row's part as proposer and as responder."""
    parts = np.zeros(len(offers))
    for own, others in ((offers, demands), (-demands, -offers)):
        plays = ~np.isnan(own)
        part = share_rejecting(others[~np.isnan(others)], own[plays])
        parts[plays] += (part - part.mean()) / plays.mean()
    return _around(max(pairing_rejections(offers, demands), 0), parts, persons)


def _around(value: float, residuals: np.ndarray, persons: np.ndarray) -> Estimate:
    variance, count = _clustered_variance(residuals, persons)
    half = float(stdtrit(count - 1, UPPER_TAIL) * np.sqrt(variance))
    return Estimate(value, max(value - half, 0.0), min(value + half, 1.0))


def _clustered_variance(residuals: np.ndarray, persons: np.ndarray) -> tuple[float, int]:
    sums = np.bincount(pd.factorize(persons)[0], residuals)
    count = len(sums)
    return float(count / max(count - 1, 1) * (sums**2).sum() / len(residuals) ** 2), count
