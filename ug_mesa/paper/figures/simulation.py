"""Figures 1, 2, 3 and 5: the main experiment."""

import math
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from scipy.stats import gaussian_kde

from ug_mesa import published, theory
from ug_mesa.paper.analysis import crossing, cubic_fit, log_deaths
from ug_mesa.paper.experiments import Results
from ug_mesa.paper.figures.plate import KAPPA, Plate, band, letter, panels
from ug_mesa.paper.statistics import intervals
from ug_mesa.plots.style import BLUE, COLOURS, GREY, LABELS, VERMILION
from ug_mesa.published import TRAITS


def cost_of_living(results: Results) -> Plate:
    figure, axes = panels(1, 3, height=3.4)
    runs = results.main
    for panel, name in zip(axes, (*TRAITS, "B"), strict=True):
        _violins(panel, runs, name)
    for panel, trait in zip(axes, TRAITS, strict=False):
        ends = np.array([table[trait] for table in published.TABLE_1_SIMULATED.values()])
        x, label = np.array(published.TABLE_1_KAPPAS) + 0.013, "Paper's Table 1, 5–95%"
        half = np.ptp(ends, axis=1) / 2
        panel.errorbar(x, ends.mean(axis=1), half, fmt="none", color="k", capsize=2, label=label)
        panel.set_ylim(0, 0.7)
        panel.legend(loc="lower left" if trait == "theta" else "upper left")

    kappas = np.array(results.sizes.kappas)
    laws = {"consensus": theory.consensus_wealth(kappas), "delayed": theory.delayed_wealth(kappas)}
    axes[2].plot(kappas, laws["consensus"], "k:", label=f"{published.ROUNDS} (½ − κ)")
    axes[2].plot(kappas, laws["delayed"], "k--", lw=1, label=f"{published.WEALTH_SLOPE} (½ − κ)")
    axes[2].legend(handles=axes[2].lines[-2:])
    letter(axes)
    return Plate(
        "Offers, demands and wealth against the cost of living",
        f"The population's means after {published.ROUNDS} rounds, with {published.N} agents and "
        f"{results.sizes.replications} runs at each κ. A violin is their distribution over the "
        "runs that did not collapse. Table 1 is drawn just right of its κ.",
        figure,
        {
            "": runs[["kappa", "seed", "mean_theta", "mean_lambda", "mean_B"]],
            "-laws": pd.DataFrame({"kappa": kappas, **laws}),
        },
    )


def _violins(axes: Axes, runs: pd.DataFrame, name: str) -> None:
    groups, colour = runs.groupby("kappa")[f"mean_{name}"], COLOURS[name]
    means, low, high = groups.mean(), groups.quantile(0.05), groups.quantile(0.95)
    samples = [values for _, values in groups]
    violins: Any = axes.violinplot(samples, list(means.index), widths=0.04, showextrema=False)
    for body in violins["bodies"]:
        body.set(facecolor=colour, alpha=0.3)
    axes.vlines(means.index, low, high, color=colour, linewidth=1.2, label="Ours, 5–95%")
    axes.plot(means, "o", color=colour, markersize=3.5, label="Our mean")
    axes.set(xlabel=KAPPA, ylabel=LABELS[name], xlim=(0, 0.54))


def convergence(results: Results) -> Plate:
    figure, axes = panels(1, 3, height=3.3)
    colours = mpl.colormaps["viridis"](np.linspace(0.9, 0, len(published.CONVERGENCE_ROUNDS)))
    for panel, trait, column in zip(axes, TRAITS, ("theta", "lambda_"), strict=False):
        for colour, (round_, ranks) in zip(colours, results.ranks.groupby("round"), strict=True):
            panel.plot(ranks["rank"], ranks[column], color=colour, label=str(round_))
        panel.set(xlabel="Rank, from the lowest", ylabel=LABELS[trait], ylim=(0, 1))
    axes[0].legend(title="Round", ncols=2, columnspacing=0.8, handlelength=1.2, loc="upper left")
    spreads = results.spreads.groupby("round")[[f"std_{trait}" for trait in TRAITS]].mean()
    spreads = spreads.loc[: published.CONVERGENCE_ROUNDS[-1]]
    for trait, dashes in zip(TRAITS, ("-", "--"), strict=True):
        axes[2].semilogy(spreads[f"std_{trait}"], dashes, color=COLOURS[trait], label=LABELS[trait])
    axes[2].set(xlabel="Round", ylabel="Standard deviation among agents")
    axes[2].yaxis.set_major_formatter("{x:g}")
    axes[2].legend()
    letter(axes)
    return Plate(
        "Convergence of the strategies",
        f"The sorted offers (a) and demands (b) of {published.CONVERGENCE_N} agents at κ = "
        f"{published.CONVERGENCE_KAPPA}, averaged over {results.sizes.replications} runs. A "
        "diagonal is a uniform distribution, and a level line is a consensus. The late rounds lie "
        "on top of each other, so (c) gives the spread on a log scale.",
        figure,
        {"": results.ranks, "-spread": spreads.reset_index()},
    )


