"""What the paper reports of its main experiment."""

from collections.abc import Iterator

import numpy as np

from ug_mesa import published, theory
from ug_mesa.paper.analysis import crossing, cubic_fit, log_deaths
from ug_mesa.paper.experiments import Results
from ug_mesa.paper.statistics import interval, means_by_kappa, means_by_round, regress, resample
from ug_mesa.paper.verdicts import About, Above, Below, Claim
from ug_mesa.published import TRAITS

# Our numbers for the paper's words.
MOST_GAMES = 0.9
CONVERGED = 0.01  # of the starting spread
STABLE = 0.25  # of theta's slope
RANGE = (0.01, 0.99)


def strategies(results: Results) -> Iterator[Claim]:
    rng, runs = np.random.default_rng(results.seed), results.main
    finals = {trait: resample(runs[f"mean_{trait}"], rng) for trait in TRAITS}
    for trait, draws in finals.items():
        stated = About(published.GRAND_MEAN[trait])
        yield Claim(f"Grand mean of {trait}", stated, interval(draws.mean(axis=1)))
        yield Claim(
            f"Standard error of the grand mean of {trait}, each run counting once",
            About(published.GRAND_MEAN_ERROR[trait], unit=1e-5),
            interval(draws.std(axis=1, ddof=1) / np.sqrt(len(runs))),
        )
    yield Claim(
        "Every society that survives shares, against Nash: lowest final theta of any run",
        Above(),
        interval(finals["theta"].min(axis=1)),
    )
    yield Claim(
        "Demands settle below offers: smallest final theta - lambda of any run",
        Above(),
        interval(resample(runs["mean_theta"] - runs["mean_lambda"], rng).min(axis=1)),
    )
    for share, end in zip(RANGE, published.LAMBDA_RANGE, strict=True):
        yield Claim(
            f"Range of the final lambda: its {share:.0%} point",
            About(end, unit=0.1),
            interval(np.quantile(finals["lambda"], share, axis=1)),
        )
    both = resample(runs[["mean_theta", "mean_lambda"]], rng).std(axis=1)
    yield Claim(
        "Offers vary less than demands, as it asks of any model: ratio of s.d. over all runs",
        Below(1),
        interval(both[:, 0] / both[:, 1]),
    )
    offer, demand = (regress(means_by_kappa(runs, f"mean_{name}", rng)).slope for name in TRAITS)
    yield Claim(
        "Lambda is stable across kappa: size of its slope over theta's",
        Below(STABLE),
        interval(np.abs(demand / offer)),
    )
    last = published.CONVERGENCE_ROUNDS[-1]
    for trait in TRAITS:
        spread = means_by_round(results.spreads, f"std_{trait}", rng)
        yield Claim(
            f"Agents converge on one {trait}: spread in round {last} over that in round 0",
            Below(CONVERGED),
            interval(spread[last] / spread[0]),
        )


def wealth_and_death(results: Results) -> Iterator[Claim]:
    rng, kappa = np.random.default_rng(results.seed), published.TABLE_1_KAPPAS[0]
    history = results.history[results.history["kappa"] == kappa]
    accepted = means_by_round(history, "acceptance_rate", rng)
    yield Claim(
        f"Rounds until most games succeed: {MOST_GAMES:.0%} over all runs, kappa {kappa}",
        About(published.ROUNDS_TO_AGREE, unit=10),
        interval(crossing(accepted, MOST_GAMES)),
    )
    yield Claim(
        f"Share of games that succeed in the first {published.ROUNDS_TO_AGREE} rounds, "
        f"kappa {kappa} (the paper assumes it)",
        About(published.EARLY_ACCEPTANCE, unit=0.1),
        interval(accepted.loc[:, 1 : published.ROUNDS_TO_AGREE].mean(axis=1)),
    )

    wealth = means_by_kappa(results.main, "mean_B", rng)
    yield Claim("Final B falls with kappa: slope", Below(), interval(regress(wealth).slope))
    gain = theory.consensus_wealth(wealth.columns, rounds=1)
    factor = interval(wealth.to_numpy() @ gain / (gain @ gain))
    fitted = "final B over 1/2 - kappa, by least squares"
    yield Claim(f"The wealth law: {fitted}", About(published.WEALTH_SLOPE, unit=10), factor)
    yield Claim(f"(1/2 - kappa) t is too high: {fitted}", Below(published.ROUNDS), factor)

    deaths = log_deaths(results)
    yield Claim("Deaths rise with kappa: slope of log10", Above(), interval(regress(deaths).slope))
    steps = np.diff(deaths)
    yield Claim(
        "Deaths jump at kappa 1/2: last rise of log10 over the one before",
        Above(1),
        interval(steps[:, -1] / steps[:, -2]),
    )
    for how, curve in {
        "between measured points": deaths,
        "on the cubic": cubic_fit(deaths),
    }.items():
        yield Claim(
            f"One death per capita comes near kappa*: crossing {how}",
            About(published.CRITICAL_KAPPA, unit=1e-5),
            interval(crossing(curve)),
        )
