"""Plan a sweep: its points, their seeds and its limits."""

import hashlib
import json
import math
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice, product
from pathlib import Path
from typing import Any

import numpy as np

from ug_mesa.engines.runner import Point, Runner
from ug_mesa.errors import InputError, unknown_name
from ug_mesa.inputs.labels import Labelled
from ug_mesa.inputs.ranges import parse_list
from ug_mesa.parameters import DEFAULTS, SEED_BITS, Settings, SweepOptions, label
from ug_mesa.rules.jit import Array

MAX_POINTS = 100_000
MAX_RUNS_IN_MEMORY = 1_000_000
MAX_RUNS = 10_000_000
MAX_STORED_ROWS = 1_000_000_000
_USE_A_FOLDER = "give a result folder (out=, --out)"


class Study:
    """A checked request for a sweep.

    Attributes:
        axes: The values of each setting that was given, swept ones first.
        swept: The names of those in the grid.
    """

    def __init__(
        self,
        grid: Mapping[str, Any],
        fixed: Mapping[str, Any],
        options: SweepOptions,
        runner: Runner,
    ) -> None:
        if not isinstance(grid, Mapping):
            raise InputError("the grid must map settings to values, as in {'kappa': [0.1, 0.4]}")
        if both := sorted(grid.keys() & fixed.keys()):
            raise InputError(f"{both[0]} is both swept and held fixed")
        self.options, self.runner, self.swept = options, runner, list(grid)
        self.axes = {name: self._check(name, _listed(name, grid[name])) for name in grid}
        self.axes |= {name: self._check(name, [value]) for name, value in fixed.items()}

        points = math.prod(map(len, self.axes.values()))
        self.runs = points * options.replications
        _limit(points, MAX_POINTS, "points")
        _limit(self.runs, MAX_RUNS, f"runs, about {_size(self.runs * 50)} on disk")
        self.most_agents, rows = 0, 0
        for point in self.points():
            self.most_agents = max(self.most_agents, point.settings.n)
            rows += self.stored_rows(point) * options.replications
            _limit(rows, MAX_STORED_ROWS, f"stored rows or more, about {_size(rows * 70)} on disk")

    def check_keeps_only_runs(self) -> None:
        if self.options.keep_history or self.options.keep_agents:
            raise InputError(f"to keep histories or agents, {_USE_A_FOLDER}")

    def check_fits_memory(self) -> None:
        self.check_keeps_only_runs()
        what = f"runs, about {_size(self.runs * 600)} in memory"
        _limit(self.runs, MAX_RUNS_IN_MEMORY, what, f": {_USE_A_FOLDER}")

    def points(self) -> Iterator[Point]:
        for values in product(*self.axes.values()):
            yield self.runner.point(dict(zip(self.axes, values, strict=True)))

    def stored_rows(self, point: Point) -> int:
        """At most how many rows of history and agents one run adds."""
        history = math.ceil(point.rounds / self.options.record_every) + 1
        return self.options.keep_history * history + self.options.keep_agents * point.settings.n

    def seeds(self, point: Point) -> Array:
        """The seed of each replication: a hash of the study's seed, the point and its number."""
        # Defaults are left out, so that adding a setting to the model changes no seed.
        values = dict(point.settings) | {"rounds": point.rounds}
        key = {name: identity(value) for name, value in values.items() if value != DEFAULTS[name]}
        key |= {name: identity(value) for name, value in point.own.items()}
        text = json.dumps([self.options.seed, key], sort_keys=True)
        stream = hashlib.shake_128(text.encode()).digest(8 * self.options.replications)
        return (np.frombuffer(stream, "<u8") >> np.uint64(64 - SEED_BITS)).astype(np.int64)

    def run_ids(self) -> Array:
        """The id of every run, in the order of the table."""
        replications = np.arange(self.options.replications)
        return np.concatenate([run_ids(self.seeds(point), replications) for point in self.points()])

    def _check(self, name: str, values: list[Any]) -> list[Any]:
        own = self.runner.own_settings()
        if name in own:
            checked = _own_values(name, values)
        elif name in DEFAULTS:
            kind = SweepOptions if name == "rounds" else Settings
            checked = [kind.check_value(name, value) for value in values]
        elif name in SweepOptions.model_fields or name == "rng":
            raise InputError(f"{name} is not a setting of the model, and cannot be swept")
        else:
            raise unknown_name("setting", name, [*DEFAULTS, *own])
        return list({identity(value): value for value in checked}.values())


def run_ids(seeds: Array, replications: Array) -> Array:
    """One number for each run. Seeds alone could coincide among millions."""
    return seeds.astype(np.uint64) ^ (replications.astype(np.uint64) << np.uint64(40))


def identity(value: Any) -> Any:
    """What tells one value of a setting from another: a file's contents, not its name."""
    if isinstance(value, Labelled):
        return value.digest
    return int(value) if isinstance(value, float) and value.is_integer() else label(value)


def spell_out(name: str, text: str) -> list[str]:
    """The values that a flag's or a study file's text stands for."""
    if name == "kappa_schedule":  # its own commas and colons
        return [text]
    if name in ("population", "network"):
        return [text] if _is_file(text) else [item.strip() for item in text.split(",")]
    try:
        return parse_list(text)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _is_file(text: str) -> bool:
    try:
        return Path(text).is_file()
    except OSError:
        return False


def _listed(name: str, values: Any) -> list[Any]:
    if isinstance(values, str):
        return spell_out(name, values)
    # A table, a graph and a schedule can be iterated, but each is one value.
    whole = isinstance(values, Mapping) or hasattr(values, "columns") or hasattr(values, "edges")
    if whole or not isinstance(values, Iterable) or getattr(values, "ndim", 1) == 0:
        return [values]
    listed = list(islice(values, MAX_POINTS + 1))
    _limit(len(listed), MAX_POINTS, f"values of {name} or more")
    if not listed:
        raise InputError(f"{name} has no values to sweep: the list is empty")
    return listed


def _own_values(name: str, values: list[Any]) -> list[Any]:
    """The values of an argument of the user's model class, as one column's worth of one type."""
    values = [value.item() if isinstance(value, np.generic) else value for value in values]
    kinds = set(map(type, values))
    if kinds == {int, float}:
        return [float(value) for value in values]
    if len(kinds) > 1 or not kinds <= {int, float, str, bool}:
        raise InputError(f"the values of {name} must be all numbers, all text, or true and false")
    return values


def _limit(count: int, limit: int, what: str, advice: str = "") -> None:
    if count > limit:
        raise InputError(f"this sweep has {count:,} {what}, and the limit is {limit:,}{advice}")


def _size(bytes_: int) -> str:
    return f"{bytes_ / 1e9:,.1f} GB"
