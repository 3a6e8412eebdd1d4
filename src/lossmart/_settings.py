"""What each setting means and which values it takes. dbt_project.yml holds the defaults."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

import pydantic
from pydantic import Field

from lossmart._project import PROJECT_DIR
from lossmart._yaml import Section, parse_yaml

MAX_BOOTSTRAP_DRAWS = 100_000
MAX_HIDDEN_STATES = 32

_Lag = Annotated[int, Field(ge=0, le=100)]
_Bandwidth = Annotated[float, Field(ge=0.01, le=100)]
_Seconds = Annotated[int, Field(ge=0, le=86_400)]
_Speed = Annotated[float, Field(gt=0, le=1000)]
_States = Annotated[int, Field(ge=1, le=MAX_HIDDEN_STATES)]
_Classes = Annotated[int, Field(ge=1, le=20)]
_Risk = Annotated[float, Field(ge=0, le=1)]


class Settings(Section):
    input_dir: str | None = Field(
        min_length=1,
        description="The folder of input files. With none, the demo is built. "
        "`lossmart build` takes it as `--input`.",
    )
    seed: int = Field(ge=0, lt=2**63, description="Seeds every random draw.")
    threads: int | None = Field(
        ge=1, le=1024, description="Threads for DuckDB and the kernels. With none, every core."
    )
    max_rejected_share: float = Field(
        ge=0, le=1, description="The share of a file's rows that may be unreadable."
    )
    significance_level: float = Field(
        gt=0, le=0.5, description="The level of every verdict. Intervals cover one minus this."
    )

    min_revision_lag: _Lag = Field(
        ge=1, description="The first lag (report year less accident year) in the regression."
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
    kink_year: int | None = Field(
        ge=1800,
        le=2200,
        description="The kink of the piecewise specification. With none, least squares chooses it.",
    )
    bootstrap_draws: int = Field(
        ge=19, le=MAX_BOOTSTRAP_DRAWS, description="Wild bootstrap draws for each reserve test."
    )
    icm_scales: tuple[Annotated[int, Field(ge=1, le=50)], ...] = Field(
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

    max_speed_mph: _Speed = Field(description="A reading above this is left out as a fault.")
    max_gap_seconds: _Seconds = Field(
        ge=1, le=3600, description="Readings further apart than this are in different trips."
    )
    stopped_below_mph: _Speed = Field(description="A second below this speed is stopped.")
    max_stop_seconds: _Seconds = Field(description="A longer stop ends a trip.")
    min_trip_seconds: _Seconds = Field(ge=1, description="A shorter trip is dropped.")
    speed_bands_mph: tuple[_Speed, ...] = Field(
        min_length=3, max_length=3, description="The speeds at which bands 1, 2 and 3 begin."
    )
    hard_brake_mph: _Speed = Field(description="A larger fall in one second is a hard brake.")
    big_turn_degrees: float = Field(
        ge=0, le=180, description="A larger angle in one second is a big turn."
    )
    big_turn_percentile: float | None = Field(
        ge=1,
        lt=100,
        description="If given, such as 92, that percentile of all angles replaces "
        "`big_turn_degrees`.",
    )
    long_drive_seconds: _Seconds = Field(
        ge=1, description="From this second on, a trip is a long drive."
    )
    min_hidden_states: _States = Field(description="The fewest hidden states tried.")
    max_hidden_states: _States = Field(description="The most hidden states tried.")
    hmm_starts: int = Field(ge=1, le=1000, description="Starts of EM for each number of states.")
    hmm_max_iterations: int = Field(
        ge=0, le=1_000_000, description="The most passes over the data from one start."
    )
    hmm_tolerance: float = Field(
        ge=0,
        le=1,
        description="EM has converged when it gains less log-likelihood than this for each second.",
    )
    min_trip_classes: _Classes = Field(description="The fewest classes of trips tried.")
    max_trip_classes: _Classes = Field(description="The most classes tried.")
    validation_folds: int = Field(ge=2, le=20, description="Folds of devices in cross-validation.")
    accident_lookback_seconds: _Seconds = Field(
        description="How long before a real accident its sequence ends."
    )
    accident_aftermath_seconds: _Seconds = Field(
        description="How long after a real accident driving counts again."
    )
    accident_grace_seconds: _Seconds = Field(
        description="How long after a trip's last moving second an accident still belongs to it."
    )
    running_class_seconds: _Seconds = Field(
        ge=1, description="How often the class of a trip so far is renewed."
    )
    simulated_copies: int = Field(
        ge=0,
        le=10_000,
        description="Copies of each trip where there is no `accidents` input. Zero simulates none.",
    )
    simulated_hard_brake_risk: _Risk = Field(
        description="The chance of a simulated accident on a hard brake."
    )
    simulated_big_turn_risk: _Risk = Field(description="The same on a big turn.")
    simulated_base_risk: _Risk = Field(description="The same in any other second.")

    @pydantic.field_validator("*", mode="before")
    @classmethod
    def _refuse_truth_values(cls, given: Any) -> Any:
        if isinstance(given, bool):
            raise ValueError(f"it cannot be {str(given).lower()}.")
        return given

    @pydantic.field_validator("icm_scales", mode="before")
    @classmethod
    def _take_one_as_a_list(cls, given: Any) -> Any:
        return [given] if isinstance(given, str | int) else given

    @pydantic.model_validator(mode="after")
    def _check_order(self) -> Self:
        for low, high in (
            ("min_revision_lag", "max_revision_lag"),
            ("min_variance_bandwidth", "max_variance_bandwidth"),
            ("min_hidden_states", "max_hidden_states"),
            ("min_trip_classes", "max_trip_classes"),
        ):
            if getattr(self, low) > getattr(self, high):
                raise ValueError(
                    f"{low} ({getattr(self, low)}) is above {high} ({getattr(self, high)})."
                )
        if self.max_hindsight_lag >= self.outcome_lag:
            raise ValueError(
                f"max_hindsight_lag ({self.max_hindsight_lag}) must be below "
                f"outcome_lag ({self.outcome_lag})."
            )
        if list(self.speed_bands_mph) != sorted(set(self.speed_bands_mph)):
            raise ValueError(f"speed_bands_mph ({list(self.speed_bands_mph)}) must rise.")
        return self

    def overridden(self, values: Mapping[str, Any]) -> "Settings":
        return Settings.checked(self.model_dump() | dict(values), "Settings")


def _defaults() -> Settings:
    project = PROJECT_DIR / "dbt_project.yml"
    return Settings.checked(parse_yaml(project.read_bytes(), project.name)["vars"], project.name)


DEFAULTS = _defaults()


def checked_threads(threads: int | None) -> int | None:
    return DEFAULTS.overridden({"threads": threads}).threads
