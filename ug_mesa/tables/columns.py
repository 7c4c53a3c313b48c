"""A user's table: where its header is, what its columns hold, and which rows are left out."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from itertools import chain

import numpy as np

from ug_mesa.errors import InputError, unknown_name
from ug_mesa.tables.headings import fold, role_of
from ug_mesa.tables.numbers import AmbiguousNumber, decimal_mark, parse_number
from ug_mesa.tables.sheets import HEAD_ROWS, MAX_COLUMNS, Sheet, read_sheets

_SUMMARY = re.compile(r"((grand|class|sub) ?)?(totals?|sum|mean|average|avg|median|std|sd):?", re.I)


@dataclass(frozen=True)
class Column:
    index: int
    heading: str

    def __str__(self) -> str:
        return quoted(self.heading)


class Table:
    """The rows under a header. Reading a column leaves out the rows that it cannot use.

    The header is the row that names most of the `roles` and of the `names` a user gave.
    """

    def __init__(
        self,
        data: bytes,
        name: str,
        roles: Collection[str],
        names: Iterable[str] = (),
        sheet: str | None = None,
        decimal: str | None = None,
    ) -> None:
        self.name, self.decimal = name, decimal
        self._roles, self._names = set(roles), set(map(fold, names))
        self._role_of = cache(role_of)
        chosen = self._choose(read_sheets(data, name, self._score), sheet)
        top = self._header_index(chosen)
        self.header_line, headings = chosen.rows[top]
        if len(headings) > MAX_COLUMNS:
            raise self.error(f"more than the limit of {MAX_COLUMNS:,} columns")
        self.columns = [Column(i, heading) for i, heading in enumerate(headings) if heading]
        self.notes = [f"Read as {chosen.description}, with the header on line {self.header_line}."]
        self._separator, self._rows = chosen.separator, chosen.rows[top + 1 :]
        self.lines = np.array([line for line, _ in self._rows], dtype=int)
        self.in_use = np.ones(len(self._rows), dtype=bool)
        self.dropped: dict[int, str] = {}  # line -> reason
        self._width = len(headings)

    def _score(self, cells: list[str]) -> int:
        cells = cells[:MAX_COLUMNS]
        words = [cell for cell in set(cells) if any(map(str.isalpha, cell[:200]))]
        roles = self._roles.intersection(map(self._role_of, words))
        return len(roles) + 2 * len(self._names.intersection(map(fold, cells)))

    def _header_index(self, sheet: Sheet) -> int:
        head = [cells for _, cells in sheet.rows[:HEAD_ROWS]]
        # Titles are narrower than the header, and the data comes after it.
        return max(range(len(head)), key=lambda i: (self._score(head[i]), sum(map(bool, head[i]))))

    def _choose(self, sheets: list[Sheet], title: str | None) -> Sheet:
        sheets = [sheet for sheet in sheets if sheet.rows]
        if not sheets:
            raise self.error("it is empty")
        if title is not None and sheets[0].title:
            named = [sheet for sheet in sheets if fold(sheet.title) == fold(title)]
            if not named:
                raise self.error(str(unknown_name("sheet", title, (s.title for s in sheets))))
            return named[0]
        scores = [self._score(sheet.rows[self._header_index(sheet)][1]) for sheet in sheets]
        rivals = [sheet.title for sheet, score in zip(sheets, scores, strict=True) if score > 1]
        if len(rivals) > 1:
            raise self.error(
                f"sheets {listed(map(quoted, rivals))} each hold a table: "
                "choose one with --sheet, or save it on its own"
            )
        return sheets[scores.index(max(scores))]

    def error(self, message: str) -> InputError:
        return InputError(f"{self.name}: {message}")

    def lacks(self, what: str, advice: str) -> InputError:
        """The error for a column that is not there."""
        marks = ("" if any(self.cells(column)) else " (empty)" for column in self.columns[:12])
        seen = listed(f"{column}{next(marks, '')}" for column in self.columns)
        return self.error(f"no {what} found in {seen} (line {self.header_line}): {advice}")

    def named(self, heading: str) -> Column:
        """The column that a user named."""
        found = [column for column in self.columns if fold(column.heading) == fold(heading)]
        if not found:
            headings = (fold(column.heading)[:40] for column in self.columns[:50])
            raise self.error(str(unknown_name("column", heading, headings)))
        if len(found) > 1:
            raise self.error(f"{len(found)} columns are called {found[0]}: rename all but one")
        return found[0]

    def usual(self, role: str) -> list[Column]:
        """The columns with a usual heading for `role`, less the empty ones."""
        found = [column for column in self.columns if self._role_of(column.heading) == role]
        return [column for column in found[:20] if any(self.cells(column))]

    def cells(self, column: Column) -> list[str]:
        i = column.index
        return [cells[i] if i < len(cells) else "" for _, cells in self._rows]

    def numbers(self, column: Column, required: bool = True) -> tuple[np.ndarray, np.ndarray]:
        """Each row's value and unit. A row that lacks a `required` number is left out."""
        cells = self.cells(column)
        distinct = dict.fromkeys(c for c, used in zip(cells, self.in_use, strict=True) if used)
        try:
            parsed = {cell: parse_number(cell, self.decimal) for cell in distinct}
        except AmbiguousNumber:
            mark = self._decimal_mark(column, distinct)
            parsed = {cell: parse_number(cell, mark) for cell in distinct}
        pairs = [parsed.get(cell, (np.nan, "")) for cell in cells]
        values = np.array([value for value, _ in pairs], dtype=float)
        if required:
            self.leave_out(np.array([not cell for cell in cells]), f"{column} is empty")
            self.leave_out(np.isnan(values), f"{column} is not a number")
        return values, np.array([unit for _, unit in pairs], dtype=object)

    def _decimal_mark(self, column: Column, cells: Collection[str]) -> str:
        """What "1,234" means here: ask its own column, then the others, then the separator."""
        others = chain.from_iterable(row for _, row in self._rows[:1000])
        mark = decimal_mark(cells) or decimal_mark(others)
        if mark is None and self._separator != ",":
            raise self.error(
                f"in {column}, a number such as 1,234 or 1.234 could have thousands or decimals: "
                "give the decimal mark with --decimal, or write it without a thousands mark"
            )
        return mark or "."

    def leave_out(self, rows: np.ndarray, reason: str) -> None:
        """Stop using these rows. Each keeps the first reason it was given."""
        self.dropped.update(dict.fromkeys(self.lines[rows & self.in_use].tolist(), reason))
        self.in_use &= ~rows

    def note_rows(self, rows: np.ndarray, remark: str) -> None:
        """Remark on rows that stay in use."""
        lines = self.lines[rows & self.in_use].tolist()
        self.notes += [f"{phrase}." for phrase in describe_dropped(dict.fromkeys(lines, remark))]

    def leave_out_strays(self) -> None:
        """Leave out the rows of totals, and those whose cells have slipped to the right."""
        labels = (next(filter(None, cells)) for _, cells in self._rows)
        summary = [bool(_SUMMARY.fullmatch(label)) for label in labels]
        self.leave_out(np.array(summary, dtype=bool), "a summary row")
        if self._separator:
            slipped = [any(cells[self._width :]) for _, cells in self._rows]
            self.leave_out(np.array(slipped, dtype=bool), "more cells than the header has")

    def require_rows(self, least: int) -> None:
        if (usable := self.in_use.sum()) < least:
            reasons = "".join(f"; {reason}" for reason in describe_dropped(self.dropped))
            raise self.error(f"{usable} usable rows, and it takes at least {least}{reasons}")


def describe_dropped(dropped: Mapping[int, str]) -> list[str]:
    """A phrase for each reason, with its count and first lines."""
    by_reason = defaultdict(list)
    for line, reason in sorted(dropped.items()):
        by_reason[reason].append(str(line))
    return [
        f"{reason} (line {lines[0]})"
        if len(lines) == 1
        else f"{reason} ({len(lines):,} rows: lines {listed(lines)})"
        for reason, lines in by_reason.items()
    ]


def listed(items: Iterable[str], most: int = 12) -> str:
    items = list(items)
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(items[:most]) + more


def quoted(text: str) -> str:
    """A user's text, short and without control characters."""
    return repr(text if len(text) <= 60 else text[:57] + "...")
