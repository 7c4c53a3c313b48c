"""A small grammar of charts. Python says what to draw, in data units; the browser draws it.

A colour is the name of a CSS variable in widgets/style.css, so charts follow the theme:
"theta", "lambda", "B", "people", "ink" or "faint". A mark with a `label` joins the legend.
"""

from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

Spec = dict[str, Any]
SHADES = 16  # steps in a colour ramp


def chart(
    name: str, title: str, x: Spec, y: Spec, marks: list[Spec], *, ramp: Spec | None = None
) -> Spec:
    """A whole chart. `name` places it in a page's grid; `ramp` is the key to shaded marks."""
    return {"name": name, "title": title, "x": x, "y": y, "marks": marks, "ramp": ramp}


def axis(low: float, high: float, label: str = "", *, percent: bool = False) -> Spec:
    return {"low": float(low), "high": float(high), "label": label, "percent": percent}


def share_axis(label: str = "", high: float = 1) -> Spec:
    return axis(0, high, label, percent=True)


def hidden_axis(low: float, high: float) -> Spec:
    return axis(low, high) | {"hidden": True}


def ramp(label: str, low: str, high: str) -> Spec:
    return {"label": label, "low": low, "high": high}


def bars(edges: ArrayLike, heights: ArrayLike, colour: str, label: str = "") -> Spec:
    return _mark("bars", colour, label, x=edges, y=heights)


def line(x: ArrayLike, y: ArrayLike, colour: str, label: str = "", *, style: str = "solid") -> Spec:
    """A line that breaks at NaN. `style` is "solid", "dashed" or "faint"."""
    return _mark("line", colour, label, x=x, y=y) | {"style": style}


def band(x: ArrayLike, low: ArrayLike, high: ArrayLike, colour: str, label: str = "") -> Spec:
    return _mark("band", colour, label, x=x, y=low, y2=high)


def dots(
    x: ArrayLike,
    y: ArrayLike,
    colour: str = "ink",
    label: str = "",
    *,
    size: float = 7,
    shade: ArrayLike | None = None,
) -> Spec:
    """Dots `size` pixels wide, in one colour or each with a `shade` of the ramp, from 0 to 1."""
    return _mark("dots", colour, label, x=x, y=y) | {"size": size, "shade": _steps(shade)}


def cells(shade: ArrayLike) -> Spec:
    """A table of shades from 0 to 1 that fills the chart, row 0 at the bottom. NaN is blank."""
    return {"kind": "cells", "columns": np.shape(shade)[1], "shade": _steps(shade)}


def segments(
    x: ArrayLike,
    y: ArrayLike,
    x2: ArrayLike,
    y2: ArrayLike,
    colour: str,
    label: str = "",
    *,
    size: float = 1,
) -> Spec:
    return _mark("segments", colour, label, x=x, y=y, x2=x2, y2=y2) | {"size": size}


def rule(along: Literal["x", "y"], value: float, colour: str, words: str = "") -> Spec:
    """A dashed line right across the chart, where x or y has this value."""
    return {"kind": "rule", "along": along, "at": float(value), "colour": colour, "words": words}


def text(x: float, y: float, words: str, anchor: str = "middle", colour: str = "muted") -> Spec:
    return _mark("text", colour, "", x=x, y=y) | {"words": words, "anchor": anchor}


def pin(x: float, y: float, words: str = "") -> Spec:
    """A ring round one point, which shows on any background."""
    return _mark("pin", "ink", "", x=x, y=y) | {"words": words}


def round_up(value: float) -> float:
    """The first of 1, 2, 5, 10, 20, ... (or 0.5, 0.2, ...) to reach `value`: axes rarely move."""
    decade = 10.0 ** np.floor(np.log10(value))
    return float(next(step * decade for step in (1, 2, 5, 10) if step * decade >= value))


def _mark(kind: str, colour: str, label: str, **arrays: ArrayLike) -> Spec:
    numbers = {name: _numbers(values) for name, values in arrays.items()}
    return {"kind": kind, "colour": colour, "label": label, **numbers}


def _numbers(values: ArrayLike) -> list[float | None]:
    """Short numbers for JSON, which has no NaN."""
    array = np.asarray(values, dtype=float).ravel().round(4)
    known = np.isfinite(array)
    return array.tolist() if known.all() else np.where(known, array, np.array(None)).tolist()


def _steps(shade: ArrayLike | None) -> list[int] | None:
    if shade is None:
        return None
    steps = np.clip(np.asarray(shade, dtype=float).ravel() * SHADES, 0, SHADES - 1)
    return np.nan_to_num(steps, nan=-1).astype(int).tolist()
