"""A comparison as one figure."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from ug_mesa.humans.countries import draw_groups
from ug_mesa.humans.findings import Findings
from ug_mesa.humans.measures import TITLES
from ug_mesa.humans.noise import NoiseFit
from ug_mesa.humans.report import model_words, region_title, typeset
from ug_mesa.plots.style import BLUE, PURPLE, SKY, VERMILION, styled

PEOPLE = PURPLE
_COLOURS = {"offer": BLUE, "mean_offer": BLUE}
_LOW_LEGEND: dict[str, Any] = {"loc": "lower center", "ncols": 2}


@styled()
def comparison_figure(result: Findings) -> Figure:
    if result.people.shape == "groups":
        figure = Figure(figsize=(7.5, 5))
        draw_groups(axes := figure.subplots(), result.people, result.curves.loc["mean_offer"])
        axes.set_title("Offers against the cost of living")
        return figure
    panels: list[Callable[[Axes, Findings], None]] = [
        *(partial(_distribution, trait) for trait in result.people.choices),
        *([] if result.rejection is None else [_rejection]),
        *(partial(_fit, name) for name in result.fits),
        *([] if result.imitation is None else [_imitation]),
    ]
    count = len(panels) + bool(result.noise_fit)
    columns = 4 if count == 7 else min(count, 3)
    rows = -(-count // columns)
    figure = Figure(figsize=(4.3 * columns, 3.5 * rows + 0.3))
    for place, panel in enumerate(panels, 1):
        axes = figure.add_subplot(rows, columns, place)
        panel(axes, result)
        axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
        axes.legend(fontsize="small", **_LOW_LEGEND if panel is _imitation else {})
    if result.noise_fit:
        draw_region(figure.add_subplot(rows, columns, count), result.noise_fit)
    title = f"{len(result.people.rows):,} answers beside the model {model_words(result)}"
    figure.suptitle(title.replace("kappa", "κ ="), x=0.005, ha="left", fontweight="bold")
    return figure


def draw_region(axes: Axes, fit: NoiseFit) -> None:
    region = fit.region
    shaded = np.ma.masked_equal(region.to_numpy(float), 0)
    axes.pcolormesh(region.columns, region.index, shaded, cmap=ListedColormap([SKY]))
    axes.plot(fit.kappa, fit.noise, "o", color="black", clip_on=False, zorder=3)
    axes.annotate(
        "closest", (fit.kappa, fit.noise), (-7, -3), textcoords="offset points", ha="right"
    )
    axes.set(title=typeset(region_title(fit)), xlabel="Cost of living, κ", ylabel="Noise")


def _distribution(trait: str, axes: Axes, result: Findings) -> None:
    table, colour = result.distributions, _COLOURS.get(trait, VERMILION)
    width = 0.85 * table.index[1]
    axes.bar(table.index, table[f"{trait}_people"], width, color=PEOPLE, label="People")
    axes.plot(table[f"{trait}_model"], "o-", color=colour, markersize=3, label="Model, all runs")
    axes.set(title=f"{trait.title()}s", xlabel="Share of the pie", ylabel="Share of players")
    axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))


def _rejection(axes: Axes, result: Findings) -> None:
    assert result.rejection is not None
    table = result.rejection
    errors = [table["people"] - table["low"], table["high"] - table["people"]]
    axes.plot(table["offer"], table["model"], "o-", color=VERMILION, markersize=3, label="Model")
    axes.errorbar(
        table["offer"], table["people"], errors, fmt="o", color=PEOPLE, label="People, 95%"
    )
    axes.set(title="Rejection by offer size", xlabel="Offer", ylabel="Rejected", ylim=(-0.04, 1.04))
    axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))


def _fit(name: str, axes: Axes, result: Findings) -> None:
    curve, fit, people = result.curves.loc[name], result.fits[name], result.measures.loc[name]
    colour = _COLOURS.get(name, VERMILION)
    axes.plot(curve["mean"], color=colour, label="Model, 95% of runs")
    axes.fill_between(curve.index, curve["low"], curve["high"], color=colour, alpha=0.15, lw=0)
    axes.axhline(people["people"], color=PEOPLE, label="People, 95%")
    axes.axhspan(people["low"], people["high"], color=PEOPLE, alpha=0.2, lw=0)
    if fit.telling:
        kappas = np.array([fit.low, fit.closest, fit.high])
        axes.plot(
            kappas, [people["people"]] * 3, "o-", color="black", markevery=[1], label="Fit, 95%"
        )
    axes.set(title=f"{TITLES[name]}: {fit.headline}", xlabel="Cost of living, κ")
    axes.set_ylim(0, max(0.65, 1.2 * people["high"], 1.2 * curve["high"].max()))


def _imitation(axes: Axes, result: Findings) -> None:
    assert result.imitation is not None
    for (kappa, path), dashes in zip(result.imitation.groupby("kappa"), ("-", "--"), strict=True):
        for trait in ("offer", "demand"):
            colour = _COLOURS.get(trait, VERMILION)
            label = f"{trait.title()}, κ = {kappa:g}"
            axes.plot(path["round"], path[trait], dashes, color=colour, label=label)
            low, high = path[f"{trait}_low"], path[f"{trait}_high"]
            axes.fill_between(path["round"], low, high, color=colour, alpha=0.08, lw=0)
    axes.set(title="Where imitation takes these people", xlabel="Round")
    axes.set_ylim(0, max(0.65, axes.get_ylim()[1]))
