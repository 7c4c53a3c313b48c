"""What it takes to behave alike on Mesa 3.3 and 3.5."""

import inspect
from random import Random

import mesa
import networkx as nx
from mesa.discrete_space import Network


class NumberingModel(mesa.Model):
    """A model that numbers its agents itself.

    Mesa 3.3 keeps the count in a global table, which holds every finished model in memory and
    starts again from 1 when a model is unpickled.
    """

    agents_created = 0

    def register_agent(self, agent: mesa.Agent) -> None:
        super().register_agent(agent)
        getattr(mesa.Agent, "_ids", {}).pop(self, None)
        self.agents_created += 1
        agent.unique_id = self.agents_created


def network_space(graph: nx.Graph, random: Random) -> Network:
    """A cell for each node, without the spring layout on which Mesa 3.5 spends minutes."""
    layout = (
        {"layout": nx.circular_layout} if "layout" in inspect.signature(Network).parameters else {}
    )
    return Network(graph, capacity=1, random=random, **layout)
