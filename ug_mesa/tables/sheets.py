"""Cut a file into rows of text cells: CSV and its relatives, or the sheets of a workbook."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from ug_mesa.errors import InputError
from ug_mesa.tables.numbers import spell
from ug_mesa.tables.text import decode

MAX_ROWS = 1_000_000
MAX_CELLS = 5_000_000
MAX_COLUMNS = 16_384  # as in a spreadsheet
MAX_UNPACKED_MB = 32
MAX_WORKBOOK_CELLS = 1_000_000
HEAD_ROWS = 50  # the header is among the first rows

SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
# Blanks, comments, Excel's separator hint, and the fences and rules of Markdown.
_DECORATION = re.compile(r"|#\s.*|sep=.?|```\w*|:?-{3,}:?")

Row = tuple[int, list[str]]  # a line number and its cells


@dataclass(frozen=True)
class Sheet:
    """The rows that are not blank. `title` is a workbook's, `separator` a text file's."""

    rows: list[Row]
    description: str
    title: str = ""
    separator: str = ""


def read_sheets(data: bytes, name: str, score: Callable[[list[str]], int]) -> list[Sheet]:
    """The sheets in a file. `score` rates a row as a header, which settles the separator."""
    if data.startswith(b"PK\x03\x04"):
        return _read_workbook(data, name)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{name}: an old or locked workbook; save it as plain .xlsx or CSV")
    text, encoding = decode(data, name)
    separator = _find_separator(text, score)
    lines = text.count("\n")
    _check_size(name, lines, lines + text.count(separator))
    rows = _filled(_split(text, separator, name))
    description = f"text ({encoding}) separated by {SEPARATORS[separator]}"
    return [Sheet(rows, description, separator=separator)]


def _check_size(name: str, rows: int, cells: int) -> None:
    if rows > MAX_ROWS + HEAD_ROWS:
        raise InputError(f"{name}: more than the limit of {MAX_ROWS:,} rows")
    if cells > MAX_CELLS:
        raise InputError(f"{name}: more than the limit of {MAX_CELLS:,} cells")


def _filled(rows: Iterable[Row]) -> list[Row]:
    trimmed = ((line, list(map(str.strip, cells))) for line, cells in rows)
    return [(line, cells) for line, cells in trimmed if not all(map(_DECORATION.fullmatch, cells))]


def _find_separator(text: str, score: Callable[[list[str]], int]) -> str:
    head = text[:100_000].lstrip().split("\n")[:HEAD_ROWS]

    def rating(separator: str) -> tuple[int, int]:
        rows: list[list[str]] = [next(_reader([line], separator), []) for line in head]
        return max(map(score, rows)), sum(len(row) > 1 for row in rows)

    # Spaces separate only where nothing else does: names have spaces in them.
    present = [mark for mark in SEPARATORS if mark != " " and any(mark in line for line in head)]
    return max(present or [" "], key=rating)


def _reader(lines: Iterable[str], separator: str, strict: bool = False) -> Any:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _split(text: str, separator: str, name: str) -> Iterator[Row]:
    lines = [line + "\n" for line in text.split("\n")]
    reader, start = _reader(lines, separator), 0
    try:
        for cells in reader:
            if reader.line_num > start + 1:
                # A cell may span lines, but a stray quote must not swallow rows.
                list(_reader(lines[start : reader.line_num], separator, strict=True))
            yield start + 1, cells
            start = reader.line_num
    except csv.Error:
        raise InputError(
            f"{name}, line {start + 1}: a quotation mark is never closed, or a cell is too long"
        ) from None


def _read_workbook(data: bytes, name: str) -> list[Sheet]:
    from openpyxl import load_workbook

    try:
        _check_unpacked(data, name)
        with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            return list(_visible_sheets(book, name))
    except InputError:
        raise
    except Exception as error:  # openpyxl has no error class of its own for a damaged file
        raise InputError(f"{name}: not a readable workbook; save it as .xlsx or CSV") from error


def _check_unpacked(data: bytes, name: str) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        if sum(part.file_size for part in parts) > MAX_UNPACKED_MB * 10**6:
            raise InputError(
                f"{name}: unpacks to more than the limit of {MAX_UNPACKED_MB} MB; save it as CSV"
            )
        elements = 0
        for part in parts:
            with archive.open(part) as file:
                xml = file.read(part.file_size)
            if b"<!ENTITY" in xml:  # expands past any limit
                raise InputError(f"{name}: holds XML entities, which no spreadsheet writes")
            elements += xml.count(b"<") - xml.count(b"</")
    if elements > 2 * MAX_WORKBOOK_CELLS:  # a cell and its value are an element each
        raise InputError(
            f"{name}: more than a workbook's limit of about {MAX_WORKBOOK_CELLS:,} cells; "
            "save it as CSV"
        )


def _visible_sheets(book: Any, name: str) -> Iterator[Sheet]:
    lines = cells = 0
    for sheet in book.worksheets:
        if sheet.sheet_state != "visible":
            continue
        sheet.reset_dimensions()  # some programs state them wrongly
        rows = []
        for line, row in enumerate(sheet.iter_rows(), 1):
            lines, cells = lines + 1, cells + len(row)
            _check_size(name, lines, cells)
            if row:
                rows.append((line, [_cell_text(cell) for cell in row]))
        yield Sheet(_filled(rows), f"a workbook, sheet {sheet.title!r}", title=sheet.title)


def _cell_text(cell: Any) -> str:
    if cell.value is None:
        return ""
    if type(cell.value) not in (int, float):
        return str(cell.value)
    # A cell that shows 40% holds 0.4, unless its format only appends a quoted sign.
    if "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format):
        return spell(round(cell.value * 100, 12)) + "%"
    return spell(cell.value)
