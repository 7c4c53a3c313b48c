"""The built-in networks."""

import math
import re
from pathlib import Path
from typing import Any

from ug_mesa.errors import InputError, unknown_name
from ug_mesa.inputs.edges import EdgeList, check_edge_count, parse_graph, tidy_edges

NETWORKS = ("ring", "lattice", "small-world", "scale-free")
_LATTICE_STEPS = {4: [(0, 1), (1, 0)], 8: [(0, 1), (1, 0), (1, 1), (1, -1)]}


def parse_network(source: Any) -> str | EdgeList:
    """Take a built-in network's name, an edge-list file or a NetworkX graph."""
    if isinstance(source, str) and source in NETWORKS:
        return source
    if (
        isinstance(source, str)
        and re.fullmatch(r"[\w -]{1,40}", source)
        and not Path(source).exists()
    ):
        raise unknown_name("network", source, NETWORKS)
    return parse_graph(source)


def check_network(name: str, n: int, degree: int) -> None:
    """Refuse a built-in network that cannot be laid out, or is too large."""
    if name == "lattice":
        if degree not in _LATTICE_STEPS:
            raise InputError(f"network_degree must be 4 or 8 on a lattice, not {degree}")
        if lattice_shape(n)[0] < 3:
            square = max(3, round(math.sqrt(n))) ** 2
            raise InputError(f"n = {n} fills no lattice of at least 3 by 3: try n = {square}")
    elif degree % 2 or degree >= n:
        raise InputError(f"network_degree must be even and below n = {n}, not {degree}")
    check_edge_count(n * degree // 2)


def lattice_shape(n: int) -> tuple[int, int]:
    """The rows and columns of the squarest lattice of `n` nodes, numbered row by row."""
    rows = next(rows for rows in range(math.isqrt(n), 0, -1) if n % rows == 0)
    return rows, n // rows


def build_edges(network: str | EdgeList, n: int, degree: int, rewiring: float, rng: Any) -> Any:
    """The edges of one run's network. A random network takes one draw from `rng`."""
    import numpy as np

    if isinstance(network, EdgeList):
        return network.edges
    nodes = np.arange(n)
    if network == "ring":
        ends = [np.roll(nodes, step + 1) for step in range(degree // 2)]
    elif network == "lattice":
        grid = nodes.reshape(lattice_shape(n))
        ends = [np.roll(grid, step, axis=(0, 1)).ravel() for step in _LATTICE_STEPS[degree]]
    else:
        import networkx as nx

        seed = int(rng.random() * 2**53)
        if network == "small-world":
            return tidy_edges(list(nx.watts_strogatz_graph(n, degree, rewiring, seed).edges))
        return tidy_edges(list(nx.barabasi_albert_graph(n, degree // 2, seed).edges))
    return tidy_edges(np.concatenate([np.column_stack([nodes, end]) for end in ends]))
