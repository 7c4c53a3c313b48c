"""Figures of a sweep."""

from collections.abc import Sequence
from pathlib import PurePath
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ug_mesa.errors import InputError
from ug_mesa.parameters import Settings
from ug_mesa.plots.style import COLOURS, GREY, LABELS, styled
from ug_mesa.sweeps.summary import grouping, summarize

MAX_TICKS, MAX_VIOLINS = 12, 40


@styled()
def plot_sweep(runs: pd.DataFrame, by: str | Sequence[str] | None = None) -> Figure:
    """Final offers, demands and wealth: distributions against one setting, heat maps against two.

    Args:
        runs: A sweep's table.
        by: One or two settings; any others are pooled. By default, those that vary.
    """
    by = grouping(runs, by)
    if len(by) > 2:
        raise InputError(f"{', '.join(by)} all vary: choose one or two to plot by (by=, --by)")
    figure = _against_one(runs, *by) if len(by) == 1 else _against_two(runs, by)
    note = f"{len(runs):,} runs, of which {runs['collapsed'].sum():,} collapsed and are left out."
    if len(by) == 1:
        note = f"Dots mark the mean, and bars the middle 90% of runs. {note}"
    elif runs.groupby(by)["collapsed"].all().any():
        note += " In grey cells, every run did."
    figure.supxlabel(note, fontsize=9, color=GREY)
    return figure


def _draw_distributions(axes: Axes, runs: pd.DataFrame, setting: str, trait: str) -> None:
    """The spread over runs of the final mean of `trait`: "theta", "lambda" or "B"."""
    column, colour = f"mean_{trait}", COLOURS[trait]
    points = summarize(runs, setting, interval="runs")
    to_scale = _is_evenly_spread(points[setting])
    points = _in_order(points.set_index(setting))
    x = points.index.to_numpy(float) if to_scale else np.arange(len(points))
    if len(points) <= MAX_VIOLINS:
        width = 0.8 * (np.diff(x).min() if len(x) > 1 else 1)
        samples = runs.groupby(setting)[column]
        for position, value in zip(x, points.index, strict=True):
            sample = samples.get_group(value).dropna()
            if len(sample) >= 5 and np.ptp(sample) > 1e-9:
                violin: Any = axes.violinplot([sample], [position], widths=width, showextrema=False)
                violin["bodies"][0].set(facecolor=colour, alpha=0.3)
    axes.vlines(x, points[f"{column}_low"], points[f"{column}_high"], color=colour)
    axes.plot(x, points[column], "o-" if to_scale else "o", color=colour, markersize=4, lw=1)
    if not to_scale or len(points) <= MAX_TICKS:
        _mark(axes.xaxis, x, points.index)
    axes.set(xlabel=_axis_label(setting), ylabel=LABELS[trait])


def _axis_label(setting: str) -> str:
    field = Settings.model_fields.get(setting)
    return f"{field.title if field else setting}{', κ' if setting == 'kappa' else ''}"


def _against_one(runs: pd.DataFrame, setting: str) -> Figure:
    figure = Figure(figsize=(7.2, 8))
    panels = figure.subplots(3, sharex=True)
    for axes, trait in zip(panels, LABELS, strict=True):
        _draw_distributions(axes, runs, setting, trait)
        axes.label_outer()
    figure.align_ylabels()
    return figure


def _against_two(runs: pd.DataFrame, by: list[str]) -> Figure:
    figure = Figure(figsize=(11, 7.5))
    across, up = sorted(by, key=lambda name: -runs[name].nunique())
    points = summarize(runs, by)
    titles = {
        f"mean_{trait}": f"Mean {text[0].lower()}{text[1:]}" for trait, text in LABELS.items()
    }
    titles["collapse_rate"] = "Share of runs that collapsed"
    colours = colormaps["viridis"].with_extremes(bad="#DDDDDD")
    for axes, (column, title) in zip(figure.subplots(2, 2).flat, titles.items(), strict=True):
        cells = _in_order(_in_order(points.pivot(index=across, columns=up, values=column)).T)
        scale = {"vmin": 0, "vmax": 1} if column == "collapse_rate" else {}
        image = axes.imshow(cells, cmap=colours, origin="lower", aspect="auto", **scale)
        figure.colorbar(image, ax=axes)
        _mark(axes.xaxis, np.arange(cells.shape[1]), cells.columns)
        _mark(axes.yaxis, np.arange(cells.shape[0]), cells.index)
        axes.set(title=title, xlabel=_axis_label(across), ylabel=_axis_label(up))
        axes.grid(False)
    return figure


def _in_order(table: pd.DataFrame) -> pd.DataFrame:
    return table.sort_index() if pd.api.types.is_numeric_dtype(table.index) else table


def _is_evenly_spread(values: pd.Series) -> bool:
    """Whether the values can stand to scale without crowding each other."""
    if len(values) < 2 or values.dtype.kind not in "if":
        return False
    gaps = np.diff(np.sort(values))
    return bool(gaps.max() <= 4.5 * gaps.min())


def _mark(axis: Any, positions: Any, values: pd.Index) -> None:
    step = -(-len(values) // MAX_TICKS)
    texts = [f"{v:g}" if isinstance(v, float) else PurePath(str(v)).name for v in values[::step]]
    crowded = axis.axis_name == "x" and sum(map(len, texts)) > 60
    axis.set_ticks(positions[::step], texts, **({"rotation": 30, "ha": "right"} if crowded else {}))
