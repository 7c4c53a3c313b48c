"""Carry out a study, saving its rows as they come."""

import shutil
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from ug_mesa.errors import InputError
from ug_mesa.files import replacing
from ug_mesa.progress import Progress, tracking
from ug_mesa.rules.jit import Array
from ug_mesa.sweeps.batches import Rows, missing
from ug_mesa.sweeps.folder import Folder, writing
from ug_mesa.sweeps.study import Study, run_ids
from ug_mesa.sweeps.workers import run_missing

RUNS_PER_PART, KEPT_ROWS_PER_PART = 2_000, 200_000
_ID_COLUMNS = ("seed", "replication")


class Memory:
    """Stands in for a Folder when there is none."""

    def __init__(self) -> None:
        self.parts: list[pa.Table] = []

    def read(self, table: str = "runs", columns: Sequence[str] | None = None) -> Iterator[pa.Table]:
        return (part if columns is None else part.select(columns) for part in self.parts)

    def add(self, tables: Mapping[str, pa.Table]) -> None:
        self.parts.append(tables["runs"])


class Results:
    """The runs that a study asked for, out of a store that may hold more."""

    def __init__(self, study: Study, store: Folder | Memory) -> None:
        self._store = store
        self._positions = pd.Index(study.run_ids())

    def pieces(self, columns: Sequence[str] | None = None) -> Iterator[pd.DataFrame]:
        """Part by part, indexed by position in the study."""
        for part in self._store.read(columns=columns and [*columns, *_ID_COLUMNS]):
            rows = part.to_pandas(use_threads=False)
            rows.index = self._positions.get_indexer(_ids(part))
            yield rows[rows.index >= 0]

    def table(self, columns: Sequence[str] | None = None) -> pd.DataFrame:
        return pd.concat(self.pieces(columns)).sort_index().reset_index(drop=True)


@contextmanager
def executed(
    study: Study, out: str | Path | None, client: Any, progress: Progress
) -> Iterator[Results]:
    """Run whatever `out` lacks, and give the results for as long as they are needed."""
    path = None if out is None else Path(out).expanduser()
    if path is None:
        study.check_fits_memory()
        yield _complete(study, Memory(), client, progress)
    elif path.suffix.lower() != ".csv":
        with writing(path, study) as folder:
            yield _complete(study, folder, client, progress)
    else:
        study.check_keeps_only_runs()
        _check_replaceable(path)
        # The folder lets a broken sweep go on, and is dropped when the table is whole.
        with writing(path.with_name(f"{path.name}.parts"), study) as folder:
            results = _complete(study, folder, client, progress)
            with replacing(path) as file:
                for number, rows in enumerate(results.pieces()):
                    rows.to_csv(file, header=number == 0, index=False)
            yield results
        shutil.rmtree(folder.path)


def _complete(study: Study, store: Folder | Memory, client: Any, progress: Progress) -> Results:
    done = np.concatenate([np.empty(0, np.uint64), *map(_ids, store.read(columns=_ID_COLUMNS))])
    done.sort()
    count = study.runs - sum(len(seeds) for *_, seeds in missing(study, done)) if len(done) else 0
    with (
        tracking(progress, study.runs, "run", count) as report,
        _buffering(store.add) as keep,
        closing(run_missing(study, done, client)) as batches,
    ):
        for rows in batches:
            keep(rows)
            count += len(rows.runs)
            report(count)
    return Results(study, store)


@contextmanager
def _buffering(save: Callable[[dict[str, pa.Table]], None]) -> Iterator[Callable[[Rows], None]]:
    """Gather rows into parts, and save the last of them even after an interruption."""
    waiting: list[Rows] = []
    began = saved = time.monotonic()
    runs = kept_rows = 0

    def flush() -> None:
        nonlocal saved, runs, kept_rows
        taken, waiting[:] = list(waiting), []  # first, so that no row is ever saved twice
        saved, runs, kept_rows = time.monotonic(), 0, 0
        if taken:
            save(_as_tables(taken))

    def keep(rows: Rows) -> None:
        nonlocal runs, kept_rows
        waiting.append(rows)
        runs += len(rows.runs)
        kept_rows += sum(len(piece) for _, piece in rows.kept)
        patience = min(max((saved - began) / 50, 1), 60)  # long sweeps write fewer files
        full = runs >= RUNS_PER_PART or kept_rows >= KEPT_ROWS_PER_PART
        if full or time.monotonic() - saved > patience:
            flush()

    try:
        yield keep
    finally:
        flush()


def _as_tables(batches: list[Rows]) -> dict[str, pa.Table]:
    kept: dict[str, list[pa.Table]] = {}
    for rows in batches:
        for name, piece in rows.kept:
            kept.setdefault(name, []).append(piece)
    runs = pa.Table.from_pylist([run for rows in batches for run in rows.runs])
    return {"runs": runs} | {name: pa.concat_tables(pieces) for name, pieces in kept.items()}


def _ids(part: pa.Table) -> Array:
    return run_ids(*(part[name].to_numpy() for name in _ID_COLUMNS))


def _check_replaceable(path: Path) -> None:
    if path.is_dir():
        raise InputError(f"{path} is a folder, and cannot take a table")
    if path.exists():
        with path.open("rb") as file:
            heading = file.readline(10_000)
        if heading and b",replication,seed," not in heading:
            raise InputError(f"{path} holds something other than a sweep: choose another name")
