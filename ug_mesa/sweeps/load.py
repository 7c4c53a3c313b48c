"""Read a sweep's results back."""

from pathlib import Path

import pandas as pd
import pyarrow as pa

from ug_mesa.engines.outcome import RESULTS
from ug_mesa.errors import InputError, unknown_name
from ug_mesa.rules.measures import Measures
from ug_mesa.rules.phases import Agents
from ug_mesa.sweeps.folder import TABLES, Folder
from ug_mesa.sweeps.manifest import Manifest, read_manifest


def load_results(path: str | Path, table: str = "runs") -> pd.DataFrame:
    """Read a result folder, finished or not, or a sweep's CSV file.

    Args:
        path: What the sweep was given as `out`.
        table: "runs", or if they were kept, "history" or "agents". Their column `seed` tells
            which run a row belongs to.
    """
    path = Path(path).expanduser()
    if table not in TABLES:
        raise unknown_name("table", table, TABLES)
    if not path.exists():
        raise InputError(f"{path} does not exist")
    manifest = {} if path.is_file() else read_manifest(path)
    if table != "runs" and not manifest.get(f"keep_{table}"):
        raise InputError(f"{path} holds no {table}: sweep with keep_{table}")
    if path.is_file():
        return _read_csv(path)
    folder = Folder(path)
    if not folder.parts:
        return pd.DataFrame(columns=_columns(manifest, table))

    runs = _read(folder, "runs")
    keys = {
        name: pd.Index(values).get_indexer(runs[name])
        for name, values in manifest["settings"].items()
        if name in manifest["swept"]
    }
    keys["replication"] = runs["replication"]
    runs = runs.loc[pd.DataFrame(keys).sort_values(list(keys)).index].reset_index(drop=True)
    if table == "runs":
        return runs
    order = pd.Index(runs["seed"].unique())
    return _read(folder, table).sort_values(
        "seed", key=order.get_indexer, kind="stable", ignore_index=True
    )


def _read(folder: Folder, table: str) -> pd.DataFrame:
    return pa.concat_tables(folder.read(table), promote_options="permissive").to_pandas()


def _columns(manifest: Manifest, table: str) -> list[str]:
    if table == "runs":
        return [*manifest["settings"], "replication", "seed", *RESULTS]
    return ["seed", *(Measures._fields if table == "history" else Agents._fields)]


def _read_csv(path: Path) -> pd.DataFrame:
    try:
        runs = pd.read_csv(path, engine="pyarrow")  # reads every digit
    except ValueError as error:
        raise InputError(f"{path} is not a sweep's table: {error}") from None
    if lacking := [name for name in ("replication", "seed", *RESULTS) if name not in runs]:
        raise InputError(f"{path} is not a sweep's table: it has no column {lacking[0]}")
    return runs
