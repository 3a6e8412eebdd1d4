"""The inputs and settings of the reserve analysis."""

import re
from contextlib import suppress
from datetime import date
from typing import Annotated, Any, Literal, Self

import pydantic
from pydantic import Field

from lossmart.catalog.analysis import Analysis
from lossmart.catalog.setting_groups import MAX_BOOTSTRAP_DRAWS, GeneralSettings, OneOrMore, Year

_Lag = Annotated[int, Field(ge=0, le=100)]
_Bandwidth = Annotated[float, Field(ge=0.01, le=100)]
_Grain = Literal["year", "half", "quarter", "month"]
_TAILS = ("auto", "exponential", "inverse_power", "none")


class ReserveSettings(GeneralSettings):
    valuation_date: str | None = Field(
        description="The date at which reserves are estimated, such as `2023-12-31`, or a year for "
        "its end. With none, each triangle's latest. The demo's is the end of 2007."
    )
    origin_grain: _Grain = Field(
        description="The origin periods of a loss run's triangles: `year`, `half`, `quarter` or "
        "`month`."
    )
    development_grain: _Grain = Field(description="The periods between their valuations, likewise.")
    loss_run_date: str | None = Field(
        description="The date up to which a loss run holds every transaction, such as "
        "`2023-12-31`. Later rows are left out. With none, the end of the last row's month."
    )
    backtest_valuations: int = Field(
        ge=0, le=100, description="How many earlier valuations of each triangle are backtested."
    )
    tail: str = Field(
        description="Development past a triangle's last age: `auto`, `exponential`, "
        "`inverse_power`, `none`, or a factor such as `1.05`."
    )
    incurred_includes_ibnr: bool | None = Field(
        description="Whether `incurred_loss` holds bulk and IBNR reserves, or case reserves alone. "
        "With none, Schedule P's does, and so does one that differs from paid plus `case_reserve`."
    )
    link_average: Literal["volume", "simple", "medial", "geometric", "regression"] = Field(
        description="The average of link ratios that gives each development factor."
    )
    latest_links: int | None = Field(
        ge=1, le=1000, description="How many of the latest links it takes. With none, all."
    )
    reserve_simulations: int = Field(
        ge=99, le=MAX_BOOTSTRAP_DRAWS, description="Draws of the over-dispersed Poisson bootstrap."
    )
    max_factor_leverage: float = Field(
        ge=1,
        description="A reserve is unreliable if a factor is applied to an origin with over this "
        "many times the losses that it was measured on.",
    )
    max_development_factor: float = Field(
        ge=1, description="So is a chain ladder that multiplies an origin's losses by more."
    )
    max_loss_ratio: float = Field(
        gt=0, description="So is a reserve whose ultimate losses are a larger multiple of premium."
    )
    max_relative_error: float = Field(
        gt=0, description="So is a reserve whose standard error is a larger multiple of it."
    )
    max_reserve_multiple: float = Field(
        gt=0, description="So is a reserve that is a larger multiple of incurred less paid losses."
    )
    max_fitted_tail: float = Field(ge=1, description="So is a reserve with a larger fitted tail.")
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

    @pydantic.field_validator("valuation_date", "loss_run_date", mode="before")
    @classmethod
    def _check_valuation_date(cls, given: Any) -> str | None:
        if given is None:
            return None
        text = f"{given}-12-31" if re.fullmatch(r"\d{4}", str(given)) else str(given)
        with suppress(ValueError):
            return date.fromisoformat(text.removesuffix(" 00:00:00")).isoformat()
        raise ValueError(f'"{given}" is not a date such as 2023-12-31, nor a year.')

    @pydantic.field_validator("tail", mode="before")
    @classmethod
    def _check_tail(cls, given: Any) -> str:
        text = str(given).lower()
        is_factor = re.fullmatch(r"\d+(\.\d+)?", text) and 0.5 <= float(text) <= 10
        if not (is_factor or text in _TAILS):
            raise ValueError(f'"{given}" is not {", ".join(_TAILS)}, nor a factor from 0.5 to 10.')
        return text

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
    inputs=("schedule_p", "triangles", "claims", "policies", "selections"),
    needs=("schedule_p", "triangles", "claims"),
    settings=ReserveSettings,
    skips_model="reserve_skips",
    exclusions_model="reserve_exclusions",
)
