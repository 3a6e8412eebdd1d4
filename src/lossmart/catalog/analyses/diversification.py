"""The inputs and settings of the diversification analysis."""

from typing import Annotated, Self

import pydantic
from pydantic import Field

from lossmart.catalog.analysis import Analysis
from lossmart.catalog.setting_groups import VARS, GeneralSettings, OneOrMore, Year
from lossmart.catalog.spellings import line_codes, line_groups, seed_rows, state_codes
from lossmart.errors import did_you_mean

_Observations = Annotated[int, Field(ge=2, le=1_000_000)]
_Listed = Annotated[int, Field(ge=1, le=2000)]


class DiversificationSettings(GeneralSettings):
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
    ratio_bootstrap_draws: int = Field(
        ge=99, le=10_000, description="Bootstrap draws behind each ratio's interval."
    )
    min_book_coverage: float = Field(
        ge=0.01,
        le=1,
        description="The share of a book's pairs that must have an estimated correlation, for it "
        "to get an interval, a best mix and a tail.",
    )
    min_interval_insurers: float = Field(
        ge=2,
        description="The equal insurers that a book's correlations must be worth, for an interval.",
    )
    min_backtest_insurers: int = Field(
        ge=3, description="The insurers that a backtest of risks, mixes or tails needs."
    )
    max_mix_change: float = Field(
        ge=0,
        le=100,
        description="How far a state-line's share may move in the best mix, as a part of itself. "
        "The input `mix_limits` stands over it.",
    )
    min_mix_margin: float | None = Field(
        ge=-10,
        le=1,
        description="The floor on the best mix's expected margin, as a share of premium. "
        "With none, it is the book's present margin.",
    )
    mix_backtest_books: int = Field(
        ge=0, description="The most insurer-years, drawn at random, in the best mix's backtest."
    )
    tail_risk_return_period: int = Field(
        ge=2, le=1000, description="The tail loss ratio is exceeded once in this many years."
    )
    tail_risk_simulations: int = Field(
        ge=10_000, le=200_000, description="Simulated years behind the latest year's tail risk."
    )
    min_tail_risk_observations: int = Field(
        ge=5, description="Positive loss ratios that a state-line, or a line, needs for its tail."
    )
    top_pairs: _Listed = Field(description="Pair terms stored for each insurer and year.")
    top_correlations: _Listed = Field(description="Pairs of states listed for each pair of lines.")
    top_expansions: _Listed = Field(description="Expansions stored for each insurer.")
    expansion_share: float = Field(
        gt=0, le=1, description="The share of premium that an expansion moves."
    )
    first_described_year: Year | None = Field(
        description="The first year in the summaries, tests and fits of loss ratios."
    )
    last_described_year: Year | None = Field(description="The last. With none, all years count.")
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
    loss_distributions: OneOrMore[str] = Field(
        description="The distributions fitted, by their names in `scipy.stats`, or `all`."
    )
    min_expected_count: int = Field(
        ge=1, le=1000, description="Loss ratios that each bin of a chi-squared test must expect."
    )
    roa_window_years: int = Field(
        ge=2, le=50, description="The earlier years over which returns and ratios deviate."
    )
    largest_percents: OneOrMore[Annotated[int, Field(ge=1, le=99)]] = Field(
        description="The samples, by assets, on which the full regression of ROA is repeated."
    )
    size_groups: int = Field(
        ge=1, le=100, description="Equal groups, by assets, in `ratio_by_size`."
    )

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
        for name in sorted(set(names) - {"all", *VARS["loss_distributions"]}):
            from scipy import stats  # Only here: it would slow the start of every command.

            known = [
                k for k, found in vars(stats).items() if isinstance(found, stats.rv_continuous)
            ]
            if name not in known:
                hint = did_you_mean(name, known)
                raise ValueError(f'"{name}" is no continuous distribution of scipy.stats.{hint}')
        return names

    @pydantic.model_validator(mode="after")
    def _check_diversification(self) -> Self:
        self._refuse_disorder("first_described_year", "last_described_year")
        return self


DEFAULTS = DiversificationSettings.defaults()

DIVERSIFICATION = Analysis(
    name="diversification",
    position=3,
    inputs=("state_page", "financials", "schedule_p", "mix_limits"),
    needs=("state_page", "schedule_p"),
    settings=DiversificationSettings,
    skips_model="diversification_skips",
    exclusions_model="diversification_exclusions",
    table_inputs={"schedule_p_*": ("schedule_p",), "*": ("state_page", "financials")},
)
