"""The paper's regressions on kappa, across its variants."""

from collections.abc import Iterator

import numpy as np

from ug_mesa import published
from ug_mesa.paper.analysis import regressions
from ug_mesa.paper.design import POOL_NAMES, VARIANTS
from ug_mesa.paper.experiments import Results
from ug_mesa.paper.statistics import Line, interval
from ug_mesa.paper.verdicts import About, Above, Below, Claim

LAMBDA_RISES = {"discrete": False, "continuous": True, "pooled": True}


def claims(results: Results) -> Iterator[Claim]:
    lines = regressions(results)
    for name in VARIANTS:
        slope = interval(lines["theta", name].slope)
        yield Claim(f"Theta falls with kappa ({name}): slope", Below(), slope)
    everything = POOL_NAMES["pooled"]
    line = lines["theta", everything]
    yield from _trend("Theta", everything, line, False, published.THETA_P)
    yield Claim(
        f"Theta falls with kappa ({everything}): adjusted r^2",
        About(published.THETA_ADJUSTED_R2),
        interval(line.adjusted_r2),
    )
    for pool, name in POOL_NAMES.items():
        line = lines["lambda", name]
        yield from _trend("Lambda", name, line, LAMBDA_RISES[pool], published.LAMBDA_P[pool])


def _trend(trait: str, name: str, line: Line, rises: bool, p: float) -> Iterator[Claim]:
    text = f"{trait} {'rises' if rises else 'falls'} with kappa ({name})"
    yield Claim(f"{text}: slope", Above() if rises else Below(), interval(line.slope))
    # A slope the other way is no evidence for the claim, however significant.
    support = np.where((line.slope > 0) == rises, line.p, 1)
    yield Claim(f"{text}: p", Below(p), interval(support))
