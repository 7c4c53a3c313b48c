"""A user's own network, from a NetworkX graph or an edge-list file."""

import csv
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from ug_mesa.errors import InputError
from ug_mesa.inputs.labels import Labelled, is_path, label_and_digest

MAX_EDGES = 2_000_000
_HEADING = re.compile(r"source|target|from|to|(node|vertex|id)[ _]?[12ab]", re.IGNORECASE)


@dataclass(frozen=True)
class EdgeList(Labelled):
    """A graph on the nodes 0 to `nodes` - 1."""

    nodes: int
    edges: Any = field(compare=False, repr=False)


def parse_graph(source: Any) -> EdgeList:
    """Take a file with two node names a line, or an undirected NetworkX graph."""
    if isinstance(source, EdgeList):
        return source
    import networkx as nx
    import numpy as np

    if is_path(source):
        pairs = _read_pairs(source)
        names = list(dict.fromkeys(name for pair in pairs for name in pair))
        if all(re.fullmatch(r"[0-9]{1,18}", name) for name in names):
            names.sort(key=int)
    elif not isinstance(source, nx.Graph):
        raise InputError(f"expected a name, a file or a NetworkX graph, not {source!r:.60}")
    elif source.is_directed():
        raise InputError("a directed graph is not supported: pass graph.to_undirected()")
    else:
        check_edge_count(source.number_of_edges())
        pairs, names = list(source.edges()), list(source)
    number = {name: i for i, name in enumerate(names)}
    edges = tidy_edges([(number[a], number[b]) for a, b in pairs])
    identity = label_and_digest(source, np.int64(len(names)), edges)
    return EdgeList(*identity, len(names), edges)


def tidy_edges(pairs: Any) -> Any:
    """Each edge once, as (smaller, larger), in order, and none from a node to itself."""
    import numpy as np

    low, high = np.sort(np.asarray(pairs, dtype=np.int64).reshape(-1, 2), axis=1).T
    codes = np.unique((low << 32 | high)[low != high])
    return np.column_stack([codes >> 32, codes & 0xFFFFFFFF])


def check_edge_count(edges: int) -> None:
    if edges > MAX_EDGES:
        raise InputError(f"a network may have {MAX_EDGES:,} edges, and this one has {edges:,}")


def _read_pairs(path: Any) -> list[tuple[str, str]]:
    from ug_mesa.inputs.text import read_text

    lines = read_text(path).splitlines()
    check_edge_count(sum(map(bool, lines)) - 1)
    pairs = []
    for line, cells in _split(lines):
        if len(cells) < 2 or not all(cells[:2]):
            raise InputError(f"{path}, line {line}: expected the two ends of an edge")
        pairs.append((cells[0], cells[1]))
    if pairs and all(_HEADING.fullmatch(name) for name in pairs[0]):
        del pairs[0]
    if not pairs:
        raise InputError(f"{path} holds no edges")
    return pairs


def _split(lines: Iterable[str]) -> Iterator[tuple[int, list[str]]]:
    """The cells of each line that is neither blank nor a comment, with its number."""
    for number, line in enumerate(lines, start=1):
        line = line.partition(" {")[0].strip()  # NetworkX writes an edge's attributes last
        if not line.strip(",;\t ") or line.startswith(("#", "%")):
            continue
        delimiter = next((mark for mark in "\t;," if mark in line), " ")
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            cells = []
        yield number, [cell.strip() for cell in cells]
