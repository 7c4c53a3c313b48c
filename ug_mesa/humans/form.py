"""A table together with what the user said about it: which column is which, which rows count."""

import math

import numpy as np

from ug_mesa.errors import InputError
from ug_mesa.tables.columns import Column, Table, listed, quoted
from ug_mesa.tables.headings import fold
from ug_mesa.tables.layout import FLAGS, Layout
from ug_mesa.tables.numbers import PERCENT, AmbiguousNumber, parse_number

_NAMING = [name for name, flag in FLAGS.items() if "COLUMN" in flag["metavar"] and name != "where"]
_IN_A_HEADER = (
    "offer",
    "kept",
    "demand",
    "accepted",
    "rejected",
    "response",
    "proxy",
    "rejection_rate",
)


class Form:
    def __init__(self, data: bytes, name: str, layout: Layout) -> None:
        self.layout = layout
        self._pie_size = _pie_size(layout)
        given = {role: str(text) for role in _NAMING if (text := getattr(layout, role))}
        if self._pie_size:
            del given["pie"]
        names = [*given.values(), *(text.rpartition("=")[0] for text in given.values())]
        sheet = None if layout.sheet is None else str(layout.sheet)
        self.table = Table(data, name, _IN_A_HEADER, filter(None, names), sheet, layout.decimal)
        self.code = ""  # the CODE of --accepted COLUMN=CODE
        self._named = {role: self._resolve(role, text) for role, text in given.items()}

    def _resolve(self, role: str, text: str) -> Column:
        is_heading = any(fold(column.heading) == fold(text) for column in self.table.columns)
        if role in ("accepted", "rejected") and "=" in text and not is_heading:
            text, _, self.code = text.rpartition("=")
        return self.table.named(text)

    def candidates(self, role: str) -> list[Column]:
        """The column that the user named for `role`, or else those with a usual heading."""
        if role in self._named:
            return [self._named[role]]
        return [column for column in self.table.usual(role) if column not in self._named.values()]

    def find(self, role: str) -> Column | None:
        found = self.candidates(role)
        if len(found) > 1:
            flag = role.replace("_", "-").replace("response", "accepted")
            raise self.table.error(
                f"{listed(map(str, found))} could each be meant: choose one with --{flag}"
            )
        return found[0] if found else None

    def need(self, role: str, what: str, flags: str = "") -> Column:
        if column := self.find(role):
            return column
        raise self.table.lacks(what, f"name the column with {flags or '--' + role}")

    def pie(self) -> float | Column | None:
        return self._pie_size or self._named.get("pie")

    def one_row_a_group(self) -> bool:
        """Whether rows are groups, rather than people who also gave their country and income."""
        for role in ("accepted", "rejected", "response"):
            for column in self.candidates(role):
                if len(set(map(fold, self.table.cells(column))) - {""}) <= 2:
                    return False
        return True

    def select_rows(self) -> None:
        """Set aside the rows that the user does not want, and oTree's second copy of each game."""
        table = self.table
        for heading, value in self.layout.conditions:
            self._keep(table.named(heading), value, "")
        offers = self.candidates("offer") + self.candidates("kept")
        if offers and "group." in offers[0].heading.casefold():
            seats = table.usual("seat")
            if seats and {"1", "2"} <= set(np.array(table.cells(seats[0]))[table.in_use]):
                self._keep(seats[0], "2", ", since oTree writes each game on both players' rows")

    def _keep(self, column: Column, value: str, why: str) -> None:
        table, cells = self.table, self.table.cells(column)
        wanted = {cell for cell in set(cells) if canonical(cell) == canonical(value)}
        if not wanted:
            seen = listed(map(quoted, dict.fromkeys(cells)))
            raise table.error(f"no row has {quoted(value)} in {column}, which holds {seen}")
        others = table.in_use & np.array([cell not in wanted for cell in cells])
        table.in_use &= ~others
        rule = f"Only rows where {column} is {quoted(value)} count{why}"
        table.notes.append(f"{rule}; {others.sum():,} others do not.")


def canonical(cell: str) -> str | float:
    """One spelling for the cells that mean the same: "Yes." and "yes", or "1.0" and "1"."""
    try:
        value = parse_number(cell.strip(), None)[0]
    except AmbiguousNumber:
        value = math.nan
    return fold(cell).rstrip(".!") if math.isnan(value) else value


def _pie_size(layout: Layout) -> float | None:
    """The pie, if it was given as a number rather than as a column."""
    if layout.pie is None or layout.pie == "":
        return None
    if isinstance(layout.pie, str):
        try:
            size, unit = parse_number(layout.pie.strip(), layout.decimal)
        except AmbiguousNumber:
            raise InputError("write --pie without a thousands mark") from None
        if math.isnan(size):
            return None
        if unit == PERCENT and size != 100:
            raise InputError("--pie is the whole, so as a percentage it is 100")
    else:
        size = layout.pie
    if not isinstance(size, int | float | np.number) or not 0 < size < math.inf:
        raise InputError(f"--pie must be a column or a number above 0, not {layout.pie!r}")
    return float(size)
