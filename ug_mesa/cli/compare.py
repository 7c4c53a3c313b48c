"""`ug-mesa compare`"""

from pathlib import Path
from typing import Any

import click

from ug_mesa.cli.options import OUTPUT_FILE, given, json_option, layout_options
from ug_mesa.cli.output import print_json, write_csv
from ug_mesa.errors import InputError


@click.command("compare")
@click.argument("file")
@layout_options
@click.option("--figure", type=OUTPUT_FILE, help="Also draw the comparison: .png, .svg or .pdf.")
@click.option(
    "--save-population",
    type=OUTPUT_FILE,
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
        write_csv(result.population, save_population)
    if figure:
        save(result.figure(), figure)
    if as_json:
        print_json(result.to_dict())
        for doubt in result.people.doubts:
            click.echo(f"Warning: {doubt}", err=True)
    else:
        click.echo(result)
