"""The cost of living at which the model ends where the people are."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ug_mesa import published
from ug_mesa.humans.estimates import Estimate, Z

# From the collapse point on, survivors are a lucky few and end almost anywhere.
KAPPAS = tuple(kappa for kappa in published.KAPPAS if kappa < published.COLLAPSE_KAPPA)
_CANDIDATES = np.arange(KAPPAS[0], KAPPAS[-1] + 0.005, 0.01).round(2)


class Fit(NamedTuple):
    """`closest` is the kappa at which the model's mean comes closest to the people's.

    `low` and `high` bound the kappas that could have given the people's value (95%). They are
    None when not even `closest` could.
    """

    closest: float
    low: float | None
    high: float | None
    model_lowest: float
    model_highest: float

    @property
    def best(self) -> float | None:
        return None if self.low is None else self.closest

    @property
    def telling(self) -> bool:
        """Whether some kappas fit and others do not."""
        return (self.low, self.high) not in ((None, None), (KAPPAS[0], KAPPAS[-1]))

    @property
    def headline(self) -> str:
        if self.telling:
            return f"κ ≈ {self.closest:.2f}"
        return "no κ fits" if self.best is None else "any κ fits"


def fit_kappa(people: Estimate, curve: pd.DataFrame) -> Fit:
    """Fit to a `curve` of the `mean` and `std` over runs, indexed by kappa.

    The people count as one population, like one run. So their distance from the model's mean is
    judged against the scatter between runs as well as their own sampling error.
    """
    mean, std = (np.interp(_CANDIDATES, curve.index, curve[name]) for name in ("mean", "std"))
    gap = people.value - mean
    own_margin = np.where(gap > 0, people.value - people.low, people.high - people.value)
    within_chance = np.abs(gap) <= np.hypot(Z * std, own_margin)
    closest = np.abs(gap).argmin()
    possible = _CANDIDATES[within_chance].tolist()
    low, high = (possible[0], possible[-1]) if within_chance[closest] else (None, None)
    return Fit(float(_CANDIDATES[closest]), low, high, float(mean.min()), float(mean.max()))
