"""The inputs and settings of the law study."""

from typing import Annotated, Literal, Self

import pydantic
from pydantic import Field

from lossmart.catalog.analysis import Analysis
from lossmart.catalog.setting_groups import MAX_BOOTSTRAP_DRAWS, GeneralSettings, OneOrMore, Year

ControlStates = Literal["never_treated", "not_yet_treated"]
_Control = Literal["log_assets", "log_age", "hhi_state", "hhi_line"]
_Covariate = Literal[_Control, "cash_ratio", "long_tail_share", "is_mutual", "is_affiliated"]


class LawSettings(GeneralSettings):
    min_admitted_assets: float = Field(
        ge=0, description="A company-year is in the panel if its admitted assets are above this."
    )
    first_panel_year: Year | None = Field(description="The first year of the panel.")
    last_panel_year: Year | None = Field(description="The last. With none, all years count.")
    winsorized_share: float = Field(
        ge=0,
        le=0.25,
        description="The share of each outcome and control that is clipped at each end, such as "
        "0.01.",
    )
    mutual_forms: OneOrMore[str] = Field(
        description="The organization forms that count as mutual. All others count as stock."
    )
    law_controls: OneOrMore[_Control] = Field(
        description="The controls in the regressions. A row that lacks one is left out."
    )
    early_adoption_before: Year = Field(
        description="`pre_trends_early` takes the states that adopted before this year."
    )
    law_bootstrap_draws: int = Field(
        ge=19,
        le=MAX_BOOTSTRAP_DRAWS,
        description="Draws for each wild cluster bootstrap, simultaneous band and test of earlier "
        "trends.",
    )
    webb_below_clusters: int = Field(
        ge=0, le=1000, description="With fewer states, the bootstrap takes Webb's six weights."
    )
    min_compared_states: int = Field(
        ge=1,
        le=1000,
        description="States that a law term needs on each side for any inference by state.",
    )
    min_reliable_states: int = Field(
        ge=1,
        le=1000,
        description="With fewer treated states, a test that does not reject decides no verdict.",
    )
    control_states: ControlStates = Field(
        description="What group-time effects compare with: `never_treated` or `not_yet_treated`."
    )
    group_time_covariates: OneOrMore[_Covariate] = Field(
        description="The columns of `law_panel` that group-time effects adjust for, by the doubly "
        "robust method. Each comparison takes their values in its base year."
    )
    relative_magnitudes: OneOrMore[Annotated[float, Field(ge=0, le=100)]] = Field(
        description="The breaks from parallel trends that `law_sensitivity` tries besides 0, as "
        "multiples of the largest yearly break before the law."
    )
    sensitivity_years: int = Field(
        ge=1, le=100, description="The years before adoption in which that largest break is sought."
    )
    detection_power: float = Field(
        ge=0.5,
        lt=1,
        description="The chance with which the effect in `law_detectable_effects` would be found.",
    )

    @pydantic.model_validator(mode="after")
    def _check_law(self) -> Self:
        self._refuse_disorder("first_panel_year", "last_panel_year")
        return self


DEFAULTS = LawSettings.defaults()

LAW = Analysis(
    name="law",
    position=4,
    inputs=("financials", "net_premiums", "state_page", "law_adoptions"),
    needs=("financials", "law_adoptions"),
    settings=LawSettings,
    skips_model="law_skips",
    exclusions_model="law_exclusions",
    table_inputs={"law_adoptions": ("law_adoptions",)},
)
