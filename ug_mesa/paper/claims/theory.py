"""What the paper derives with pencil and paper."""

from collections.abc import Iterator

import pandas as pd

from ug_mesa import published, theory
from ug_mesa.paper import design
from ug_mesa.paper.experiments import Results
from ug_mesa.paper.statistics import exact, interval, mean_of, means_by_round
from ug_mesa.paper.verdicts import About, Above, Below, Claim

LATE_ROUNDS = 50


def claims(results: Results) -> Iterator[Claim]:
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
        kappa: means_by_round(history, "mean_B")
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
        interval(mean_of(results.early_medians - design.RULES.initial_B)),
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
        interval(mean_of(results.stubborn["collapsed"])),
    )
    yield Claim(
        f"Past 1/2 the population collapses: share of runs by round {design.COSTLY_ROUNDS}, "
        f"kappa {design.COSTLY_KAPPA}",
        About(1),
        interval(mean_of(results.costly["collapsed"])),
        Claim(
            "The debts of the dead die with them. In the runs that last, they come to {:.2f} an "
            "agent a round, which covers the shortfall of kappa - 1/2.",
            Above(design.COSTLY_KAPPA - published.COLLAPSE_KAPPA),
            interval(mean_of(_debts_forgiven(results.costly_history))),
        ),
    )


def _debts_forgiven(history: pd.DataFrame) -> pd.Series:
    """For each run, the change of mean B in a round that games and costs do not account for."""
    change = history.groupby("seed")["mean_B"].diff()
    forgiven = change - (history["acceptance_rate"] / 2 - history["kappa"])
    return forgiven.groupby(history["seed"]).mean()
