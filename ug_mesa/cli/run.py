"""`ug-mesa run`"""

from pathlib import Path
from typing import Any

import click

from ug_mesa.cli.options import OUTPUT_FILE, given, json_option, setting_options
from ug_mesa.cli.output import print_json, write_csv
from ug_mesa.parameters import RunOptions


@click.command("run")
@setting_options()
@setting_options(of=RunOptions)
@click.option("--history", type=OUTPUT_FILE, help="Write a row for each round to this CSV file.")
@click.option("--agents", type=OUTPUT_FILE, help="Write the final population to this CSV file.")
@json_option
def command(history: Path | None, agents: Path | None, as_json: bool, **flags: Any) -> None:
    """Run the model once, and print how it ended."""
    from ug_mesa.engines.outcome import RESULTS
    from ug_mesa.simulation import simulate

    run = simulate(**given(flags))
    write_csv(run.history, history)
    write_csv(run.agents, agents)
    if as_json:
        print_json(run.summary)
        return
    for name, value in run.summary.items():
        if name in ("n", "kappa", "seed", *given(flags), *RESULTS):
            click.echo(f"{name:<18} {f'{value:.6g}' if isinstance(value, float) else value}")
