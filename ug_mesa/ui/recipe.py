"""A run's seed and settings, as a link and as Python.

A link is a stored format: `/?kappa=0.4&seed=7&kappa_schedule=100:0.6`. Its names are those of the
settings, and whatever it leaves out has its default.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import parse_qsl, urlencode

from ug_mesa.errors import InputError, unknown_name
from ug_mesa.inputs.labels import NONE, is_absent
from ug_mesa.inputs.networks import NETWORKS
from ug_mesa.parameters import DEFAULTS, RunOptions, Settings, label, parse_settings
from ug_mesa.rules.start import pick_seed
from ug_mesa.ui.charts.live_run import MAX_ROUNDS

# Named one by one, so that no setting which reads a file can ever come from a visitor.
NAMES = (
    "kappa",
    "n",
    "imitation_rate",
    "mutation",
    "network",
    "network_degree",
    "network_rewiring",
    "kappa_schedule",
    "pairing",
    "newborn",
    "reproduction",
    "prize",
    "initial_B",
    "initial_B_spread",
)
CAPS = {"n": 5_000, "network_degree": 12}
MAX_KAPPA_CHANGES = 100
MAX_LINK_LENGTH = 4_000
_TRACKERS = ("utm_", "fbclid", "gclid")  # which mail and social sites add to links


@dataclass(frozen=True)
class Recipe:
    seed: int = 1
    settings: Settings = field(default_factory=parse_settings)

    @classmethod
    def from_link(cls, query: str) -> "Recipe":
        """Read the part of a link that follows the question mark."""
        if len(query) > MAX_LINK_LENGTH:
            raise InputError(f"a link may have at most {MAX_LINK_LENGTH:,} characters")
        values: dict[str, str] = {}
        for name, value in parse_qsl(query, keep_blank_values=True):
            if name in values:
                raise InputError(f"{name!r:.40} is given twice")
            if not name.startswith(_TRACKERS):
                values[name] = value
        return cls().changed(values)

    def changed(self, values: Mapping[str, Any]) -> "Recipe":
        """With values that a visitor gave. A blank seed is a new one."""
        values = dict(values)
        seed = values.pop("seed", self.seed)
        seed = pick_seed(None) if is_absent(seed) else RunOptions.check_value("seed", seed)
        for name, value in values.items():
            _check_offered(name, value)
        return Recipe(seed, parse_settings(**self.keywords() | values))

    def keywords(self) -> dict[str, Any]:
        """Kappa, and the settings that differ from their defaults, as plain values."""
        values = self.settings.labels()
        named = [name for name in NAMES if name == "kappa" or values[name] != default(name)]
        return {name: values[name] for name in named}

    def link(self) -> str:
        return "/?" + urlencode(self.keywords() | {"seed": self.seed}, safe=":,")

    def python(self, rounds: int) -> str:
        call = python_call("simulate", **self.keywords(), rounds=rounds, seed=self.seed)
        return f"from ug_mesa import simulate\n\nrun = {call}\nprint(run.history.tail())"


def python_call(function: str, *arguments: Any, **keywords: Any) -> str:
    lines = [*map(repr, arguments), *(f"{name}={value!r}" for name, value in keywords.items())]
    return "\n".join([f"{function}(", *(f"    {line}," for line in lines), ")"]).replace("'", '"')


def capped(name: str, value: Any, caps: Mapping[str, int]) -> Any:
    if name in caps and value > caps[name]:
        raise InputError(f"{name} can be at most {caps[name]:,} on this page, not {value:,}")
    return value


def default(name: str) -> Any:
    return label(DEFAULTS[name])


def _check_offered(name: str, value: Any) -> None:
    if name not in NAMES:
        raise unknown_name("setting", name[:40], (*NAMES, "seed"))
    if name == "network" and not is_absent(value) and value not in NETWORKS:
        raise unknown_name("network", str(value)[:40], (NONE, *NETWORKS))
    checked = capped(name, Settings.check_value(name, value), CAPS)
    if name == "kappa_schedule" and checked:
        if len(checked.changes) > MAX_KAPPA_CHANGES:
            raise InputError(f"kappa can change at most {MAX_KAPPA_CHANGES} times in a run")
        if checked.changes[-1][0] > MAX_ROUNDS:
            raise InputError(f"kappa_schedule must end by round {MAX_ROUNDS:,} on this page")
