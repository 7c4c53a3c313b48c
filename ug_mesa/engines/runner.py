"""Choose the engine, and hand it the runs."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from ug_mesa.engines.arrays import ArrayRun
from ug_mesa.engines.compiled import CompiledRun
from ug_mesa.engines.outcome import Outcome
from ug_mesa.errors import InputError
from ug_mesa.parameters import (
    RUN_DEFAULTS,
    RunOptions,
    Settings,
    check_mesa_settings,
    parse_settings,
)

Report = Callable[[int], object]  # hears of the round reached, and may raise to stop the run


class Point(NamedTuple):
    """All that decides a run, but for its seed."""

    settings: Settings
    rounds: int
    own: dict[str, Any]  # arguments of the user's own model class


@dataclass(frozen=True)
class Runner:
    """An engine, with the user's own Mesa classes if there are any."""

    engine: str = "auto"
    model_class: Any = None
    player_class: Any = None

    def __post_init__(self) -> None:
        if self.model_class is None and self.player_class is None:
            return
        from ug_mesa.model import Player, UltimatumModel

        for name, base in (("model_class", UltimatumModel), ("player_class", Player)):
            given = getattr(self, name)
            if given is None or given is base:
                object.__setattr__(self, name, None)
            elif not (isinstance(given, type) and issubclass(given, base)):
                raise InputError(f"{name} must be a subclass of {base.__name__}, not {given!r}")
            elif self.engine == "compiled":
                raise InputError(f"the compiled engine cannot run your {name}: use engine='mesa'")

    @property
    def uses_mesa(self) -> bool:
        return self.engine == "mesa" or bool(self.model_class or self.player_class)

    def class_names(self) -> dict[str, str]:
        classes = {"model_class": self.model_class, "player_class": self.player_class}
        return {name: given.__qualname__ for name, given in classes.items() if given}

    def labels(self, point: Point) -> dict[str, Any]:
        """The cells that open a run's row."""
        return point.settings.labels() | {"rounds": point.rounds} | point.own | self.class_names()

    def own_settings(self) -> set[str]:
        """The arguments that the user's model class adds to ours."""
        if self.model_class is None:
            return set()
        from ug_mesa.model import UltimatumModel

        classes = self.model_class.__mro__
        added = set().union(*map(_arguments, classes[: classes.index(UltimatumModel)]))
        return added - _arguments(UltimatumModel) - {*Settings.model_fields, "seed"}

    def point(self, values: Mapping[str, Any]) -> Point:
        """Check the settings, `rounds` among them, and that this engine can run them."""
        values = dict(values)
        rounds = RunOptions.check_value("rounds", values.pop("rounds", RUN_DEFAULTS["rounds"]))
        own = {name: values.pop(name) for name in sorted(self.own_settings() & values.keys())}
        settings = parse_settings(**values)
        return Point(check_mesa_settings(settings) if self.uses_mesa else settings, rounds, own)

    def run(self, point: Point, seed: int, every: int | None, report: Report) -> Outcome:
        """One run, recording every k-th round, or with None only the last."""
        if not self.uses_mesa:
            return self._array_run(point.settings, seed).finish(point.rounds, every, report)
        from ug_mesa.engines.mesa_model import run_model

        return run_model(self._model(point, seed), every, report)

    def run_many(
        self, point: Point, seeds: Sequence[int], every: int | None, report: Report
    ) -> list[Outcome]:
        if not self.uses_mesa:
            run = self._array_run(point.settings, seeds[0])
            outcomes: list[Outcome] = []
            for seed in seeds:
                if outcomes:
                    run.restart(seed)
                outcomes.append(run.finish(point.rounds, every, report))
            return outcomes
        from ug_mesa.engines.mesa_model import run_batch

        return run_batch(partial(self._model, point), seeds, point.rounds, every)

    def _array_run(self, settings: Settings, seed: int) -> ArrayRun:
        if settings.dynamics == "discrete":
            return CompiledRun(settings, seed)
        from ug_mesa.engines.continuous import ContinuousRun

        return ContinuousRun(settings, seed)

    def _model(self, point: Point, seed: int) -> Any:
        from ug_mesa.model import UltimatumModel

        values = dict(point.settings) | point.own
        values |= {"player_class": self.player_class} if self.player_class else {}
        model_class = self.model_class or UltimatumModel
        return model_class(rng=seed, rounds=point.rounds, collect_distributions=False, **values)


def _arguments(cls: type) -> set[str]:
    parameters = inspect.signature(cls).parameters.values()
    return {p.name for p in parameters if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)}
