"""The arguments of the estimate and of the mean field, with their limits."""

from typing import Literal

from pydantic import Field

from ug_mesa import published
from ug_mesa.inputs.checked import Checked
from ug_mesa.parameters import SweepOptions

RESOLUTION = 32


class MeanFieldOptions(Checked):
    """How the mean field is solved."""

    rounds: int = Field(
        published.LANDSCAPE_ROUND, description="The round to look at.", ge=0, le=1000
    )
    resolution: int = Field(
        RESOLUTION, description="The mean field's cells along each strategy axis.", ge=8, le=128
    )


class EstimateOptions(MeanFieldOptions):
    """How the landscape is estimated."""

    density: Literal["empirical", "fitted", "mean-field"] = Field(
        "empirical", description="Where the densities of the others' strategies come from."
    )
    replications: int = SweepOptions.model_fields["replications"]  # type: ignore[assignment]
    seed: int = SweepOptions.model_fields["seed"]  # type: ignore[assignment]
    resamples: int = Field(0, description="Bootstrap samples of the runs.", ge=0, le=10_000)
