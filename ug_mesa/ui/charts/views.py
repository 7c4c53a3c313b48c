"""The charts of a live run."""

import numpy as np

from ug_mesa import published
from ug_mesa.plots.run import BINS
from ug_mesa.plots.style import LABELS
from ug_mesa.ui.charts import marks
from ug_mesa.ui.charts.live_run import LiveRun
from ug_mesa.ui.charts.marks import Spec

Trace = dict[str, np.ndarray]


MAX_KAPPA_MARKS = 30


def histograms(run: LiveRun) -> list[Spec]:
    titles = ("What players offer, θ", "The least they accept, λ", "Their wealth, B")
    axes = (marks.share_axis(), marks.share_axis(), marks.axis(0, run.wealth_limit))
    players = marks.axis(0, run.model.settings.n, "Players")
    charts = []
    for trait, title, x, values in zip(LABELS, titles, axes, run.model.distributions, strict=True):
        counts, edges = np.histogram(values, BINS, range=(0, x["high"]))
        charts.append(marks.chart(trait, title, x, players, [marks.bars(edges, counts, trait)]))
    return charts


def plane(run: LiveRun) -> Spec:
    theta, lambda_, B = run.model.distributions
    spread = np.ptp(B) if len(B) else 0
    wealth = (B - B.min()) / spread if spread else np.full(len(B), 0.5)
    drawn = [
        marks.line([0, 1], [0, 1], "muted", style="dashed"),
        marks.dots(theta, lambda_, shade=wealth, size=dot_size(run.model.settings.n)),
        marks.text(0.03, 0.95, "Demands more than it offers", "start"),
        marks.text(0.98, 0.05, "Offers more than it demands", "end"),
    ]
    x, y = marks.share_axis(LABELS["theta"]), marks.share_axis(LABELS["lambda"])
    ramp = marks.ramp("", "poorest", "richest")
    return marks.chart("plane", "A dot for each player", x, y, drawn, ramp=ramp)


def strategies(run: LiveRun, previous: Trace | None = None) -> Spec:
    now = run.trace()
    drawn = _faint(run, previous, mean_theta="theta", mean_lambda="lambda")
    for trait, label in (("theta", "offer"), ("lambda", "demand")):
        mean, spread = now[f"mean_{trait}"], now[f"std_{trait}"]
        drawn.append(marks.band(now["round"], mean - spread, mean + spread, trait))
        drawn.append(marks.line(now["round"], mean, trait, label))
    drawn += [people(), *kappa_marks(run, words=True)]
    if previous:
        drawn.append(marks.line([], [], "muted", "previous run", style="faint"))
    y = marks.share_axis("Share of the prize")
    return marks.chart(
        "strategies", "Offers and demands: mean and spread", time_axis(run), y, drawn
    )


def deals(run: LiveRun, previous: Trace | None = None) -> Spec:
    now = run.trace()
    drawn = _faint(run, previous, acceptance_rate="ink")
    drawn.append(marks.line(now["round"], now["acceptance_rate"], "ink"))
    if run.model.grid is not None:
        unpaired = now["unpaired_share"]
        drawn.append(marks.line(now["round"], unpaired, "people", "players unpaired"))
    drawn += kappa_marks(run)
    return marks.chart("deals", "Offers accepted", time_axis(run), marks.share_axis(), drawn)


def deaths(run: LiveRun, previous: Trace | None = None) -> Spec:
    now = run.trace()
    most = max(trace["deaths"].max() for trace in (now, previous or now))
    drawn = _faint(run, previous, deaths="ink")
    drawn += [marks.line(now["round"], now["deaths"], "ink"), *kappa_marks(run)]
    y = marks.axis(0, marks.round_up(max(most, 10)))
    return marks.chart("deaths", "Deaths in a round", time_axis(run), y, drawn)


def people() -> Spec:
    offer = published.PEOPLE_MEAN_OFFER
    return marks.rule("y", offer, "people", f"People offer {offer:.0%}")


def time_axis(run: LiveRun) -> Spec:
    return marks.axis(0, run.horizon, "Round")


def kappa_marks(run: LiveRun, words: bool = False) -> list[Spec]:
    latest = list(run.kappa_changes.items())[-MAX_KAPPA_MARKS:]
    return [
        marks.rule("x", when, "muted", f"κ → {kappa:g}" if words else "") for when, kappa in latest
    ]


def dot_size(count: int) -> float:
    return float(np.clip(30 / count**0.27, 3, 10).round(1))


def _faint(run: LiveRun, previous: Trace | None, **colours: str) -> list[Spec]:
    if previous is None:
        return []
    shown = previous["round"] <= run.horizon
    return [
        marks.line(previous["round"][shown], previous[column][shown], colour, style="faint")
        for column, colour in colours.items()
    ]
