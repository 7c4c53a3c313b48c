"""A figure with what it needs to stand alone, and the strokes that the figures share."""

from string import ascii_lowercase
from typing import Any, NamedTuple

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure

WIDTH = 9.0  # inches; it reduces well to the two columns of a journal
KAPPA = "Cost of living, κ"
SYMBOLS = {"theta": "θ", "lambda": "λ"}


class Plate(NamedTuple):
    """A figure, its caption and its data, by the ending of each table's file name."""

    title: str
    caption: str
    figure: Figure
    data: dict[str, pd.DataFrame]


def panels(rows: int, columns: int, height: float, **options: Any) -> tuple[Figure, list[Axes]]:
    """A figure and its axes, row by row."""
    figure = Figure(figsize=(WIDTH, height))
    return figure, list(figure.subplots(rows, columns, squeeze=False, **options).flat)


def halves(height: float) -> tuple[Figure, SubFigure, SubFigure]:
    """A figure, and an upper and a lower part whose margins need not line up."""
    figure = Figure(figsize=(WIDTH, height))
    grid = figure.add_gridspec(2, 1, height_ratios=(1.1, 1))
    return figure, figure.add_subfigure(grid[0]), figure.add_subfigure(grid[1])


def letter(axes: list[Axes]) -> None:
    """Put (a), (b) and so on before the titles."""
    for mark, panel in zip(ascii_lowercase, axes, strict=False):
        panel.set_title(f"({mark}) {panel.get_title('left')}")


def band(axes: Axes, x: Any, middle: Any, low: Any, high: Any, colour: str, **line: Any) -> None:
    """A line in its envelope."""
    axes.fill_between(x, low, high, color=colour, alpha=0.13, linewidth=0)
    axes.plot(x, middle, color=colour, **line)
