"""Read an edge list: two nodes a line, by number or by name."""

import csv
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from ug_mesa.errors import InputError
from ug_mesa.tables.text import read_text

HEADING = re.compile(r"source|target|from|to|(node|vertex|id)[ _]?[12ab]", re.IGNORECASE)
TOP = 10  # lines that may be a title or a heading


class Line(NamedTuple):
    number: int
    ends: tuple[Any, ...]  # the first two cells; whole numbers are ints


def read_edges(path: str | Path, most: int) -> tuple[list[Any], list[Any]]:
    """The edges, and the nodes: numbers in order, or names as they first appear."""
    text = read_text(path)
    if (count := text.count("\n") - text.count("\n\n")) > most + TOP:
        raise InputError(f"{path} has {count:,} lines, and a network may have {most:,} edges")
    lines = list(_lines(text))
    numbered = 2 * sum(map(_is_numbered, lines)) >= len(lines)
    if numbered:
        first = next((i for i, line in enumerate(lines[:TOP]) if _has_number(line)), 0)
    else:
        first = next((i + 1 for i, line in enumerate(lines[:TOP]) if _is_heading(line)), 0)
    for line in lines[first:]:
        if len(line.ends) < 2 or "" in line.ends or (numbered and not _is_numbered(line)):
            wanted = "two whole numbers, as on most lines" if numbered else "two names"
            raise InputError(f"{path}, line {line.number}: an edge needs {wanted}")
    edges = [line.ends for line in lines[first:]]
    if not edges:
        raise InputError(f"{path} holds no edges")
    nodes = list(dict.fromkeys(end for edge in edges for end in edge))
    return edges, sorted(nodes) if numbered else nodes


def _lines(text: str) -> Iterator[Line]:
    """Each line that is neither blank nor a comment."""
    for number, line in enumerate(text.split("\n"), start=1):
        line = line.partition(" {")[0]  # NetworkX writes an edge's attributes last
        line = line.strip().strip(",;\t ")
        if not line or line.startswith(("# ", "##", "%")) or re.match(r"#[^,;\t]*$", line):
            continue
        delimiter = next((mark for mark in "\t;," if mark in line), " ")
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            cells = []
        yield Line(number, tuple(map(_node, cells[:2])))


def _node(cell: str) -> int | str:
    try:
        number = float(cell)
    except ValueError:
        return cell.strip()
    if cell.strip().isdecimal() and len(cell) < 100:  # a long id has more digits than a float
        return int(cell)
    return int(number) if number.is_integer() else cell.strip()


def _is_numbered(line: Line) -> bool:
    return len(line.ends) == 2 and all(isinstance(end, int) for end in line.ends)


def _has_number(line: Line) -> bool:
    return any(isinstance(end, int) for end in line.ends)


def _is_heading(line: Line) -> bool:
    return len(line.ends) == 2 and all(HEADING.fullmatch(str(end)) for end in line.ends)
