"""What each setting means and which values it takes. dbt_project.yml holds the defaults."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

import pydantic
from pydantic import Field

from lossmart._errors import did_you_mean
from lossmart._project import PROJECT_DIR
from lossmart._reference import line_codes, line_groups, seed_rows, state_codes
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
_Observations = Annotated[int, Field(ge=2, le=1_000_000)]
_Listed = Annotated[int, Field(ge=1, le=2000)]
_Year = Annotated[int, Field(ge=1800, le=2200)]

_PROJECT_FILE = PROJECT_DIR / "dbt_project.yml"
_VARS = parse_yaml(_PROJECT_FILE.read_bytes(), _PROJECT_FILE.name)["vars"]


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
    kink_year: _Year | None = Field(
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

    min_state_line_premium: float = Field(
        ge=0, description="An insurer's state-line counts if its premium is above this."
    )
    min_outlier_observations: _Observations = Field(
        description="Positive loss ratios that a state-line's year needs before any is flagged."
    )
    outlier_deviations: float = Field(
        gt=0, description="A log loss ratio further from the mean, in deviations, is flagged."
    )
    risk_window_years: int = Field(
        ge=1, le=50, description="The earlier years that give a year's risks and correlations."
    )
    min_year_share: float = Field(
        ge=0,
        le=1,
        description="A year is missing if it has under this share of the rows of the window's "
        "fullest.",
    )
    min_risk_observations: _Observations = Field(
        description="Loss ratios that a state-line needs for a risk, or a test, of its own."
    )
    min_correlation_pairs: _Observations = Field(
        description="Insurer-years in both state-lines that a correlation needs."
    )
    shrinkage_pairs: float = Field(
        ge=0, le=1e9, description="The weight, in pairs, of the two lines' mean correlation."
    )
    max_unrated_share: float = Field(
        ge=0,
        lt=1,
        description="The share of a book that may lie in lines too new to have a risk.",
    )
    top_pairs: _Listed = Field(description="Pair terms stored for each insurer and year.")
    top_correlations: _Listed = Field(description="Pairs of states listed for each pair of lines.")
    top_expansions: _Listed = Field(description="Expansions stored for each insurer.")
    expansion_share: float = Field(
        gt=0, le=1, description="The share of premium that an expansion moves."
    )
    first_described_year: _Year | None = Field(
        description="The first year in the summaries, tests and fits of loss ratios."
    )
    last_described_year: _Year | None = Field(description="The last. With none, all years count.")
    histogram_bins: int = Field(
        ge=2, le=1000, description="Equal bins of loss ratios up to `histogram_limit`."
    )
    histogram_limit: float = Field(
        ge=0.001, le=1000, description="Loss ratios from here on share one last bin."
    )
    fitted_state: str | None = Field(
        description="The state whose distribution is fitted. With none, the one with most data."
    )
    fitted_line: str | None = Field(description="Its line, likewise.")
    loss_distributions: tuple[str, ...] = Field(
        description="The distributions fitted, by their names in `scipy.stats`, or `all`."
    )
    min_expected_count: int = Field(
        ge=1, le=1000, description="Loss ratios that each bin of a chi-squared test must expect."
    )
    roa_window_years: int = Field(
        ge=2, le=50, description="The earlier years over which returns and ratios deviate."
    )
    largest_percents: tuple[Annotated[int, Field(ge=1, le=99)], ...] = Field(
        description="The samples, by assets, on which the full regression of ROA is repeated."
    )
    size_groups: int = Field(
        ge=1, le=100, description="Equal groups, by assets, in `ratio_by_size`."
    )

    @pydantic.field_validator("*", mode="before")
    @classmethod
    def _refuse_truth_values(cls, given: Any) -> Any:
        if isinstance(given, bool):
            raise ValueError(f"it cannot be {str(given).lower()}.")
        return given

    @pydantic.field_validator("icm_scales", "loss_distributions", "largest_percents", mode="before")
    @classmethod
    def _take_one_as_a_list(cls, given: Any) -> Any:
        return [given] if isinstance(given, str | int) else given

    @pydantic.field_validator("fitted_state")
    @classmethod
    def _check_state(cls, given: str | None) -> str | None:
        if given is None:
            return None
        states = {r["state"]: r["name"] for r in seed_rows("states") if r["kind"] == "state"}
        if (code := state_codes([given])[given]) not in states:
            raise ValueError(f'"{given}" is no state.{did_you_mean(given, states.values())}')
        return code

    @pydantic.field_validator("fitted_line")
    @classmethod
    def _check_line(cls, given: str | None) -> str | None:
        if given is None:
            return None
        if not (line := line_groups().get(line_codes([given])[given] or "")):
            hint = did_you_mean(given, line_groups().values())
            raise ValueError(f'"{given}" is in none of the 23 lines.{hint}')
        return line

    @pydantic.field_validator("loss_distributions")
    @classmethod
    def _check_distributions(cls, names: tuple[str, ...]) -> tuple[str, ...]:
        for name in sorted(set(names) - {"all", *_VARS["loss_distributions"]}):
            from scipy import stats  # Only here: it would slow the start of every command.

            known = [
                k for k, found in vars(stats).items() if isinstance(found, stats.rv_continuous)
            ]
            if name not in known:
                hint = did_you_mean(name, known)
                raise ValueError(f'"{name}" is no continuous distribution of scipy.stats.{hint}')
        return names

    @pydantic.model_validator(mode="after")
    def _check_order(self) -> Self:
        for low, high in (
            ("min_revision_lag", "max_revision_lag"),
            ("min_variance_bandwidth", "max_variance_bandwidth"),
            ("min_hidden_states", "max_hidden_states"),
            ("min_trip_classes", "max_trip_classes"),
            ("first_described_year", "last_described_year"),
        ):
            lowest, highest = getattr(self, low), getattr(self, high)
            if None not in (lowest, highest) and lowest > highest:
                raise ValueError(f"{low} ({lowest}) is above {high} ({highest}).")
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


DEFAULTS = Settings.checked(_VARS, _PROJECT_FILE.name)


def checked_threads(threads: int | None) -> int | None:
    return DEFAULTS.overridden({"threads": threads}).threads
