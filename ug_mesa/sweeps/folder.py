"""A result folder: Parquet parts that are written whole, under a lock, and never changed."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

import filelock
import pyarrow as pa
import pyarrow.parquet as pq

from ug_mesa.errors import InputError
from ug_mesa.files import UNFINISHED, replacing
from ug_mesa.sweeps.manifest import MANIFEST, Manifest, describe, extend, read_manifest
from ug_mesa.sweeps.study import Study

TABLES = {"runs": ".", "history": "_history", "agents": "_agents"}
LOCK = "_lock"


class Folder:
    """The parts of each table. A part counts once its file of runs is there."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.parts = sorted(part.name for part in path.glob("part-*.parquet"))

    def read(self, table: str = "runs", columns: Sequence[str] | None = None) -> Iterator[pa.Table]:
        for part in self.parts:
            path = self.path / TABLES[table] / part
            try:
                with pq.ParquetFile(path) as file:
                    yield file.read(columns, use_threads=False)
            except (pa.ArrowException, OSError) as error:
                raise InputError(
                    f"{path} cannot be read ({error}): delete {self.path / part}, and sweep again "
                    "to redo its runs"
                ) from None

    def add(self, tables: Mapping[str, pa.Table]) -> None:
        number = int(self.parts[-1][len("part-") :][:8]) + 1 if self.parts else 0
        part = f"part-{number:08}.parquet"
        for table in sorted(tables, key=lambda name: name == "runs"):
            with replacing(self.path / TABLES[table] / part) as file:
                pq.write_table(tables[table], file)
        self.parts.append(part)

    def tidy(self) -> None:
        """Remove what a writer left half done."""
        counted = set(self.parts)
        for place in TABLES.values():
            for file in (self.path / place).glob("*.*"):
                if file.match(UNFINISHED) or (file.match("part-*") and file.name not in counted):
                    file.unlink()


@contextmanager
def writing(path: Path, study: Study) -> Iterator[Folder]:
    """Open a new folder, or one of the same study, as its only writer."""
    wanted = describe(study)
    _manifest_for(path, wanted)  # refuse before anything is touched
    path.mkdir(parents=True, exist_ok=True)
    try:
        lock = filelock.FileLock(path / LOCK).acquire(blocking=False)
    except filelock.Timeout:
        raise InputError(f"another sweep is writing to {path}") from None
    with lock:
        manifest = _manifest_for(path, wanted)
        folder = Folder(path)
        folder.tidy()
        with replacing(path / MANIFEST) as file:
            file.write(json.dumps(manifest, indent=2).encode())
        yield folder


def _manifest_for(path: Path, wanted: Manifest) -> Manifest:
    if (path / MANIFEST).exists():
        return extend(read_manifest(path), wanted, path)
    if path.is_file():
        raise InputError(f"{path} is a file: give a folder, or a name that ends in .csv")
    if any(file.name != LOCK and not file.name.startswith(".") for file in path.glob("*")):
        raise InputError(f"{path} holds other files and no {MANIFEST}: choose an empty folder")
    return wanted
