"""The charts of a live run, and scenes made of them."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ug_mesa import published
from ug_mesa.ui.charts import marks
from ug_mesa.ui.charts.live_run import LiveRun
from ug_mesa.ui.charts.marks import Spec

TITLES = {
    "theta": "What players offer, θ",
    "lambda": "The least they accept, λ",
    "B": "Their wealth, B",
}
OFFER, DEMAND = "Offer, θ", "Demand, λ"
STATS = {
    "Round": ("round", "count"),
    "Alive": ("population", "count"),
    "Mean offer": ("mean_theta", "share"),
    "Mean demand": ("mean_lambda", "share"),
    "Accepted": ("acceptance_rate", "share"),
    "Mean wealth": ("mean_B", "amount"),
    "Unpaired": ("unpaired_share", "share"),
}


def scene(
    stats: Iterable[Spec],
    groups: Mapping[str, list[Spec]],
    stop: int = published.ROUNDS,
    speed: str = "Normal",
) -> Spec:
    """Headline numbers, and groups of charts by their class in style.css. Play pauses at `stop`."""
    filled = [{"look": look, "charts": charts} for look, charts in groups.items() if charts]
    return {"stats": [stat("Round"), *stats], "groups": filled, "stop": stop, "speed": speed}


def two_worlds(worlds: Mapping[str, tuple[LiveRun, int]], **pace: Any) -> Spec:
    """The means of two runs above a plane for each. `worlds` has each run and its number."""
    drawn, planes, stats = [people()], [], []
    for (name, (run, number)), colour in zip(worlds.items(), ("theta", "ink"), strict=True):
        drawn.append(marks.history("mean_theta", colour, name.lower(), run=number))
        drawn.append(marks.history("mean_lambda", colour, run=number, style="dashed"))
        planes.append(plane(run, number) | {"name": name.split()[0].lower(), "title": name})
        stats.append(stat("Mean offer", f"{name} offers", number))
    y = marks.share_axis("Share of the prize", high=0.7)
    title = "Mean offer (solid) and demand (dashed)"
    means = marks.chart("offers", title, marks.time_axis(), y, drawn)
    return scene(stats, {"ug-banner": [means, *planes]}, **pace)


def stat(name: str, label: str = "", run: int = 0) -> Spec:
    column, form = STATS[name]
    return {"label": label or name, "column": column, "format": form, "run": run}


def histograms(run: LiveRun) -> list[Spec]:
    charts: list[Spec] = []
    for trait, (low, high) in run.traits.items():
        x = marks.axis(low, high, percent=trait in ("theta", "lambda"))
        y = marks.fitted_axis(1, "" if charts else "Players", whole=True)
        bars = marks.histogram(trait, trait if trait in TITLES else "own", bins_for(run))
        charts.append(marks.chart(trait, TITLES.get(trait, in_words(trait)), x, y, [bars]))
    return charts


def plane(run: LiveRun, number: int = 0) -> Spec:
    drawn = [
        marks.band([0, 1], [0, 1], [1, 1], "faint", "demands more than it offers"),
        marks.players(dot_size(run.recipe.settings.n), number),
    ]
    x, y = marks.share_axis(OFFER), marks.share_axis(DEMAND)
    ramp = marks.ramp("", "poor", "rich")
    return marks.chart("plane", "A dot for each player", x, y, drawn, ramp=ramp)


def strategies(run: LiveRun) -> Spec:
    if run.in_communities:
        title = "Each community's means"
        drawn = [
            marks.history("theta 1", "theta", "offer"),
            marks.history("lambda 1", "lambda", "demand"),
            marks.history("theta 2", "theta", style="dashed"),
            marks.history("lambda 2", "lambda", style="dashed"),
        ]
    else:
        title = "Mean and spread"
        drawn = [
            marks.history("mean_theta", "theta", "offer", spread="std_theta"),
            marks.history("mean_lambda", "lambda", "demand", spread="std_lambda"),
            marks.previous("mean_theta", "theta", "previous run"),
            marks.previous("mean_lambda", "lambda"),
            people(),
        ]
    y = marks.share_axis("Share of the prize")
    return marks.chart("strategies", title, marks.time_axis(), y, [*drawn, marks.changes(True)])


def deals(run: LiveRun) -> Spec:
    chart = line("acceptance_rate", "Offers accepted", marks.share_axis())
    if run.model.grid is not None:
        chart["marks"].append(marks.history("unpaired_share", "people", "unpaired"))
    return chart


def deaths() -> Spec:
    return line("deaths", "Deaths in a round", marks.fitted_axis(5, whole=True))


def own_lines(run: LiveRun) -> list[Spec]:
    """One for the mean of each of the user's own traits, and one for each reporter."""
    spreads = {f"std_{trait}" for trait in run.traits}
    names = [name for name in run.own_measures if name not in spreads]
    return [line(name, in_words(name), marks.fitted_axis(), "own") for name in names]


def line(column: str, title: str, y: Spec, colour: str = "ink") -> Spec:
    drawn = [marks.previous(column, colour), marks.history(column, colour), marks.changes()]
    return marks.chart(column, title, marks.time_axis() | {"label": ""}, y, drawn)


def people() -> Spec:
    """Named in the legend, since words beside it would lie on the players' own line."""
    return marks.rule("y", published.PEOPLE_MEAN_OFFER, "people") | {"label": "people's offer"}


def bins_for(run: LiveRun) -> int:
    return 20 if run.recipe.settings.n < 500 else 40


def dot_size(count: int) -> float:
    return float(np.clip(30 / count**0.27, 3, 10).round(1))


def in_words(name: str) -> str:
    words = name.replace("_", " ").strip()
    return words if len(words) < 3 else words[0].upper() + words[1:]
