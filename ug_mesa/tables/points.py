"""Read a table of points to sweep: a heading for each setting, and a row for each point."""

import math
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from ug_mesa.tables.columns import Column, Table, describe_dropped
from ug_mesa.tables.headings import fold
from ug_mesa.tables.numbers import PERCENT
from ug_mesa.tables.text import read_bytes

Cell = int | float | str


def read_points(path: str | Path, names: Iterable[str]) -> dict[int, dict[str, Cell]]:
    """Each row by its line, as heading -> cell. A blank cell is "", and no row is left out.

    A heading that is one of `names` but for letter case, spaces or hyphens comes back as that name.
    """
    known = {_plain(name): name for name in names}
    table = Table(read_bytes(path), str(path), (), known.values())
    table.leave_out_strays()
    if table.dropped:
        raise table.error("; ".join(describe_dropped(table.dropped)))
    table.require_rows(1)
    columns: dict[str, list[Cell]] = {}
    for column in table.columns:
        name = known.get(_plain(column.heading), column.heading)
        if name in columns:
            raise table.error(f"two columns are called {column}: keep one")
        columns[name] = _cells(table, column)
    rows = zip(*columns.values(), strict=True)
    return {
        line: dict(zip(columns, row, strict=True))
        for line, row in zip(table.lines.tolist(), rows, strict=True)
    }


def _plain(heading: str) -> str:
    return fold(heading).replace(" ", "_").replace("-", "_")


def _cells(table: Table, column: Column) -> list[Cell]:
    values, units = table.numbers(column, required=False)
    values = values / np.where(units == PERCENT, 100, 1)
    return [
        cell if math.isnan(value) else int(value) if value.is_integer() else value
        for cell, value in zip(table.cells(column), values.tolist(), strict=True)
    ]
