"""Figures of one run."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ug_mesa import published
from ug_mesa.plots.style import COLOURS, GREY, LABELS, PURPLE, styled
from ug_mesa.simulation import Run

BINS = 20


@styled()
def plot_run(run: Run) -> Figure:
    """The course of a run from `simulate`, above histograms of its last population."""
    history, agents = run.history, run.agents
    figure = Figure(figsize=(11, 6.2))
    (strategies, deals, deaths), below = figure.subplots(2, 3)

    rounds = history["round"]
    for trait in ("theta", "lambda"):
        mean, spread, colour = history[f"mean_{trait}"], history[f"std_{trait}"], COLOURS[trait]
        strategies.fill_between(rounds, mean - spread, mean + spread, fc=colour, alpha=0.15)
        strategies.plot(rounds, mean, color=colour, label=LABELS[trait])
    strategies.axhline(published.PEOPLE_MEAN_OFFER, c=PURPLE, ls="--", lw=1, label="People's offer")
    strategies.set(title="Means, ± 1 s.d.", ylabel="Share of the prize", ylim=(0, 1))
    deals.plot(rounds, history["acceptance_rate"], color=GREY)
    deals.set(title="Offers accepted", ylabel="Share of offers", ylim=(0, 1.02))
    deaths.plot(rounds, history["deaths"], color=GREY)
    deaths.set(title="Deaths in a round", ylabel="Players", ylim=(0, None))
    for axes in (strategies, deals, deaths):
        axes.set(xlabel="Round", xlim=(0, max(rounds.iloc[-1], 1)))
        for i, when in enumerate(rounds[history["kappa"].diff().fillna(0) != 0]):
            axes.axvline(when, color=GREY, ls=":", lw=1, label=None if i else "κ changes")
    strategies.legend(loc="upper right", frameon=True, edgecolor="none", fontsize="small")

    for axes, trait, column in zip(below, COLOURS, ("theta", "lambda_", "B"), strict=True):
        draw_histogram(axes, trait, agents[column].to_numpy())
    below[0].set_title(f"The {len(agents):,} players alive in round {rounds.iloc[-1]:,}")
    return figure


def draw_histogram(axes: Axes, trait: str, values: np.ndarray) -> None:
    """`trait` is "theta", "lambda" or "B"."""
    top = max(1.05 * values.max(initial=0), 1) if trait == "B" else 1
    axes.hist(values, BINS, range=(0, top), color=COLOURS[trait], rwidth=0.92)
    axes.set(xlabel=LABELS[trait], ylabel="Players", xlim=(0, top), ylim=(0, None))
    axes.yaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
