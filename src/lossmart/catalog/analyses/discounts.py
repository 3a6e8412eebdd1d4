"""The inputs and settings of policy premiums and course discounts."""

from typing import Annotated, Literal, Self

import pydantic
from pydantic import Field

from lossmart.catalog.analysis import Analysis
from lossmart.catalog.setting_groups import MAX_BOOTSTRAP_DRAWS, GeneralSettings, OneOrMore

_Rating = Annotated[str, Field(pattern=r"^rating_")]
_Factor = Annotated[float, Field(ge=0.1, le=100)]


class DiscountSettings(GeneralSettings):
    numeric_ratings: OneOrMore[_Rating] = Field(
        description="`rating_*` columns that are numbers, whatever they look like."
    )
    categorical_ratings: OneOrMore[_Rating] = Field(description="Those that are categories.")
    max_numbered_levels: int = Field(
        ge=0, description="A rating of whole numbers is a category if it has no more values."
    )
    max_rating_levels: int = Field(
        ge=1, le=2000, description="A category with more levels is left out."
    )
    max_exact_levels: int = Field(
        ge=0, description="Riders are matched on a numeric rating's exact value if it has no more."
    )
    matching_bands: int = Field(
        ge=1, le=1000, description="The bands within which they are matched otherwise."
    )
    min_matched_share: float = Field(
        ge=0,
        le=1,
        description="An effectiveness with less of its exposure matched fills no scenario.",
    )
    course_effect_years: int = Field(
        ge=1, le=50, description="The years, from the course's own, of effectiveness and discounts."
    )
    max_years_since_course: int = Field(
        ge=0, le=50, description="From this year since the course on, all years share one effect."
    )
    course_bootstrap_draws: int = Field(
        ge=39, le=MAX_BOOTSTRAP_DRAWS, description="Draws of the bootstrap over riders."
    )
    min_riders_with_claims: int = Field(
        ge=1, description="Trained riders with a claim that an interval needs, after and before."
    )
    max_overall_discount: float = Field(gt=0, lt=1, description="The highest overall discount.")
    discount_curve_points: int = Field(
        ge=2, le=100_000, description="Evenly spaced discounts in `discount_curve`."
    )
    rider_scenario: str | None = Field(
        description="The scenario behind `rider_discounts`. With none, the first."
    )
    rider_discount_basis: Literal["break_even", "best"] = Field(
        description="Which of its overall discounts they use: `break_even` or `best`."
    )
    max_rider_discount: float = Field(ge=0, le=1, description="The cap on an advanced rider's.")
    given_base_frequency: float | None = Field(
        ge=1e-9,
        le=1e6,
        description="New claims for each exposure, in rows with no `base_frequency`. With none, "
        "it is estimated.",
    )
    given_carry_over: float | None = Field(
        ge=0, lt=1, description="The chance that a claim is carried into the next year, likewise."
    )
    given_shape: float | None = Field(
        ge=1e-6, le=1e12, description="The shape of the risk factor's gamma distribution, likewise."
    )
    max_claims_in_year: int = Field(
        ge=1,
        le=100_000,
        description="A policy with more in one year is left out of the INAR model.",
    )
    frequency_trend: float | None = Field(
        ge=-0.5,
        le=1,
        description="The yearly change in claims for each exposure that premiums assume, as in "
        "-0.02. With none, it is estimated.",
    )
    severity_trend: float | None = Field(
        ge=-0.5, le=1, description="The yearly change in the mean claim, likewise."
    )
    min_trend_years: int = Field(
        ge=2, description="With fewer years, a trend that is not given is taken as 0."
    )
    large_loss_cap: float | None = Field(
        gt=0,
        description="The dollars of a claim, in the priced year's money, that count against its "
        "class and policy. The excess is spread over all. With none, see `large_loss_quantile`.",
    )
    large_loss_quantile: float = Field(
        ge=0.5,
        le=1,
        description="Without that cap, claims are capped at the multiple of their expected size "
        "that this share of them stays within. 1 caps none.",
    )
    min_severity_policies: int = Field(
        ge=2,
        description="Policies with a claim amount that a severity needs, and a level for its own.",
    )
    claim_development: OneOrMore[_Factor] = Field(
        description="Factors to ultimate for claim counts, from the latest year back. Earlier "
        "years get 1. With none, they come from the loss run, if there is one."
    )
    loss_development: OneOrMore[_Factor] = Field(description="The same for incurred losses.")
    claim_expense_ratio: float = Field(
        ge=0, le=10, description="The cost of handling claims, as a share of losses."
    )
    fixed_expense: float = Field(ge=0, description="Other expenses, in dollars for each exposure.")
    variable_expense_ratio: float | None = Field(
        ge=0,
        lt=1,
        description="Commission, tax and the like, as a share of premium. With none, no premium "
        "is indicated.",
    )
    profit_margin: float = Field(gt=-1, lt=1, description="Profit, as a share of premium.")

    @pydantic.model_validator(mode="after")
    def _check_discounts(self) -> Self:
        if both := set(self.numeric_ratings) & set(self.categorical_ratings):
            raise ValueError(f"{min(both)} is in both numeric_ratings and categorical_ratings.")
        if (self.variable_expense_ratio or 0) + self.profit_margin >= 1:
            raise ValueError("variable_expense_ratio and profit_margin must add up to less than 1.")
        return self


DEFAULTS = DiscountSettings.defaults()

_HISTORIES = ("policy_years", "policies", "claims")
_ALL = (*_HISTORIES, "course_scenarios")

DISCOUNTS = Analysis(
    name="discounts",
    position=5,
    inputs=_ALL,
    needs=("policy_years", "policies", "course_scenarios"),
    settings=DiscountSettings,
    skips_model="discount_skips",
    exclusions_model="discount_exclusions",
    table_inputs={
        "overall_discount": _ALL,
        "discount_curve": _ALL,
        "rider_discounts": _ALL,
        "course_discounts": _ALL,
        "*": _HISTORIES,
    },
)
