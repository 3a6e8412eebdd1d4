"""The inputs and settings of the reserve analysis."""

from typing import Annotated, Self

import pydantic
from pydantic import Field

from lossmart.catalog.analysis import Analysis
from lossmart.catalog.setting_groups import MAX_BOOTSTRAP_DRAWS, GeneralSettings, OneOrMore, Year

_Lag = Annotated[int, Field(ge=0, le=100)]
_Bandwidth = Annotated[float, Field(ge=0.01, le=100)]


class ReserveSettings(GeneralSettings):
    min_revision_lag: _Lag = Field(
        description="The first lag (report year less accident year) in the regression."
    )
    max_revision_lag: _Lag = Field(description="The last lag in the regression.")
    min_accident_years: int = Field(
        ge=1, le=100, description="Accident years with a reserve that a regression needs."
    )
    min_residual_degrees: int = Field(
        ge=1,
        le=10_000,
        description="Observations with a reserve that a regression needs beyond its coefficients.",
    )
    kink_year: Year | None = Field(
        description="The kink of the piecewise specification. With none, least squares chooses it.",
    )
    bootstrap_draws: int = Field(
        ge=19, le=MAX_BOOTSTRAP_DRAWS, description="Wild bootstrap draws for each reserve test."
    )
    icm_scales: OneOrMore[Annotated[int, Field(ge=1, le=50)]] = Field(
        max_length=10, description="The values of c in the integrated conditional moment test."
    )
    min_variance_bandwidth: _Bandwidth = Field(
        description="The smallest bandwidth factor tried for the variance curve."
    )
    max_variance_bandwidth: _Bandwidth = Field(description="The largest factor tried.")
    variance_bandwidths: int = Field(
        ge=1, le=100, description="How many evenly spaced factors are tried."
    )
    variance_curve_points: int = Field(
        ge=2, le=1000, description="Points stored for each variance curve."
    )
    max_hindsight_lag: _Lag = Field(description="The last lag whose reserve hindsight judges.")
    outcome_lag: _Lag = Field(description="The lag at which incurred losses count as the outcome.")

    @pydantic.model_validator(mode="after")
    def _check_reserves(self) -> Self:
        self._refuse_disorder("min_revision_lag", "max_revision_lag")
        self._refuse_disorder("min_variance_bandwidth", "max_variance_bandwidth")
        if self.max_hindsight_lag >= self.outcome_lag:
            raise ValueError(
                f"max_hindsight_lag ({self.max_hindsight_lag}) must be below "
                f"outcome_lag ({self.outcome_lag})."
            )
        return self


DEFAULTS = ReserveSettings.defaults()

RESERVES = Analysis(
    name="reserves",
    position=1,
    inputs=("schedule_p",),
    needs=("schedule_p",),
    settings=ReserveSettings,
    skips_model="reserve_skips",
    exclusions_model="reserve_exclusions",
)
