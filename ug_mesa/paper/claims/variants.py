"""The paper's regressions on kappa, across its variants."""

from collections.abc import Iterator

import numpy as np

from ug_mesa import published
from ug_mesa.paper.analysis import pooled_line, regressions
from ug_mesa.paper.design import ALL, CONTINUOUS, DISCRETE, FAST_RATE, POOLS, VARIANTS
from ug_mesa.paper.experiments import Results
from ug_mesa.paper.statistics import Line, interval
from ug_mesa.paper.verdicts import About, Above, Below, Claim

WITHOUT_HALF = "Demands turn up again at kappa 1/2. Without that point it is {:.2g}."
FASTER = (
    "The paper's continuous variants imitate fast, at a rate that it does not give. "
    f"With Euler at a rate of {FAST_RATE} in place of ours it is {{:.2g}}."
)


def claims(results: Results) -> Iterator[Claim]:
    lines = regressions(results)
    for name in list(VARIANTS)[1:]:  # the first is among the headlines
        slope = interval(lines["theta", name].slope)
        yield Claim(f"Theta falls with kappa ({name}): slope", Below(), slope)
    text, line = f"Theta falls with kappa ({ALL})", lines["theta", ALL]
    yield from _trend(text, line, False, published.THETA_P)
    yield Claim(
        f"{text}: adjusted r^2", About(published.THETA_ADJUSTED_R2), interval(line.adjusted_r2)
    )

    discrete = [results.variants[name] for name in POOLS[DISCRETE]]
    below_half = [runs[runs["kappa"] < published.COLLAPSE_KAPPA] for runs in discrete]
    fast = [results.fast] * len(POOLS[CONTINUOUS])
    for pool, key, rises, why, other_runs in (
        (DISCRETE, "discrete", False, WITHOUT_HALF, below_half),
        (CONTINUOUS, "continuous", True, FASTER, fast),
        (ALL, "pooled", True, FASTER, discrete + fast),
    ):
        text = f"Lambda {'rises' if rises else 'falls'} with kappa ({pool})"
        ours, others = (
            _trend(text, line, rises, published.LAMBDA_P[key])
            for line in (lines["lambda", pool], pooled_line(other_runs, "lambda"))
        )
        for claim, other in zip(ours, others, strict=True):
            yield claim._replace(explanation=other._replace(text=why))


def _trend(text: str, line: Line, rises: bool, p: float) -> Iterator[Claim]:
    yield Claim(f"{text}: slope", Above() if rises else Below(), interval(line.slope))
    # A slope the other way is no evidence for the claim, however significant.
    support = np.where((line.slope > 0) == rises, line.p, 1)
    yield Claim(f"{text}: p", Below(p), interval(support))