def joint_density(results: Results) -> Plate:
    groups, columns = results.main.groupby("kappa"), 5
    rows = math.ceil(len(groups) / columns)
    figure, axes = panels(rows, columns, height=0.7 + 1.75 * rows, sharex=True, sharey=True)
    theta, lambda_ = np.meshgrid(np.linspace(0.1, 0.65, 56), np.linspace(0, 0.55, 56))
    grid, tables = {"theta": theta.ravel(), "lambda_": lambda_.ravel()}, []
    levels = np.linspace(0.05, 1, 8)
    for panel, (kappa, runs) in zip(axes, groups, strict=False):
        finals = runs[["mean_theta", "mean_lambda"]].to_numpy().T
        if len(runs) > 2:
            density = gaussian_kde(finals)(list(grid.values()))
            tables.append(pd.DataFrame({"kappa": kappa, **grid, "density": density.round(3)}))
            height = density.reshape(theta.shape) / density.max()
            panel.contourf(theta, lambda_, height, levels, cmap="Blues", vmin=-0.2, vmax=1.4)
        panel.plot(*finals, "k.", markersize=1.2)
        panel.plot([0, 1], [0, 1], ":", color=GREY, linewidth=1)
        panel.set_title(f"κ = {kappa:g}")
        panel.set(xlim=theta[0, [0, -1]], ylim=lambda_[[0, -1], 0], aspect="equal")
    figure.supxlabel(LABELS["theta"], size="medium")
    figure.supylabel(LABELS["lambda"], size="medium")
    return Plate(
        "Where the populations end",
        "Each dot is the final mean strategy of one run, and the shading is their Gaussian kernel "
        "density, scaled to its peak. Above the dotted line, demands would exceed offers.",
        figure,
        {"": pd.concat(tables)},
    )


def deaths(results: Results) -> Plate:
    figure, [axes] = panels(1, 1, height=3.8)
    figure.set_figwidth(6)
    draws = log_deaths(results.main)
    points, cubic = intervals(draws), intervals(cubic_fit(draws))
    band(axes, cubic.index, cubic["ours"], cubic["low"], cubic["high"], BLUE, label="Cubic fit")
    axes.vlines(points.index, points["low"], points["high"], color="k", linewidth=1)
    axes.plot(points["ours"], "ko", markersize=4, label="Mean of the runs")
    axes.axhline(0, color=GREY, linewidth=0.8)
    critical, found = theory.critical_kappa(), crossing(draws)[0]
    axes.axvline(critical, color=VERMILION, linestyle="--", label=f"κ* = {critical:.5f}")
    label = f"One death per capita: κ = {found:.3f}"
    axes.plot(found, 0, "D", color=VERMILION, markerfacecolor="white", label=label)
    axes.set(xlabel=KAPPA, ylabel="log₁₀ deaths per capita")
    axes.legend(loc="upper left")
    return Plate(
        "Deaths",
        f"Deaths per capita in {published.ROUNDS} rounds, with 95% bootstrap intervals. The paper "
        "puts the crossing of zero near κ*, past which half of all strategies expect to lose in "
        "the first round. Ours is interpolated between the measured points.",
        figure,
        {
            "": points.rename(columns={"ours": "log10_deaths"}).reset_index(names="kappa"),
            "-cubic": cubic.rename(columns={"ours": "log10_deaths"}).reset_index(names="kappa"),
        },
    )
