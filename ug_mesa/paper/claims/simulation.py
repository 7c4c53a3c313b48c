"""What the paper reports of its main experiment."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ug_mesa import published
from ug_mesa.paper.analysis import crossing, log_deaths, wealth_factor
from ug_mesa.paper.design import LATE_ROUND
from ug_mesa.paper.experiments import Results
from ug_mesa.paper.statistics import interval, means_by_kappa, means_by_round, regress, resample
from ug_mesa.paper.verdicts import About, Above, Below, Claim, Estimate
from ug_mesa.published import TRAITS

# Our numbers for the paper's words.
MOST_GAMES = 0.9
CONVERGED = 0.01  # of the starting spread
STABLE = 0.25  # of theta's slope
RANGE = (0.01, 0.99)
SAME_SIZE = 3  # within this factor


def strategies(results: Results) -> Iterator[Claim]:
    runs = results.main
    finals = {trait: resample(runs[f"mean_{trait}"]) for trait in TRAITS}
    for trait, draws in finals.items():
        stated = published.GRAND_MEAN_ERROR[trait]
        error = draws.std(axis=1, ddof=1) / np.sqrt(len(runs))
        by_agent = error / np.sqrt(published.N)
        yield Claim(
            f"Standard error of the grand mean of {trait}, each run counting once",
            About(stated, unit=1e-5),
            interval(error),
            Claim(
                f"Counting every agent as a sample gives {by_agent[0]:.5f}, of the paper's size. "
                "But the agents of a run agree, so they are one sample.",
                Below(SAME_SIZE),
                interval(np.maximum(stated / by_agent, by_agent / stated)),
            ),
        )
    yield Claim(
        "Every society that survives shares, against Nash: lowest final theta of any run",
        Above(),
        interval(finals["theta"].min(axis=1)),
    )
    yield Claim(
        "Demands settle below offers: smallest final theta - lambda of any run",
        Above(),
        interval(resample(runs["mean_theta"] - runs["mean_lambda"]).min(axis=1)),
    )
    for share, end in zip(RANGE, published.LAMBDA_RANGE, strict=True):
        yield Claim(
            f"Range of the final lambda: its {share:.0%} point",
            About(end, unit=0.1),
            interval(np.quantile(finals["lambda"], share, axis=1)),
            Claim(
                f"The {share:.0%} point is our reading of 'range'. The furthest run is {{:.2f}}.",
                About(end, unit=0.1),
                interval(np.quantile(finals["lambda"], round(share), axis=1)),
            ),
        )
    strategies = runs[["mean_theta", "mean_lambda"]]
    yield Claim(
        "Offers vary less than demands, as it asks of any model: ratio of s.d. over all runs",
        Below(1),
        _ratio_of_spreads(strategies),
        Claim(
            "Kappa moves offers, and hardly demands. At one kappa the ratio is {:.2f}.",
            Below(1),
            _ratio_of_spreads(strategies - strategies.groupby(runs["kappa"]).transform("mean")),
        ),
    )
    offer, demand = (regress(means_by_kappa(runs, f"mean_{name}")).slope for name in TRAITS)
    yield Claim(
        "Lambda is stable across kappa: size of its slope over theta's",
        Below(STABLE),
        interval(np.abs(demand / offer)),
    )
    last = published.CONVERGENCE_ROUNDS[-1]
    for trait in TRAITS:
        spread = means_by_round(results.spreads, f"std_{trait}")
        yield Claim(
            f"Agents converge on one {trait}: spread in round {last} over that in round 0",
            Below(CONVERGED),
            interval(spread[last] / spread[0]),
            Claim(
                "The bound is ours, and a small step takes longer to meet it: by round "
                f"{LATE_ROUND} the ratio is {{:.4f}}.",
                Below(CONVERGED),
                interval(spread[LATE_ROUND] / spread[0]),
            ),
        )


def _ratio_of_spreads(pairs: pd.DataFrame) -> Estimate:
    first, second = resample(pairs).std(axis=1).T
    return interval(first / second)


def wealth_and_death(results: Results) -> Iterator[Claim]:
    kappa = published.TABLE_1_KAPPAS[0]
    history = results.history[results.history["kappa"] == kappa]
    accepted = means_by_round(history, "acceptance_rate")
    yield Claim(
        f"Rounds until most games succeed: {MOST_GAMES:.0%} over all runs, kappa {kappa}",
        About(published.ROUNDS_TO_AGREE, unit=10),
        interval(crossing(accepted, MOST_GAMES)),
        Claim(
            f"{MOST_GAMES:.0%} is our reading of 'most'. In round {published.ROUNDS_TO_AGREE}, "
            "{:.0%} of games succeed.",
            Above(1 / 2),
            interval(accepted[published.ROUNDS_TO_AGREE]),
        ),
    )
    yield Claim(
        f"Share of games that succeed in the first {published.ROUNDS_TO_AGREE} rounds, "
        f"kappa {kappa} (the paper assumes it)",
        About(published.EARLY_ACCEPTANCE, unit=0.1),
        interval(accepted.loc[:, 1 : published.ROUNDS_TO_AGREE].mean(axis=1)),
        Claim(
            "That is the share in round 1, {:.2f}. It rises as strategies draw together.",
            About(published.EARLY_ACCEPTANCE, unit=0.1),
            interval(accepted[1]),
        ),
    )

    wealth = means_by_kappa(results.main, "mean_B")
    yield Claim("Final B falls with kappa: slope", Below(), interval(regress(wealth).slope))
    yield Claim(
        "(1/2 - kappa) t is too high: final B over 1/2 - kappa, by least squares",
        Below(published.ROUNDS),
        interval(wealth_factor(results.main)),
    )

    deaths = log_deaths(results.main)
    yield Claim("Deaths rise with kappa: slope of log10", Above(), interval(regress(deaths).slope))
    steps = np.diff(deaths)
    yield Claim(
        "Deaths jump at kappa 1/2: last rise of log10 over the one before",
        Above(1),
        interval(steps[:, -1] / steps[:, -2]),
    )
