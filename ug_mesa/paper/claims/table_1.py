"""The estimate in the paper's Table 1, and the imitation rate that gives its simulations."""

from collections.abc import Iterator

import numpy as np

from ug_mesa import published
from ug_mesa.paper.analysis import TABLE_1_CELLS, misfits
from ug_mesa.paper.design import RULES
from ug_mesa.paper.experiments import Results
from ug_mesa.paper.statistics import exact, interval
from ug_mesa.paper.verdicts import About, Below, Claim


def claims(results: Results) -> Iterator[Claim]:
    best = interval(misfits(results)[RULES.newborn, RULES.pairing].idxmin(axis="columns"))
    yield Claim(
        "The imitation rate, epsilon: the one that fits Table 1 best",
        About(published.IMITATION_RATE, unit=0),
        best,
        Claim(
            f"The author's scripts step by {RULES.imitation_rate}, and the rates that fit best "
            f"are {best.low:g} to {best.high:g}.",
            About(RULES.imitation_rate, unit=0),
            best,
        ),
    )

    middles = {}
    for kappa, trait in TABLE_1_CELLS:
        landscape = results.landscapes[kappa, "empirical"]
        resampled = landscape.resampled[[f"{trait}_low", f"{trait}_high"]]
        ends = np.vstack([landscape.interval(trait), resampled])
        middles[kappa, trait] = ends.mean(axis=1)
        stated = published.TABLE_1_ESTIMATED[kappa][trait]
        fitted = results.landscapes.get((kappa, "fitted"))
        for side, end in enumerate(("lower", "upper")):
            paper = About(stated[side])
            why = Claim(
                "The paper fits densities to the runs. With fitted ones it is {:g}.",
                paper,
                None if fitted is None else exact(fitted.interval(trait)[side]),
            )
            text = f"Estimated {trait}, kappa {kappa}: {end} end"
            yield Claim(text, paper, interval(ends[:, side]), why)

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
