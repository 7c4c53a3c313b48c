"""Fit kappa and noise to half of Mei's people, and judge on the other half and on Heffner's.

python batch/fit_people.py MEI.csv HEFFNER.csv FIGURE.png

docs/human-data.md says where the two files come from.
"""

import sys
from dataclasses import replace

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from ug_mesa.engines.compiled import CompiledRun
from ug_mesa.engines.control import ControlRun
from ug_mesa.humans import People, compare, measures, noise, read_people, report
from ug_mesa.humans.ensemble import Ensemble, ensemble
from ug_mesa.humans.figure import PEOPLE, draw_region
from ug_mesa.plots.style import BLUE, GREY, ORANGE, save, styled

SEED, BATCHES, SPLITS = 0, 25, 20
LITTLE_NOISE = 0.03  # not fitted: about the least at which the start is soon forgotten
LOOKS = {"With noise": (BLUE, "-"), "Plain": (ORANGE, "-"), "Control": (GREY, "--")}


def halves(people: People, seed: int) -> tuple[People, People]:
    """Split at random by person, so that nobody is on both sides."""
    persons = people.rows["person"].unique()
    chosen = np.random.default_rng(seed).permutation(persons)[: len(persons) // 2]
    first = people.rows["person"].isin(chosen)
    return replace(people, rows=people.rows[first]), replace(people, rows=people.rows[~first])


def many_runs(kappa: float, size: float, kind: type[CompiledRun]) -> Ensemble:
    runs = noise.joined([noise.long_runs(kappa, size, 100 + i, kind) for i in range(BATCHES)])
    alive = len(runs.offers) // len(noise.SNAPSHOTS)
    means = (
        runs.demands.reshape(alive, -1).mean(axis=1),
        runs.offers.reshape(alive, -1).mean(axis=1),
    )
    error = max(np.std(mean, ddof=1) for mean in means) / np.sqrt(alive)
    print(
        f"{kind.__name__} at kappa {kappa}, noise {size}: {alive} of {BATCHES * noise.GRID_RUNS} "
        f"runs live; the standard error of its means is at most {error:.4f}"
    )
    return runs


@styled()
def draw(
    judges: People, heffner: People, models: dict[str, Ensemble], fit: noise.NoiseFit
) -> Figure:
    figure = Figure(figsize=(10, 7))
    offers, demands, rejections, region = figure.subplots(2, 2).flat
    for name, (colour, dashes) in LOOKS.items():
        shares = measures.distributions(judges, models[name])
        curve = measures.rejection_by_offer(heffner, models[name])
        offers.plot(shares["offer_model"], dashes, color=colour, label=name)
        demands.plot(shares["demand_model"], dashes, color=colour)
        rejections.plot(curve["offer"], curve["model"], dashes, color=colour)
    for axes, trait in ((offers, "offer"), (demands, "demand")):
        axes.bar(shares.index, shares[f"{trait}_people"], 0.042, color=PEOPLE, label="People")
        title = f"{trait.title()}s of the half that was not fitted"
        axes.set(title=title, xlabel="Share of the pie", ylabel="Share of players")
    errors = [curve["people"] - curve["low"], curve["high"] - curve["people"]]
    rejections.errorbar(curve["offer"], curve["people"], errors, fmt="o", color=PEOPLE)
    rejections.set(title="Heffner's people, never fitted", xlabel="Offer", ylabel="Rejected")
    for axes in (offers, demands, rejections):
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(PercentFormatter(1, decimals=0))
    offers.legend()
    draw_region(region, fit)
    return figure


def main(mei_file: str, heffner_file: str, figure_file: str) -> None:
    mei = read_people(mei_file, demand="accept", where={"Round": 1})
    heffner = read_people(heffner_file, kept="unfairness", rejected="choice")
    fitters, judges = halves(mei, SEED)
    result = compare(fitters, fit="noise", seed=SEED)
    fit = result.noise_fit
    print(f"Fitted to {len(fitters.rows):,} answers, judged on {len(judges.rows):,}.")
    print(*report.noise_words(fit), f"The plain model fits kappa {result.model_kappa}.", sep="\n")

    grid = [job() for job in noise.grid_jobs(SEED)]
    others = [noise.locate(halves(mei, seed)[0], grid)[:2] for seed in range(1, SPLITS + 1)]
    print(f"In {SPLITS} other splits, from {np.min(others, 0)} to {np.max(others, 0)}.")
    refit = noise.locate(fitters, [job() for job in noise.grid_jobs(SEED, ControlRun)])[:2]
    models = {
        "With noise": many_runs(fit.kappa, fit.noise, CompiledRun),
        "Plain": ensemble(result.model_kappa, SEED),
        "Control": many_runs(fit.kappa, fit.noise, ControlRun),
        "Control, refitted": many_runs(*refit, ControlRun),
        "Little noise": many_runs(result.model_kappa, LITTLE_NOISE, CompiledRun),
    }
    curves = {name: measures.rejection_by_offer(heffner, runs) for name, runs in models.items()}
    curve = curves["Plain"][["offer", "people", "low", "high"]].assign(
        **{name: table["model"] for name, table in curves.items()}
    )
    miss = curve[list(models)].sub(curve["people"], axis=0).abs().mean()
    tables = noise.side_by_side(judges, models), curve.set_index("offer"), pd.Series(miss)
    for title, table in zip(
        ("Mei", "Heffner", "Mean miss on Heffner's curve"), tables, strict=True
    ):
        print(f"\n{title}, in %\n{(100 * table).round(1).to_string()}")
    save(draw(judges, heffner, models, fit), figure_file)


if __name__ == "__main__":
    main(*sys.argv[1:])
