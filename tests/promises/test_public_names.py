"""What a program may rely on. A line of public.txt may gain an optional argument, but never go."""

import dataclasses
import inspect
from importlib import import_module
from pathlib import Path

import click
import pytest

import ug_mesa
from tests.support import ROOT
from ug_mesa.cli import COMMANDS, main
from ug_mesa.parameters import Settings

PINNED = Path(__file__).with_name("public.txt")
MODULES = ["ug_mesa", *(f"ug_mesa.{name}" for name in ("plots", "theory", "humans", "paper", "ui"))]
MODEL_ATTRIBUTES = [
    "seed",
    "settings",
    "kappa",
    "measures",
    "distributions",
    "grid",
    "datacollector",
]


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    return inspect.Signature([p.replace(annotation=p.empty) for p in parameters])


def members(name, cls):
    if dataclasses.is_dataclass(cls):  # results, which only the package builds
        yield from (f"{name}.{field.name}" for field in dataclasses.fields(cls))
    else:
        yield f"{name}{signature(cls)}"
    for member, value in vars(cls).items():
        if inspect.isfunction(value) and not member.startswith("_"):
            yield f"{name}.{member}{signature(value)}"
        elif isinstance(value, property):
            yield f"{name}.{member}"


def surface():
    for module in map(import_module, MODULES):
        for short in module.__all__:
            name, value = f"{module.__name__}.{short}", getattr(module, short)
            yield from (
                members(name, value) if inspect.isclass(value) else [f"{name}{signature(value)}"]
            )
    for name, field in Settings.model_fields.items():
        yield f"setting {name} = {field.default}: {Settings.allowed(name)}"
    run = ug_mesa.simulate(rounds=1)
    for table in ("history", "agents", "summary"):
        yield f"columns of {table}: {' '.join(getattr(run, table))}"
    for name in COMMANDS:
        for parameter in main.get_command(click.Context(main), name).params:
            yield f"ug-mesa {name} {' '.join(parameter.opts + parameter.secondary_opts)}"


def test_names_signatures_and_flags_are_as_pinned():
    assert list(surface()) == PINNED.read_text(encoding="utf-8").splitlines()


def test_the_model_has_its_documented_attributes():
    assert set(MODEL_ATTRIBUTES) <= set(vars(ug_mesa.UltimatumModel()))


@pytest.mark.parametrize("module", MODULES)
def test_the_reference_lists_every_public_name(module):
    reference = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")
    assert [name for name in import_module(module).__all__ if f"`{name}" not in reference] == []
