"""What the model's DataCollector records."""

from functools import partial
from operator import attrgetter

import mesa

from ug_mesa.rules.measures import Measures
from ug_mesa.rules.phases import Agents


def make_collector(distributions: bool, agents: bool) -> mesa.DataCollector:
    """Collect each round's measures, and on request every value as an array or as a row."""
    of_model = {name: _reader(f"measures.{name}") for name in Measures._fields}
    for trait in Agents._fields if distributions else ():
        of_model[f"{trait.rstrip('_')}_distribution"] = _reader(f"distributions.{trait}")
    of_agents = {trait: _reader(trait) for trait in Agents._fields} if agents else None
    return mesa.DataCollector(of_model, of_agents)


def _reader(path: str) -> partial[object]:
    # Mesa takes lambdas and partials, and only partials let a model be pickled.
    return partial(attrgetter(path))
