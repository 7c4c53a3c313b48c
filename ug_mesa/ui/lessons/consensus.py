"""Lesson 3: copying the rich draws strategies together."""

from functools import partial

import solara

from ug_mesa.ui.charts import views as charts
from ug_mesa.ui.charts.chart import Chart
from ug_mesa.ui.charts.dashboard import headlines
from ug_mesa.ui.charts.live_run import LiveRun
from ug_mesa.ui.lessons.experiment import Experiment, use_experiment
from ug_mesa.ui.lessons.outline import PAGE, Finding, lesson_panel
from ug_mesa.ui.recipe import default
from ug_mesa.ui.widgets import Box, Text

MOST = 0.9  # of offers
ROUNDS_BEFORE_VERDICT = 30


@solara.component
def Page() -> None:
    make = partial(Experiment, "imitation_rate", default("imitation_rate"))
    experiment, redraw = use_experiment("consensus", make)
    (run,) = experiment.playback.runs
    with Box(PAGE, "main"):
        with lesson_panel(
            "consensus",
            "Nobody here works out the best strategy. After each round, players just shift their "
            "offer and demand a little towards those who are richer.",
        ):
            Text("Try it", "h2", "ug-heading")
            Text("Press Play and watch the dots gather. Then set the rate to 0.")
            experiment.field(redraw)
            Finding(_finding(run))
        with Box():
            experiment.toolbar(redraw, headlines(run, "Mean offer", "Accepted"))
            with Box("ug-charts ug-trio"):
                Chart(charts.plane(run))
                Chart(charts.strategies(run, experiment.playback.previous))
                Chart(charts.deals(run, experiment.playback.previous))


def _finding(run: LiveRun) -> str:
    trace = run.trace()
    start, now = 100 * trace["std_theta"][[0, -1]]
    if run.collapsed:
        return "This population died out. Try other players."
    if run.round < ROUNDS_BEFORE_VERDICT:
        return f"At the start there is no custom: offers have a spread of {start:.0f} points."
    spread = f"The spread of offers has gone from {start:.0f} points to {now:.0f}."
    agreed = trace["round"][trace["acceptance_rate"] >= MOST]
    if not len(agreed):
        return f"{spread} In no round yet have {MOST:.0%} of offers been accepted."
    return (
        f"{spread} Round {agreed[0]:.0f} was the first in which {MOST:.0%} were accepted: "
        "a custom has formed that nobody chose."
    )
