"""The Mesa model as an engine, with the one call of `mesa.batch_run`."""

from collections.abc import Callable, Sequence
from typing import Any

import mesa
import numpy as np

from ug_mesa.engines.outcome import Outcome, recorded
from ug_mesa.model import UltimatumModel
from ug_mesa.rules.measures import Measures

Build = Callable[[int], UltimatumModel]  # from a seed to a model that stops by itself


def run_model(model: UltimatumModel, every: int | None, report: Callable[[int], Any]) -> Outcome:
    while model.running:
        model.step()
        report(model.steps)
    return _outcome(model, every)


def run_batch(build: Build, seeds: Sequence[int], rounds: int, every: int | None) -> list[Outcome]:
    """Let `batch_run` step a model for each seed.

    The results come from the models, since its own rows leave out the last round on Mesa 3.3.
    """
    models: list[UltimatumModel] = []

    # Mesa 3.5 overwrites any parameter called `seed` or `rng`.
    def build_and_keep(run_seed: int, rng: None = None) -> UltimatumModel:
        models.append(build(run_seed))
        return models[-1]

    mesa.batch_run(build_and_keep, {"run_seed": seeds}, max_steps=rounds, display_progress=False)
    return [_outcome(model, every) for model in models]


def _outcome(model: UltimatumModel, every: int | None) -> Outcome:
    collected = model.datacollector.model_vars
    history = np.array([collected[name] for name in Measures._fields], float).T
    nodes = None if model.grid is None else np.array([a.cell.coordinate for a in model.agents], int)
    traits = model.strategies_and_wealth()
    return Outcome(recorded(history, every, ended=True), *traits, nodes, sum(collected["deaths"]))
