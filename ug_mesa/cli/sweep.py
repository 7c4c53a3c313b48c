"""`ug-mesa sweep`"""

from contextlib import nullcontext
from typing import TYPE_CHECKING, Any

import click

from ug_mesa.cli.options import given, setting_options
from ug_mesa.cli.output import to_json
from ug_mesa.parameters import SweepOptions

if TYPE_CHECKING:
    from ug_mesa.sweeps.execute import Results

_OPTIONS = [name for name in SweepOptions.model_fields if name != "rounds"]
_SHOWN = ["mean_theta", "mean_lambda", "mean_B"]


@click.command("sweep")
@click.argument("study_file", required=False)
@setting_options(multiple=True)
@setting_options(["rounds"], of=SweepOptions, multiple=True)
@setting_options(_OPTIONS, of=SweepOptions)
@click.option(
    "--out",
    metavar="PATH",
    help="A result folder or a .csv file. The same command resumes a broken sweep.",
)
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
@click.option("--json", "as_json", is_flag=True, help="Print every run as JSON, not the summary.")
def command(
    study_file: str | None, out: str | None, scheduler: str | None, as_json: bool, **flags: Any
) -> None:
    """Run many settings many times, and print a summary.

    A setting is swept if it is given a list (0.1,0.4), a range (0.05:0.5:0.05) or its flag more
    than once. Flags override the TOML STUDY_FILE.
    """
    from ug_mesa.engines.runner import Runner
    from ug_mesa.sweeps.execute import executed
    from ug_mesa.sweeps.study import Study
    from ug_mesa.sweeps.study_file import one_or_many, read_study
    from ug_mesa.sweeps.workers import connect

    values = read_study(study_file) if study_file else {}
    for name, typed in given(flags).items():
        values[name] = typed if name in _OPTIONS else one_or_many(name, typed)
    options = SweepOptions.parse({name: values.pop(name) for name in _OPTIONS if name in values})
    grid = {name: value for name, value in values.items() if isinstance(value, list)}
    fixed = {name: value for name, value in values.items() if name not in grid}
    study = Study(grid, fixed, options, Runner(options.engine))
    with (
        connect(scheduler) if scheduler else nullcontext() as client,
        executed(study, out, client, progress=True) as results,
    ):
        if as_json:
            _print_runs(results)
        else:
            _print_summary(results, study.swept or ["kappa"])


def _print_runs(results: "Results") -> None:
    opening = "["
    for rows in results.pieces():
        for row in rows.to_dict("records"):
            click.echo(f"{opening}\n{to_json(row)}", nl=False)
            opening = ","
    click.echo("\n]")


def _print_summary(results: "Results", swept: list[str]) -> None:
    from ug_mesa.sweeps import summarize

    points = summarize(results.table([*swept, *_SHOWN, "collapsed"]), by=swept)
    shown = points[[*swept, "runs"]].assign(collapsed=points["collapse_rate"].map("{:.1%}".format))
    for name in _SHOWN:
        margin = points[f"{name}_high"] - points[name]
        shown[name] = [_mean_and_margin(*pair) for pair in zip(points[name], margin, strict=True)]
    click.echo(shown.to_string(index=False))
    click.echo("Means with 95% confidence intervals; collapsed runs are left out.", err=True)


def _mean_and_margin(mean: float, margin: float) -> str:
    return f"{mean:.3f} +/- {margin:.3f}".replace(" +/- nan", "").replace("nan", "-")
