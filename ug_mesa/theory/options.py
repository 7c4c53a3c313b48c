"""The limits on the arguments of the estimate and of the mean field."""

from typing import Literal

from pydantic import Field

from ug_mesa.inputs.checked import Checked

RESOLUTION = 32


class MeanFieldOptions(Checked):
    """How the mean field is solved."""

    rounds: int = Field(ge=0, le=1000)
    resolution: int = Field(ge=8, le=128)


class EstimateOptions(MeanFieldOptions):
    """How the landscape is estimated."""

    density: Literal["empirical", "fitted", "mean-field"]
    resamples: int = Field(ge=0, le=10_000)
