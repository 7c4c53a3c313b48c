"""What a comparison finds. The report and the figure are made from this."""

from dataclasses import dataclass

import pandas as pd

from ug_mesa.humans.countries import Regression
from ug_mesa.humans.fitting import Fit
from ug_mesa.humans.noise import NoiseFit
from ug_mesa.humans.people import People


@dataclass(frozen=True, eq=False, repr=False)
class Findings:
    """People beside the model. All amounts are shares of the pie.

    Attributes:
        people: The answers, and how they were read.
        measures: A row per measure: `people` with its 95% interval (`low`, `high`), and `model`
            with the range of 95% of its runs (`model_low`, `model_high`).
        fits: The fit of kappa to each measure that can have one.
        model_kappa: The kappa at which the model is shown: the closest of the first fit.
        curves: The model's `mean`, `std`, `low` and `high` over runs, by fitted measure and kappa.
        distributions: The share of people and of agents at each offer and demand.
        rejection: The rejection rate by offer size; None if nobody responded.
        population: The people as agents, for the setting `population`; None if they cannot be.
        imitation: Where the model takes that population, by kappa and round.
        regression: For groups, their offers against the scaled proxy.
        noise_fit: With `fit="noise"`, kappa and noise fitted together.
    """

    people: People
    measures: pd.DataFrame
    fits: dict[str, Fit]
    model_kappa: float
    curves: pd.DataFrame
    distributions: pd.DataFrame
    rejection: pd.DataFrame | None
    population: pd.DataFrame | None
    imitation: pd.DataFrame | None
    regression: Regression | None
    noise_fit: NoiseFit | None = None
