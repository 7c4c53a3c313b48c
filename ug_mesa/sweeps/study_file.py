"""Studies written in TOML: a setting with a list or a range is swept."""

import tomllib
from pathlib import Path
from typing import Any

from ug_mesa.errors import InputError, unknown_name
from ug_mesa.inputs.labels import is_absent
from ug_mesa.inputs.networks import NETWORKS
from ug_mesa.parameters import DEFAULTS, SweepOptions
from ug_mesa.sweeps.study import spell_out
from ug_mesa.tables.text import read_text


def read_study(path: str | Path) -> dict[str, Any]:
    """The file's settings and options by name. The values of a swept setting are a list."""
    text = read_text(path)
    try:
        entries = tomllib.loads(text.replace("\N{NO-BREAK SPACE}", " "))
        if not entries:
            raise InputError("it sets nothing")
        return {name: _value(name, value, Path(path).parent) for name, value in entries.items()}
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: {error}") from None


def one_or_many(name: str, texts: list[str]) -> Any:
    """A single value as it is, or a list of values to sweep."""
    values = [value for text in texts for value in spell_out(name, text)]
    return values[0] if len(values) == 1 else values


def _value(name: str, value: Any, folder: Path) -> Any:
    if isinstance(value, dict) and name != "kappa_schedule":
        raise InputError(f"[{name}] opens a table: write each setting as name = value, under none")
    if name not in DEFAULTS:
        if name not in SweepOptions.model_fields:
            raise unknown_name("setting", name, [*DEFAULTS, *SweepOptions.model_fields])
        return SweepOptions.check_value(name, value)
    if name in ("population", "network"):
        if isinstance(value, list):
            return [_beside(folder, item) for item in value]
        return _beside(folder, value)
    return one_or_many(name, [value]) if isinstance(value, str) else value


def _beside(folder: Path, value: Any) -> Any:
    """A file's name counts from the study file, wherever the command is run."""
    is_file = isinstance(value, str) and value not in NETWORKS and not is_absent(value)
    return str(folder / value) if is_file else value
