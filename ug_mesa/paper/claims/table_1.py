"""The paper's Table 1, and the imitation rate that gives it."""

from collections.abc import Iterator

import numpy as np

from ug_mesa import published
from ug_mesa.paper.analysis import TABLE_1_CELLS, misfits, table_1
from ug_mesa.paper.design import DEFAULT
from ug_mesa.paper.experiments import Results
from ug_mesa.paper.statistics import RESAMPLES, interval
from ug_mesa.paper.verdicts import About, Below, Claim


def claims(results: Results) -> Iterator[Claim]:
    errors = misfits(results)[DEFAULT.newborn, DEFAULT.pairing]
    yield Claim(
        "The imitation rate, epsilon: the one that fits Table 1 best",
        About(published.IMITATION_RATE, unit=0),
        interval(errors.idxmin(axis="columns")),
    )
    simulated = table_1(results.main, np.random.default_rng(results.seed), RESAMPLES)
    for kappa, trait in TABLE_1_CELLS:
        stated = published.TABLE_1_SIMULATED[kappa][trait]
        for end, value, draws in zip(("5%", "95%"), stated, simulated[kappa, trait], strict=True):
            text = f"Simulated {trait}, kappa {kappa}: {end} point"
            yield Claim(text, About(value, fitted=True), interval(draws))

    middles = {}
    for kappa, trait in TABLE_1_CELLS:
        landscape = results.landscapes[kappa, "empirical"]
        resampled = landscape.resampled[[f"{trait}_low", f"{trait}_high"]]
        ends = np.vstack([landscape.interval(trait), resampled])
        middles[kappa, trait] = ends.mean(axis=1)
        stated = published.TABLE_1_ESTIMATED[kappa][trait]
        for end, value, draws in zip(("lower", "upper"), stated, ends.T, strict=True):
            text = f"Estimated {trait}, kappa {kappa}: {end} end"
            yield Claim(text, About(value), interval(draws))

    cheap, dear = published.TABLE_1_KAPPAS
    offer, demand = (middles[dear, name] - middles[cheap, name] for name in ("theta", "lambda"))
    yield Claim(
        f"The estimate explains the fall of theta: shift of its middle, kappa {cheap} to {dear}",
        Below(),
        interval(offer),
    )
    yield Claim(
        "The estimate keeps lambda steadier: size of its shift over theta's",
        Below(1),
        interval(np.abs(demand / offer)),
    )
