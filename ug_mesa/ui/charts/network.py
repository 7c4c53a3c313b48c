"""The players on their network, coloured by offer."""

from weakref import WeakKeyDictionary

import networkx as nx
import numpy as np

from ug_mesa.inputs.networks import lattice_shape
from ug_mesa.ui.charts import marks
from ug_mesa.ui.charts.live_run import LiveRun
from ug_mesa.ui.charts.views import dot_size

MAX_NODES_WITH_EDGES = 300
_drawings: WeakKeyDictionary[LiveRun, tuple[np.ndarray, list[marks.Spec]]] = WeakKeyDictionary()


def network_chart(run: LiveRun) -> marks.Spec:
    settings, grid = run.model.settings, run.model.grid
    assert grid is not None
    offers = np.full(settings.n, np.nan)  # an empty place stays blank
    offers[[player.cell.coordinate for player in run.model.agents]] = run.model.distributions.theta
    if settings.network == "lattice":
        rows, columns = lattice_shape(settings.n)
        x, y = marks.hidden_axis(0, columns), marks.hidden_axis(0, rows)
        drawn = [marks.cells(offers.reshape(rows, columns))]
    else:
        if run not in _drawings:
            _drawings[run] = _draw(grid.G, has_hubs=settings.network == "scale-free")
        places, edges = _drawings[run]
        x = y = marks.hidden_axis(-1.03, 1.03)
        size = dot_size(settings.n) + 1
        drawn = [*edges, marks.dots(places[:, 0], places[:, 1], shade=offers, size=size)]
    title = f"{settings.network} network".capitalize()
    return marks.chart("network", title, x, y, drawn, ramp=marks.ramp("offer:", "0%", "100%"))


def _draw(graph: nx.Graph, has_hubs: bool) -> tuple[np.ndarray, list[marks.Spec]]:
    """Where each node goes, and the edges if they would not be a blur."""
    if len(graph) > MAX_NODES_WITH_EDGES:
        return _spiral(len(graph)), []
    layout = nx.spring_layout(graph, seed=0, k=0.25) if has_hubs else nx.circular_layout(graph)
    places = np.array([layout[node] for node in range(len(graph))])
    (x, y), (x2, y2) = places[np.array(graph.edges)].transpose(1, 2, 0)
    return places, [marks.segments(x, y, x2, y2, "faint", size=0.6)]


def _spiral(count: int) -> np.ndarray:
    """Evenly spaced along a spiral, so that a ring's neighbours stay side by side."""
    radius = np.sqrt(np.arange(1, count + 1) / count)
    angle = 2 * np.sqrt(np.pi * count) * radius
    return np.column_stack([radius * np.cos(angle), radius * np.sin(angle)])
