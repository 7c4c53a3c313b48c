"""Flags, derived from the settings."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import click

from ug_mesa.inputs.checked import Checked
from ug_mesa.parameters import Settings

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]

json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON, for programs.")


def setting_options(
    names: Iterable[str] | None = None, of: type[Checked] = Settings, multiple: bool = False
) -> Decorator:
    """Add a flag for each setting. Values arrive as text for `of` to check; see `given`."""

    def decorate(command: Callable[..., Any]) -> Callable[..., Any]:
        for name in reversed(list(of.model_fields if names is None else names)):
            for option in _options(name, of, multiple):
                command = option(command)
        return command

    return decorate


def given(flags: dict[str, Any]) -> dict[str, Any]:
    """The flags that the user typed."""
    return {name: value for name, value in flags.items() if value is not None and value != ()}


def _options(name: str, of: type[Checked], multiple: bool) -> Iterator[Decorator]:
    field = of.model_fields[name]
    flag, text = name.replace("_", "-"), field.description or ""
    if field.default is False:
        yield click.option(f"--{flag}", name, is_flag=True, default=None, help=text)
        return
    if field.default is True:

        def switch_off(ctx: click.Context, _: click.Parameter, typed: bool) -> None:
            if typed:
                ctx.default_map = {name: ["false"] if multiple else "false"}

        yield click.option(
            f"--no-{flag}", is_flag=True, is_eager=True, expose_value=False, callback=switch_off,
            help=f"The same as --{flag} false.",
        )  # fmt: skip
    if field.default is not None:
        text += f"  [{of.allowed(name)}; default: {str(field.default).lower()}]"
    spellings = dict.fromkeys([f"--{flag}", f"--{flag.lower()}"])
    metavar = "VALUES" if multiple else "VALUE"
    yield click.option(*spellings, name, multiple=multiple, metavar=metavar, help=text)
