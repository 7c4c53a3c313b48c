"""What the paper says of real people."""

from collections.abc import Iterator

import numpy as np
from scipy import stats

from ug_mesa import published
from ug_mesa.humans import People
from ug_mesa.humans.countries import regress_offers, scaled_proxy
from ug_mesa.paper.experiments import Results
from ug_mesa.paper.statistics import interval, mean_of, resample
from ug_mesa.paper.verdicts import About, Above, Below, Claim, Estimate

SIGNIFICANCE = 0.05


def claims(results: Results, countries: People | None) -> Iterator[Claim]:
    yield Claim(
        "The grand mean of theta agrees with people's mean offer",
        About(published.PEOPLE_MEAN_OFFER, unit=1e-4),
        interval(mean_of(results.main["mean_theta"])),
    )
    people, demand = published.PEOPLE_REJECTION_RATE, mean_of(results.main["mean_lambda"])
    yield Claim(
        "The grand mean of lambda agrees with people's rejection rate",
        About(people),
        interval(demand),
        Claim(
            f"The paper's own grand mean, {published.GRAND_MEAN['lambda']:.2f}, misses too: it "
            "accounts for {:.0%} of our gap.",
            Above(1 / 2),
            interval((published.GRAND_MEAN["lambda"] - people) / (demand - people)),
        ),
    )
    slope, p = _regression(countries) if countries else (None, None)
    yield Claim("Countries' offers fall with scaled GDP: slope", Below(), slope)
    yield Claim("That fall is not significant: p", Above(SIGNIFICANCE), p)


def _regression(countries: People) -> tuple[Estimate, Estimate]:
    """The slope and its p-value, with the countries resampled."""
    samples = resample(np.column_stack([scaled_proxy(countries), countries.rows["offer"]]))
    varied = [sample for sample in samples[1:] if np.ptp(sample, axis=0).all()]
    line = regress_offers(countries)
    draws = [(line.slope, line.p_value)]
    draws += [(fit.slope, fit.pvalue) for fit in (stats.linregress(*each.T) for each in varied)]
    slope, p = np.transpose(draws if varied else draws * 2)
    return interval(slope), interval(p)
