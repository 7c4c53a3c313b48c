"""`ug-mesa run`"""

from pathlib import Path
from typing import Any

import click

from ug_mesa.cli.options import given, json_option, setting_options
from ug_mesa.cli.output import print_json
from ug_mesa.files import replacing
from ug_mesa.parameters import RunOptions

_FILE = click.Path(dir_okay=False, path_type=Path)


@click.command("run")
@setting_options()
@setting_options(of=RunOptions)
@click.option("--history", type=_FILE, help="Write a row for each round to this CSV file.")
@click.option("--agents", type=_FILE, help="Write the final population to this CSV file.")
@json_option
def command(history: Path | None, agents: Path | None, as_json: bool, **flags: Any) -> None:
    """Run the model once, and print how it ended."""
    from ug_mesa.engines.outcome import RESULTS
    from ug_mesa.simulation import simulate

    run = simulate(**given(flags))
    for path, table in ((history, run.history), (agents, run.agents)):
        if path:
            with replacing(path) as file:
                table.to_csv(file, index=False)
    if as_json:
        print_json(run.summary)
        return
    for name, value in run.summary.items():
        if name in ("n", "kappa", "seed", *given(flags), *RESULTS):
            click.echo(f"{name:<18} {f'{value:.6g}' if isinstance(value, float) else value}")
