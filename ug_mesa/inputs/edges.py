"""A user's own network, from a NetworkX graph or an edge-list file."""

from dataclasses import dataclass, field
from typing import Any

from ug_mesa.errors import InputError
from ug_mesa.inputs.labels import Labelled, is_path, label_and_digest

MAX_EDGES = 2_000_000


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

    from ug_mesa.tables.edge_file import read_edges

    if is_path(source):
        pairs, names = read_edges(source, MAX_EDGES)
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
