"""What a result folder says of itself, and whether a study may add to it."""

import json
from importlib.metadata import version
from pathlib import Path
from typing import Any

from ug_mesa.errors import InputError
from ug_mesa.inputs.labels import Labelled
from ug_mesa.parameters import DEFAULTS, label
from ug_mesa.sweeps.study import Study

FORMAT_VERSION = 1
MANIFEST = "_manifest.json"  # Parquet readers pass over names that start with "_"
PACKAGES = ("ug-mesa", "mesa", "numpy", "numba", "scipy", "networkx", "pyarrow")
_MUST_MATCH = ("seed", "classes", "keep_history", "keep_agents", "record_every")

Manifest = dict[str, Any]


def describe(study: Study) -> Manifest:
    settings = {name: [label(value) for value in values] for name, values in study.axes.items()}
    settings |= {name: [label(value)] for name, value in DEFAULTS.items() if name not in settings}
    data = [value for axis in study.axes.values() for value in axis if isinstance(value, Labelled)]
    if "n" not in study.axes and data:
        settings["n"] = sorted({point.settings.n for point in study.points()})
    options = study.options.model_dump(exclude={"rounds", "engine", "workers"})
    return {
        "format_version": FORMAT_VERSION,
        **options,
        "swept": study.swept,
        "settings": settings,
        "digests": {value.label: value.digest for value in data},
        "classes": study.runner.class_names(),
        "versions": {name: version(name) for name in PACKAGES},
    }


def read_manifest(folder: Path) -> Manifest:
    path = folder / MANIFEST
    try:
        manifest = json.loads(path.read_text(encoding="utf-8"))
        if manifest["format_version"] > FORMAT_VERSION:
            raise InputError(
                f"{folder} has format version {manifest['format_version']}, and this ug-mesa "
                f"reads up to {FORMAT_VERSION}: upgrade it"
            )
        if lacking := {*_MUST_MATCH, "replications", "swept", "settings", "digests"} - {*manifest}:
            raise KeyError(min(lacking))
    except FileNotFoundError:
        raise InputError(f"{folder} is not a result folder: it has no {MANIFEST}") from None
    except InputError:
        raise
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path} is damaged: {error!r:.100}") from None
    return manifest


def extend(old: Manifest, new: Manifest, folder: Path) -> Manifest:
    """The manifest of both together. What the folder held fixed must keep its value."""

    def refuse(name: str, there: Any, here: Any) -> InputError:
        return InputError(
            f"{folder} holds a different study: {name} is {there} there and {here} here; "
            "choose another folder"
        )

    for name in _MUST_MATCH:
        if old[name] != new[name]:
            raise refuse(name, old[name], new[name])
    for file, digest in new["digests"].items():
        if old["digests"].get(file, digest) != digest:
            raise refuse(f"the digest of {file}", old["digests"][file], digest)
    digests, settings = old["digests"] | new["digests"], {}
    for name in new["settings"] | old["settings"]:
        default = [label(DEFAULTS.get(name))]
        there, here = (side["settings"].get(name, default) for side in (old, new))
        held = name not in old["swept"] and len(there) == 1
        if held and digests.get(there[0], there[0]) not in {digests.get(v, v) for v in here}:
            raise refuse(name, there[0], ", ".join(map(str, here[:5])))
        settings[name] = list(dict.fromkeys(here + there))
    return new | {
        "replications": max(old["replications"], new["replications"]),
        "swept": list(dict.fromkeys(new["swept"] + old["swept"])),
        "settings": settings,
        "digests": digests,
    }
