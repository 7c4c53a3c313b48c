"""What the paper derives with pencil and paper."""

from collections.abc import Iterator

import numpy as np

from ug_mesa import published, theory
from ug_mesa.paper import design
from ug_mesa.paper.experiments import Results
from ug_mesa.paper.statistics import exact, interval, mean_of, means_by_round
from ug_mesa.paper.verdicts import About, Below, Claim

LATE_ROUNDS = 50


def claims(results: Results) -> Iterator[Claim]:
    rng = np.random.default_rng(results.seed)
    for trait, best in zip(published.TRAITS, theory.best_first_strategy(), strict=True):
        stated = About(published.BEST_FIRST_STRATEGY[trait], unit=0)
        yield Claim(f"Best {trait} in the first round", stated, exact(best))
    yield Claim(
        "Kappa past which every strategy expects to lose in the first round",
        About(published.LOSING_KAPPA, unit=0),
        exact(theory.losing_kappa()),
    )
    yield Claim(
        "Kappa* past which half of all strategies expect to lose in the first round",
        About(published.CRITICAL_KAPPA, unit=1e-5),
        exact(theory.critical_kappa()),
    )

    wealth = {
        kappa: means_by_round(history, "mean_B", rng)
        for kappa, history in results.history.groupby("kappa")
    }
    cheap, dear = published.TABLE_1_KAPPAS
    yield Claim(
        f"Past 3/8 mean B falls at first: change in round 1, kappa {dear}",
        Below(),
        interval(wealth[dear][1] - wealth[dear][0]),
    )
    yield Claim(
        f"Past kappa* median B falls at first: change by round {design.EARLY_ROUNDS}, "
        f"kappa {design.EARLY_KAPPA}",
        Below(),
        interval(mean_of(results.early_medians - design.DEFAULT.initial_B, rng)),
    )
    for kappa in (cheap, published.COLLAPSE_KAPPA):
        gain = wealth[kappa][published.ROUNDS] - wealth[kappa][published.ROUNDS - LATE_ROUNDS]
        yield Claim(
            f"B gains 1/2 - kappa a round: gain in the last {LATE_ROUNDS} rounds, kappa {kappa}",
            About(float(theory.consensus_wealth(kappa, rounds=1))),
            interval(gain / LATE_ROUNDS),
        )
    yield Claim(
        "A population that demands more than it offers collapses: share of runs",
        About(1),
        interval(mean_of(results.stubborn["collapsed"], rng)),
    )
    yield Claim(
        f"Past 1/2 the population collapses: share of runs by round {design.COSTLY_ROUNDS}, "
        f"kappa {design.COSTLY_KAPPA}",
        About(1),
        interval(mean_of(results.costly["collapsed"], rng)),
    )
