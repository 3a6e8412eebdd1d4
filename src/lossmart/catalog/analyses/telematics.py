"""The inputs and settings of the telematics analysis."""

from typing import Annotated, Literal, Self

import pydantic
from pydantic import Field

from lossmart.catalog.analysis import Analysis
from lossmart.catalog.setting_groups import GeneralSettings

MAX_HIDDEN_STATES = 32
MAX_FOLDS = 20

_Seconds = Annotated[int, Field(ge=0, le=86_400)]
_SomeSeconds = Annotated[int, Field(ge=1, le=86_400)]
_Speed = Annotated[float, Field(gt=0, le=1000)]
_States = Annotated[int, Field(ge=1, le=MAX_HIDDEN_STATES)]
_Classes = Annotated[int, Field(ge=1, le=20)]
_Risk = Annotated[float, Field(ge=0, le=1)]


class TelematicsSettings(GeneralSettings):
    readings_per_shard: int = Field(
        ge=1000,
        description="About how many readings are worked on at once, in whole devices.",
    )
    store_trip_seconds: bool = Field(
        description="With `false`, `telematics.trip_seconds`, the largest table, is left empty."
    )
    max_speed_mph: _Speed = Field(description="A reading above this is left out as a fault.")
    max_gap_seconds: _SomeSeconds = Field(
        description="Readings further apart than this are in different trips."
    )
    stopped_below_mph: _Speed = Field(description="A second below this speed is stopped.")
    max_stop_seconds: _Seconds = Field(description="A longer stop ends a trip.")
    min_trip_seconds: _Seconds = Field(description="A shorter trip is dropped.")
    max_trip_hours: int = Field(ge=1, le=10_000, description="A longer trip stops the build.")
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
    long_drive_seconds: _Seconds = Field(description="From this second on, a trip is a long drive.")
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
    validation_folds: int = Field(
        ge=2, le=MAX_FOLDS, description="Folds of devices in cross-validation."
    )
    accident_lookback_seconds: _Seconds = Field(
        description="How long before a real accident its sequence ends."
    )
    accident_aftermath_seconds: _Seconds = Field(
        description="How long after a real accident driving counts again."
    )
    accident_grace_seconds: _Seconds = Field(
        description="How long after a trip's last moving second an accident still belongs to it."
    )
    running_class_seconds: _SomeSeconds = Field(
        description="How often the class of a trip so far is renewed."
    )
    simulated_copies: int = Field(
        ge=0,
        le=10_000,
        description="Copies of each trip where there is no `accidents` input. Zero simulates none. "
        "The demo has 20.",
    )
    simulated_hard_brake_risk: _Risk = Field(
        description="The chance of a simulated accident on a hard brake."
    )
    simulated_big_turn_risk: _Risk = Field(description="The same on a big turn.")
    simulated_base_risk: _Risk = Field(description="The same in any other second.")
    min_risk_classes: _States = Field(
        description="The fewest risk classes tried in the loss model."
    )
    max_risk_classes: _States = Field(description="The most tried.")
    risk_class_criterion: Literal["bic", "cross_validation"] = Field(
        description="What chooses among them: `bic` or `cross_validation`."
    )
    loss_hmm_starts: int = Field(
        ge=1, le=1000, description="Starts of EM for each of their numbers."
    )
    cell_prior_accidents: float = Field(
        ge=0,
        le=1e9,
        description="The weight, in accidents, that draws a symbol's losses to its class's.",
    )
    class_prior_accidents: float = Field(
        ge=0, le=1e9, description="The weight that draws a class's losses to those of all classes."
    )
    min_devices_with_claims: int = Field(
        ge=5, description="With fewer, every device's recommended price is flat."
    )
    behavior_prior_sd: float = Field(
        ge=0.001,
        le=100,
        description="How far one standard deviation of a behaviour is expected to move the log of "
        "the claim rate, before any claim is seen.",
    )
    price_own_claims: bool = Field(
        description="With `false`, a device's recommended price goes by its driving alone."
    )

    @pydantic.model_validator(mode="after")
    def _check_telematics(self) -> Self:
        self._refuse_disorder("min_hidden_states", "max_hidden_states")
        self._refuse_disorder("min_trip_classes", "max_trip_classes")
        self._refuse_disorder("min_risk_classes", "max_risk_classes")
        if list(self.speed_bands_mph) != sorted(set(self.speed_bands_mph)):
            raise ValueError(f"speed_bands_mph ({list(self.speed_bands_mph)}) must rise.")
        return self


DEFAULTS = TelematicsSettings.defaults()

TELEMATICS = Analysis(
    name="telematics",
    position=2,
    inputs=("telematics", "accidents", "device_periods"),
    needs=("telematics",),
    settings=TelematicsSettings,
    skips_model="telematics_skips",
    exclusions_model="trip_exclusions",
)
