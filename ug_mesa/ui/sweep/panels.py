"""A sweep's results beside the paper's."""

import numpy as np
import pandas as pd

from ug_mesa import published
from ug_mesa.theory import delayed_wealth
from ug_mesa.ui.charts import marks
from ug_mesa.ui.sweep.state import LiveSweep

KAPPA_AXIS = marks.axis(0.02, 0.53, "Cost of living, κ")
WORDS = {"theta": "offer", "lambda": "demand"}
_COLUMNS = ["kappa", "replication", "mean_theta", "mean_lambda", "mean_B", "deaths_per_capita"]
_GOLDEN = 0.618034  # steps of this size round a circle never bunch


def surviving_runs(sweep: LiveSweep) -> pd.DataFrame:
    """By row of the sweep, with `x`, the run's place along the kappa axis."""
    runs = pd.DataFrame(sweep.rows, columns=_COLUMNS, dtype=float).dropna()
    return runs.assign(x=runs["kappa"] + 0.02 * (runs["replication"] * _GOLDEN % 1 - 0.5))


def middle_ranges(runs: pd.DataFrame, trait: str) -> pd.DataFrame:
    """By kappa, the 5% and 95% points of the runs' final means."""
    values = runs.groupby("kappa")[f"mean_{trait}"]
    return pd.DataFrame({"low": values.quantile(0.05), "high": values.quantile(0.95)})


def distributions(runs: pd.DataFrame, trait: str, picked: int | None) -> marks.Spec:
    values, ours = runs[f"mean_{trait}"], middle_ranges(runs, trait)
    papers = [published.TABLE_1_SIMULATED[kappa][trait] for kappa in published.TABLE_1_KAPPAS]
    (low, high), beside = np.transpose(papers), np.array(published.TABLE_1_KAPPAS) + 0.018
    drawn = [
        marks.dots(runs["x"], values, trait, "a run", size=4),
        marks.segments(ours.index, ours.low, ours.index, ours.high, "ink", "middle 90%", size=2),
        marks.segments(beside, low, beside, high, "people", "the paper's", size=6),
    ]
    if picked in runs.index:
        drawn.append(marks.pin(runs["x"][picked], values[picked]))
    y = marks.share_axis("Share of the prize", high=0.7 if (values <= 0.7).all() else 1)
    return marks.chart(f"{WORDS[trait]}s", f"Final mean {WORDS[trait]}", KAPPA_AXIS, y, drawn)


def nearest_run(runs: pd.DataFrame, trait: str, kappa: float, share: float) -> int:
    distances = np.hypot(runs["x"] - kappa, runs[f"mean_{trait}"] - share)
    return int(distances.idxmin())


def wealth(runs: pd.DataFrame) -> marks.Spec:
    means, law = runs.groupby("kappa")["mean_B"].mean(), delayed_wealth(published.KAPPAS)
    drawn = [
        marks.line(published.KAPPAS, law, "people", "the paper's law", style="dashed"),
        marks.dots(means.index, means, "B"),
    ]
    y = marks.axis(0, 1.1 * max([*law, *means]))
    return marks.chart("wealth", "Final mean wealth", KAPPA_AXIS, y, drawn)


def toll(runs: pd.DataFrame) -> marks.Spec:
    means = runs.groupby("kappa")["deaths_per_capita"].mean()
    drawn = [marks.line(means.index, means, "faint"), marks.dots(means.index, means)]
    y = marks.axis(0, 10 * np.ceil(max([30, *means]) / 10))
    return marks.chart("toll", "Deaths per capita", KAPPA_AXIS, y, drawn)


def comparison(runs: pd.DataFrame) -> list[list[str]]:
    """Rows of: what, our range, the paper's."""
    rows = []
    for trait, word in WORDS.items():
        ranges = middle_ranges(runs, trait)
        for kappa in published.TABLE_1_KAPPAS:
            ours = _span(*ranges.loc[kappa]) if kappa in ranges.index else "–"
            papers = _span(*published.TABLE_1_SIMULATED[kappa][trait])
            rows.append([f"{word.capitalize()}, κ = {kappa:g}", ours, papers])
    return rows


def _span(low: float, high: float) -> str:
    return f"{100 * low:.0f}–{high:.0%}"
