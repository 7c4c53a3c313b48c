"""Draw the figures of docs/extensions.md: python batch/draw_extensions.py RESULTS FIGURES

RESULTS holds the folders `structure`, `famine` and `mutation`, swept from the studies beside this
file. Bands are 95% confidence intervals of the mean, and collapsed runs are left out.
"""

import sys
from pathlib import Path

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ug_mesa import load_results
from ug_mesa.plots.style import BLUE, GREEN, GREY, PURPLE, VERMILION, save, styled

LOOKS = [(GREY, "--"), (BLUE, "-"), (VERMILION, "-"), (GREEN, "-."), (PURPLE, ":")]
KAPPA, OFFER = "Cost of living, κ", "Mean offer, θ"


def bands(axes: Axes, rows: pd.DataFrame, x: str, y: str, lines: str) -> None:
    for (name, group), (colour, dashes) in zip(
        rows.groupby(lines, sort=False), LOOKS, strict=False
    ):
        mean, margin = group.groupby(x)[y].mean(), 1.96 * group.groupby(x)[y].sem()
        axes.plot(mean.index, mean, dashes, color=colour, lw=1.8, label=str(name))
        axes.fill_between(mean.index, mean - margin, mean + margin, color=colour, alpha=0.2, lw=0)


def histories(folder: Path, *settings: str) -> pd.DataFrame:
    survived = load_results(folder).query("not collapsed")[["seed", *settings]]
    return survived.merge(load_results(folder, "history").drop(columns="kappa"), on="seed")


def structure(folder: Path) -> Figure:
    runs = load_results(folder).query("not collapsed").replace({"network": {"none": "well mixed"}})
    figure = Figure(figsize=(9, 7))
    panels = figure.subplots(2, 2, sharex=True, sharey=True).flat
    for axes, ((rounds, pairing), rows) in zip(
        panels, runs.groupby(["rounds", "pairing"]), strict=True
    ):
        bands(axes, rows, "kappa", "mean_theta", "network")
        axes.set(title=f"Round {rounds:,}, {pairing}", xlabel=KAPPA, ylabel=OFFER)
        axes.set_xticks(rows.kappa.unique())
        axes.label_outer()
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=5)
    return figure


def famine(folder: Path) -> Figure:
    rows = histories(folder, "kappa_schedule")
    began = rows.kappa_schedule.str.partition(":")[0]
    rows["famine"] = ("from round " + began).replace("from round none", "no famine")
    figure = Figure(figsize=(8.5, 4.2))
    axes = figure.subplots()
    bands(axes, rows, "round", "mean_theta", "famine")
    axes.set(title="Twenty rounds at κ = 0.6, in a life at κ = 0.1", xlabel="Round", ylabel=OFFER)
    figure.legend(loc="outside right center", title="Famine")
    return figure


def mutation(folder: Path) -> Figure:
    groups = histories(folder, "kappa", "mutation").groupby("kappa")
    figure = Figure(figsize=(11, 3.8))
    panels = figure.subplots(1, len(groups), sharey=True)
    for axes, (kappa, rows) in zip(panels, groups, strict=True):
        bands(axes, rows, "round", "std_theta", "mutation")
        axes.set(title=f"κ = {kappa:g}", xlabel="Round")
    panels[0].set_ylabel("Standard deviation of offers")
    panels[0].legend(title="Mutation")
    return figure


if __name__ == "__main__":
    results, figures = map(Path, sys.argv[1:])
    for draw in (structure, famine, mutation):
        with styled():
            save(draw(results / draw.__name__), figures / f"{draw.__name__}.png")
