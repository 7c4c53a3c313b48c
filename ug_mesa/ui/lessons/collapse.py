"""Lesson 5: past half the prize, no custom can pay for living."""

from functools import partial

import solara

from ug_mesa import published
from ug_mesa.ui.charts import marks
from ug_mesa.ui.charts import views as charts
from ug_mesa.ui.charts.chart import Chart
from ug_mesa.ui.charts.dashboard import collapse_story, headlines
from ug_mesa.ui.charts.live_run import LiveRun
from ug_mesa.ui.lessons.experiment import Experiment, many_runs, use_experiment
from ug_mesa.ui.lessons.outline import PAGE, Finding, lesson_panel
from ug_mesa.ui.recipe import default
from ug_mesa.ui.widgets import Box, Text

KAPPAS = tuple(step / 20 for step in range(6, 21))
BEST_INCOME = default("prize") / 2


@solara.component
def Page() -> None:
    experiment, redraw = use_experiment("collapse", partial(Experiment, "kappa", 0.45))
    (run,) = experiment.playback.runs
    with Box(PAGE, "main"):
        with lesson_panel(
            "collapse",
            f"Two players share a prize of {default('prize'):g}. So however well everyone gets "
            f"on, the average player earns at most {BEST_INCOME:g} a round.",
        ):
            Text("Try it", "h2", "ug-heading")
            Text("Press Play, then raise the cost of living. How much can a population bear?")
            experiment.field(redraw, stops=KAPPAS)
            Finding(_finding(run))
        with Box():
            experiment.toolbar(redraw, headlines(run, "Alive", "Mean wealth"))
            with Box("ug-charts ug-trio"):
                Chart(_risk(experiment.value))
                Chart(_wealth(run))
                Chart(charts.deaths(run, experiment.playback.previous))


def _collapsed_shares() -> dict[float, float]:
    return many_runs(KAPPAS).groupby("kappa")["collapsed"].mean().to_dict()


def _finding(run: LiveRun) -> str:
    kappa = run.model.kappa
    runs = published.REPLICATIONS
    risk = f"At this cost, {_collapsed_shares()[kappa] * runs:.0f} of {runs} populations died out."
    if run.collapsed:
        return f"{collapse_story(run)} {risk}"
    if kappa < BEST_INCOME:
        return f"Once players agree, they save {BEST_INCOME - kappa:.2f} a round. {risk}"
    return (
        "Nothing is left to save. A population can linger, since the debts of the dead die "
        f"with them, but one unlucky round can end it. {risk}"
    )


def _risk(kappa: float) -> marks.Spec:
    shares = _collapsed_shares()
    drawn = [
        marks.rule("x", BEST_INCOME, "muted", "best average income"),
        marks.line(list(shares), list(shares.values()), "lambda"),
        marks.dots(list(shares), list(shares.values()), "lambda"),
        marks.pin(kappa, shares[kappa], "your κ"),
    ]
    x = marks.axis(KAPPAS[0], KAPPAS[-1], "Cost of living, κ")
    y = marks.share_axis(f"Share of {published.REPLICATIONS} runs")
    return marks.chart("risk", f"Populations dead by round {published.ROUNDS}", x, y, drawn)


def _wealth(run: LiveRun) -> marks.Spec:
    trace = run.trace()
    drawn = [marks.line(trace["round"], trace["mean_B"], "B")]
    y = marks.axis(0, run.wealth_limit)
    return marks.chart("wealth", "Mean wealth", charts.time_axis(run), y, drawn)
