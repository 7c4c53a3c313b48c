"""Lesson 4: the same players under cheap and dear living."""

from functools import partial

import solara

from ug_mesa import published
from ug_mesa.ui.charts import marks
from ug_mesa.ui.charts import views as charts
from ug_mesa.ui.charts.chart import Chart
from ug_mesa.ui.charts.dashboard import show
from ug_mesa.ui.charts.live_run import LiveRun
from ug_mesa.ui.lessons.experiment import Experiment, many_runs, use_experiment
from ug_mesa.ui.lessons.outline import PAGE, Finding, lesson_panel
from ug_mesa.ui.widgets import Box, Text

CHEAP, DEAR = published.TABLE_1_KAPPAS
ROUNDS_BEFORE_VERDICT = 60


@solara.component
def Page() -> None:
    make = partial(Experiment, "kappa", DEAR, control=CHEAP)
    experiment, redraw = use_experiment("cost-of-living", make)
    dear, cheap = experiment.playback.runs
    with Box(PAGE, "main"):
        with lesson_panel(
            "cost-of-living",
            "Living costs something each round. Whoever runs out dies, and a rich player's child "
            f"takes the place. Two worlds start with the same players. In the cheap one, "
            f"the cost is {CHEAP:g} of the prize.",
        ):
            Text("Try it", "h2", "ug-heading")
            Text("Press Play. Which fall first, offers or demands?")
            dearer = [kappa for kappa in published.KAPPAS if kappa > CHEAP]
            experiment.field(redraw, label="Cost of living in the dear world, κ", stops=dearer)
            Finding(_finding(cheap, dear))
        with Box():
            numbers = {
                "Round": f"{experiment.playback.round:,}",
                "Cheap world offers": show(cheap.model.measures.mean_theta),
                "Dear world offers": show(dear.model.measures.mean_theta),
            }
            experiment.toolbar(redraw, numbers)
            with Box("ug-charts ug-banner"):
                Chart(_offers(cheap, dear))
                for name, run in (("Cheap", cheap), ("Dear", dear)):
                    title = f"{name} world, κ = {run.model.kappa:g}"
                    Chart(charts.plane(run) | {"name": name.lower(), "title": title})


def _finding(cheap: LiveRun, dear: LiveRun) -> str:
    if not dear.round:
        return "Watch the first rounds, when most deaths happen."
    if cheap.round < ROUNDS_BEFORE_VERDICT:
        died = [run.history()["deaths"].sum() for run in (cheap, dear)]
        return f"So far {died[0]:,} have died in the cheap world and {died[1]:,} in the dear one."
    runs = many_runs(published.KAPPAS)
    means = runs.groupby("kappa")["mean_theta"].mean()
    return (
        "Dear living soon kills those who refuse too much. With demands down, low offers pay, "
        f"and get copied. Over {published.REPLICATIONS} runs of each world, offers end at "
        f"{means[CHEAP]:.0%} in the cheap one and {means[dear.model.kappa]:.0%} in the dear one."
    )


def _offers(cheap: LiveRun, dear: LiveRun) -> marks.Spec:
    drawn = [charts.people()]
    for run, colour, label in ((cheap, "theta", "cheap world"), (dear, "ink", "dear world")):
        trace = run.trace()
        drawn.append(marks.line(trace["round"], trace["mean_theta"], colour, label))
        drawn.append(marks.line(trace["round"], trace["mean_lambda"], colour, style="dashed"))
    y = marks.share_axis("Share of the prize", high=0.7)
    return marks.chart(
        "offers", "Mean offer (solid) and demand (dashed)", charts.time_axis(cheap), y, drawn
    )
