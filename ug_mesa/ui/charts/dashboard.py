"""Everything there is to see of one run: its buttons, numbers, story and charts."""

from collections.abc import Callable

import numpy as np
import solara

from ug_mesa import published
from ug_mesa.ui.charts import views as charts
from ug_mesa.ui.charts.chart import Chart
from ug_mesa.ui.charts.live_run import MAX_ROUNDS, LiveRun
from ug_mesa.ui.charts.network import network_chart
from ug_mesa.ui.charts.playback import Playback, Transport
from ug_mesa.ui.widgets import Box, Notice, Stats


def Dashboard(
    playback: Playback,
    redraw: Callable,
    on_reset: Callable[[], None] | None = None,
    alarm: str = "",
) -> solara.Element:
    (run,), previous = playback.runs, playback.previous
    networked = run.model.grid is not None
    specs = [
        charts.plane(run),
        charts.strategies(run, previous),
        *charts.histograms(run),
        charts.deals(run, previous),
        charts.deaths(run, previous),
        *([network_chart(run)] if networked else []),
    ]
    with Box() as stage:
        with Box("ug-row ug-spread"):
            Transport(playback, redraw, on_reset)
            Stats(headlines(run))
        Notice(alarm or story(run), alarm=bool(alarm) or run.collapsed)
        with Box("ug-charts ug-dashboard networked" if networked else "ug-charts ug-dashboard"):
            for spec in specs:
                Chart(spec)
    return stage


def headlines(run: LiveRun, *only: str) -> dict[str, str]:
    """The round, and all the other numbers or `only` these."""
    now = run.model.measures
    numbers = {
        "Round": f"{run.round:,}",
        "Alive": f"{now.population:,}",
        "Mean offer": show(now.mean_theta),
        "Mean demand": show(now.mean_lambda),
        "Accepted": show(now.acceptance_rate),
        "Mean wealth": show(now.mean_B, ",.1f"),
    }
    if run.model.grid is not None:
        numbers["Unpaired"] = show(now.unpaired_share)
    return {label: numbers[label] for label in ("Round", *(only or numbers))}


def show(value: float, form: str = ".0%") -> str:
    return "–" if np.isnan(value) else format(value, form)


def story(run: LiveRun) -> str:
    """What a newcomer needs to know about the run as it stands."""
    if run.collapsed:
        return collapse_story(run)
    if run.over:
        return f"The page stops at round {MAX_ROUNDS:,}. For a longer run, use Python."
    if run.round == published.ROUNDS:
        return f"The paper's runs end here, at round {run.round}. Press Play to go on."
    if run.model.kappa >= (best := run.model.settings.prize / 2):
        return (
            f"On the brink: players earn at most {best:g} a round on average, so nothing is saved. "
            "Chance decides whether they last: try other seeds."
        )
    if run.model.grid is not None:
        return (
            "Players meet and copy only their neighbours. One left unpaired earns nothing that "
            "round, which acts like a higher cost of living."
        )
    return ("" if run.round else "Press Play. ") + (
        "Each round, pairs split a prize if the offer meets the demand. Everyone pays to live, "
        "the penniless die, and the rest copy richer players."
    )


def collapse_story(run: LiveRun) -> str:
    kappa, best = run.model.measures.kappa, run.model.settings.prize / 2
    cause = (
        f"Even if every offer is accepted, players earn only {best:g} a round on average, "
        f"but living costs {kappa:g}."
        if kappa > best
        else f"Too few deals were struck to pay a cost of living of {kappa:g}."
    )
    return f"Collapse: the last players died in round {run.round:,}. {cause}"
