"""The cost of living at which the model ends where the people are."""

from typing import Literal, NamedTuple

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
    None when not even `closest` could. The `verdict` is "fits" if the people's interval reaches
    the model's mean, "stray" if only single runs reach the people, and else "none". The curve is
    `flat` if kappa moves the measure less than runs differ, so that `closest` is mere noise.
    """

    verdict: Literal["fits", "stray", "none"]
    closest: float
    low: float | None
    high: float | None
    flat: bool

    @property
    def best(self) -> float | None:
        """`closest`, unless it is close in name only."""
        return self.closest if self.telling or (self.verdict == "fits" and not self.flat) else None

    @property
    def telling(self) -> bool:
        """Whether some kappas fit and others do not."""
        everywhere = (self.low, self.high) == (KAPPAS[0], KAPPAS[-1])
        return not (self.verdict == "none" or self.flat or everywhere)

    @property
    def headline(self) -> str:
        if self.verdict == "fits":
            return f"κ ≈ {self.closest:.2f}" if self.telling else "any κ fits"
        return "no κ fits" if self.verdict == "none" else "no κ fits on average"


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
    kappa, flat = float(_CANDIDATES[closest]), bool(np.ptp(mean) < std.mean())
    if not within_chance[closest]:
        return Fit("none", kappa, None, None, flat)
    possible = _CANDIDATES[within_chance].tolist()
    reached = people.low <= mean.max() and people.high >= mean.min()
    return Fit("fits" if reached else "stray", kappa, possible[0], possible[-1], flat)
