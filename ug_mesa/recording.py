"""What the model's DataCollector records."""

from functools import partial
from typing import Any

import mesa

from ug_mesa.rules.measures import Measures

DISTRIBUTIONS = ("theta_distribution", "lambda_distribution", "B_distribution")


def make_collector(distributions: bool, agents: bool) -> mesa.DataCollector:
    """Collect each round's measures, and on request every value as an array or as a row."""
    # Partials, unlike lambdas, let a model be pickled.
    reporters = {name: partial(_measure, name) for name in Measures._fields}
    if distributions:
        reporters |= {name: partial(_distribution, i) for i, name in enumerate(DISTRIBUTIONS)}
    attributes = ("theta", "lambda_", "B") if agents else ()
    return mesa.DataCollector(reporters, {name: partial(_attribute, name) for name in attributes})


def _measure(name: str, model: Any) -> float:
    return getattr(model.measures, name)


def _distribution(index: int, model: Any) -> Any:
    return model.distributions[index]


def _attribute(name: str, agent: mesa.Agent) -> float:
    return getattr(agent, name)
