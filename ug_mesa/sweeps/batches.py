"""Cut a study into batches of runs, and turn a batch into rows."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from ug_mesa.engines.runner import Point, Report, Runner
from ug_mesa.parameters import SweepOptions
from ug_mesa.rules.jit import Array
from ug_mesa.sweeps.study import Study, run_ids

MAX_BATCH = 200


class Batch(NamedTuple):
    """Some replications of one point, with all that a worker needs to run them."""

    runner: Runner
    options: SweepOptions
    point: Point
    replications: list[int]
    seeds: list[int]


class Rows(NamedTuple):
    """A row for each run, and the pieces of the other tables, by name."""

    runs: list[dict[str, Any]]
    kept: list[tuple[str, pa.Table]]


def missing(study: Study, done: Array) -> Iterator[tuple[Point, Array, Array]]:
    """Each point, with the replications and seeds of its runs that are not in the sorted `done`."""
    replications = np.arange(study.options.replications)
    for point in study.points():
        seeds = study.seeds(point)
        ids = run_ids(seeds, replications)
        todo = np.searchsorted(done, ids, "left") == np.searchsorted(done, ids, "right")
        yield point, replications[todo], seeds[todo]


def batches(study: Study, done: Array, work: int, workers: int) -> Iterator[Batch]:
    """Batches of about `work` compiled agent-rounds, and enough of them for every worker."""
    for point, replications, seeds in missing(study, done):
        slow = study.runner.uses_mesa or point.settings.dynamics == "ode"
        cost = point.settings.n * (point.rounds + 1) * (10 if slow else 1)
        size = max(1, min(work // cost, MAX_BATCH, math.ceil(study.runs / (4 * workers))))
        for start in range(0, len(seeds), size):
            chosen = (column[start : start + size].tolist() for column in (replications, seeds))
            yield Batch(study.runner, study.options, point, *chosen)


def run_batch(batch: Batch, report: Report = int) -> Rows:
    runner, options, point, replications, seeds = batch
    every = options.record_every if options.keep_history else None
    labels, rows = runner.labels(point), Rows([], [])
    outcomes = runner.run_many(point, seeds, every, report)
    for replication, seed, outcome in zip(replications, seeds, outcomes, strict=True):
        results = outcome.results(point.settings.n)
        rows.runs.append({**labels, "replication": replication, "seed": seed, **results})
        if options.keep_history:
            rows.kept.append(("history", _with_seed(seed, outcome.history_columns())))
        if options.keep_agents:
            rows.kept.append(("agents", _with_seed(seed, outcome.agent_columns())))
    return rows


def _with_seed(seed: int, columns: dict[str, Array]) -> pa.Table:
    length = len(next(iter(columns.values())))
    return pa.table({"seed": np.full(length, seed, np.int64), **columns})
