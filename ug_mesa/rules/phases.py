"""Where a model pickled by version 1.0 looks for its `distributions`."""

from ug_mesa.rules.measures import Agents

__all__ = ["Agents"]
