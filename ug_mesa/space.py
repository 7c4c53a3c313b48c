"""The network as Mesa's cells, and its neighbourhoods as the array rules take them."""

import inspect
from collections.abc import Iterable, Sequence
from random import Random
from typing import Any

import networkx as nx
import numpy as np
from mesa.discrete_space import Cell, CellAgent, Network

from ug_mesa.rules.jit import Array
from ug_mesa.rules.places import Neighbours


class Grid(Network):
    """A network whose copies have the cells' connections. Mesa 3.3 makes them anew from `G`."""

    def __getstate__(self) -> dict[str, Any]:
        links = {
            cell.coordinate: {key: near.coordinate for key, near in cell.connections.items()}
            for cell in self
        }
        return vars(self) | {"_links": links}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        for node, links in self.__dict__.pop("_links").items():
            self[node].connections = {key: self[near] for key, near in links.items()}


def settle(players: Sequence[CellAgent], edges: Array, random: Random) -> Network:
    """Build the network, and put player `i` on node `i`."""
    graph = nx.empty_graph(len(players))
    graph.add_edges_from(edges.tolist())
    # Mesa 3.5 would spend minutes on a spring layout.
    has_layout = "layout" in inspect.signature(Network).parameters
    layout = {"layout": nx.circular_layout} if has_layout else {}
    grid = Grid(graph, capacity=1, random=random, **layout)
    for node, player in enumerate(players):
        player.cell = grid[node]
    return grid


def players_around(cells: Iterable[Cell], players: Sequence[CellAgent]) -> Neighbours:
    """For each cell, the positions in `players` of those who live next to it."""
    position = {player.cell: i for i, player in enumerate(players)}
    starts, members = [0], []
    for cell in cells:
        members += [position[near] for near in cell.connections.values() if near in position]
        starts.append(len(members))
    return Neighbours(np.array(starts, np.uint32), np.array(members, np.uint32))
