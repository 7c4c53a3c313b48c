"""From a row for each run to a row for each point."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ug_mesa.engines.outcome import FINAL_MEASURES, RESULTS
from ug_mesa.errors import InputError, unknown_name

INTERVALS = ("mean", "runs")


def summarize(
    runs: pd.DataFrame, by: str | Sequence[str] | None = None, interval: str = "mean"
) -> pd.DataFrame:
    """For each point: `runs`, `collapse_rate`, and each result's mean, `_low` and `_high`.

    Collapsed runs are left out of the means and intervals, as in the paper.

    Args:
        runs: A sweep's table.
        by: The settings that make a point. By default, all that vary.
        interval: "mean" for the 95% confidence interval of the mean (Student's t), or "runs" for
            the range that holds the middle 90% of runs, which the paper gives.
    """
    from scipy.special import stdtrit

    if interval not in INTERVALS:
        raise unknown_name("interval", interval, INTERVALS)
    by = grouping(runs, by)
    keys = [runs[name] for name in by]
    measures = [name for name in (*FINAL_MEASURES, "deaths_per_capita") if name in runs]
    collapsed = runs["collapsed"].astype(bool)
    points = runs[measures].mask(collapsed).groupby(keys, sort=False, dropna=False)
    mean = points.mean()
    if interval == "runs":
        low, high = points.quantile(0.05), points.quantile(0.95)
    else:
        margin = points.sem() * stdtrit(np.maximum(points.count() - 1, 1), 0.975)
        low, high = mean - margin, mean + margin
    table = collapsed.groupby(keys, sort=False, dropna=False).agg(runs="size", collapse_rate="mean")
    for name in measures:
        table[name], table[f"{name}_low"], table[f"{name}_high"] = mean[name], low[name], high[name]
    return table.reset_index()


def grouping(runs: pd.DataFrame, by: str | Sequence[str] | None) -> list[str]:
    """The settings asked for, or else those that vary; if none does, kappa."""
    if "collapsed" not in runs or runs.empty:
        raise InputError("there are no runs of a sweep in this table")
    settings = [name for name in runs if name not in ("replication", "seed", *RESULTS)]
    if by is None or not len(by):
        return _varying(runs, settings) or ["kappa"]
    by = [by] if isinstance(by, str) else list(dict.fromkeys(by))
    if unknown := [name for name in by if name not in settings]:
        raise unknown_name("setting", unknown[0], settings)
    return by


def _varying(runs: pd.DataFrame, settings: list[str]) -> list[str]:
    varying = [name for name in settings if runs[name].nunique() > 1]
    others = [name for name in varying if name != "n"]
    if "n" in varying and others and runs.groupby(others)["n"].nunique().max() == 1:
        return others  # n only follows the populations or graphs
    return varying
