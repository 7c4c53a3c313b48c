"""`ug-mesa compare`"""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from ug_mesa.cli.options import given, json_option
from ug_mesa.cli.output import print_json
from ug_mesa.errors import InputError
from ug_mesa.files import replacing
from ug_mesa.inputs.layout import FLAGS

_OUTPUT = click.Path(dir_okay=False, path_type=Path)


def _layout_options(command: Callable[..., Any]) -> Callable[..., Any]:
    for name, about in reversed(FLAGS.items()):
        flag = name.replace("_", "-")
        spelling = f"--{flag}" if about["metavar"] else f"--{flag}/--no-{flag}"
        kind: Any = {"metavar": about["metavar"] or None, "multiple": name == "where"}
        command = click.option(spelling, default=None, help=about["help"], **kind)(command)
    return command


@click.command()
@click.argument("file")
@_layout_options
@click.option("--figure", type=_OUTPUT, help="Also draw the comparison: .png, .svg or .pdf.")
@click.option(
    "--save-population",
    type=_OUTPUT,
    help="Also write these people as a CSV file for `ug-mesa run --population`.",
)
@click.option("--seed", metavar="VALUE", help="The seed of the model's runs.  [default: 0]")
@json_option
def command(
    file: str, figure: Path | None, save_population: Path | None, as_json: bool, **flags: Any
) -> None:
    """Compare a class or a study with the model.

    FILE is CSV, TSV or xlsx. Each row is an offer and a smallest acceptable offer, an offer that
    was accepted or rejected, or a country with its mean offer and a cost-of-living proxy. Usual
    column names are recognised; the flags name any others.
    """
    from ug_mesa.humans import compare
    from ug_mesa.plots.style import save

    result = compare(file, **given(flags))
    if save_population:
        if save_population.exists() and save_population.samefile(Path(file).expanduser()):
            raise InputError(f"--save-population would overwrite {file}: choose another name")
        if result.population is None:
            raise InputError(f"--save-population: {file} holds no offers of individual people")
        with replacing(save_population) as draft:
            result.population.to_csv(draft, index=False)
    if figure:
        save(result.figure(), figure)
    if as_json:
        print_json(result.to_dict())
        for doubt in result.people.doubts:
            click.echo(f"Warning: {doubt}", err=True)
    else:
        click.echo(result)
