"""The paper's best-known numbers, which need only the runs of its main experiment."""

from collections.abc import Iterator

import pandas as pd

from ug_mesa import published
from ug_mesa.paper.analysis import crossing, cubic_fit, log_deaths, table_1, wealth_factor
from ug_mesa.paper.statistics import interval, mean_of, means_by_kappa, regress
from ug_mesa.paper.verdicts import About, Below, Claim


def claims(runs: pd.DataFrame) -> Iterator[Claim]:
    slope = regress(means_by_kappa(runs, "mean_theta")).slope
    yield Claim("Theta falls with kappa (Discrete): slope", Below(), interval(slope))
    for (kappa, trait), ends in table_1(runs).items():
        stated = published.TABLE_1_SIMULATED[kappa][trait]
        for end, value, draws in zip(("5%", "95%"), stated, ends, strict=True):
            text = f"Simulated {trait}, kappa {kappa}: {end} point"
            yield Claim(text, About(value), interval(draws))
    for trait, value in published.GRAND_MEAN.items():
        yield Claim(
            f"Grand mean of {trait}", About(value), interval(mean_of(runs[f"mean_{trait}"]))
        )
    yield Claim(
        "The wealth law: final B over 1/2 - kappa, by least squares",
        About(published.WEALTH_SLOPE, unit=10),
        interval(wealth_factor(runs)),
    )
    deaths = log_deaths(runs)
    for how, curve in (("between measured points", deaths), ("on the cubic", cubic_fit(deaths))):
        yield Claim(
            f"One death per capita comes near kappa*: crossing {how}",
            About(published.CRITICAL_KAPPA, unit=1e-5),
            interval(crossing(curve)),
        )
