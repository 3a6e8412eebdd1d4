"""A list of policy terms."""

from lossmart.catalog.columns import Column, Input
from lossmart.catalog.inputs import claims, policy_years

_STARTS = ("inception_date", "start_date", "eff_date", "effective", "policy_effective_date")
_ENDS = ("expiry_date", "end_date", "exp_date", "expiration", "policy_expiration_date")
_CANCELLATIONS = ("cancel_date", "cancelled_date", "canceled_date", "termination_date")
_PREMIUMS = ("premium", "premium_written", "gross_written_premium", "gwp")
_OF_A_YEAR = {column.name: column for column in policy_years.POLICY_YEARS.columns}

POLICIES = Input(
    "policies",
    (
        Column("policy_id", "identifier", "key", aliases=claims.POLICY_HEADERS),
        Column("effective_date", "date", "key", aliases=_STARTS),
        Column("expiration_date", "date", "key", aliases=_ENDS),
        Column(
            "cancellation_date",
            "date",
            "measure",
            is_optional=True,
            blanks=claims.NO_DATE,
            aliases=_CANCELLATIONS,
        ),
        Column("written_premium", "money", "measure", is_optional=True, aliases=_PREMIUMS),
        Column("line", "text", "measure", is_optional=True, aliases=claims.LINE_HEADERS),
        _OF_A_YEAR["course"],
        _OF_A_YEAR["course_year"],
    ),
    keys_may_repeat=True,
    families=policy_years.POLICY_YEARS.families,
    description="Policy terms. One row a policy, line and effective date.",
    core_tables=("policy_years", "policy_ratings", "unmatched_claims", "triangles"),
    exclusions_model="policy_exclusions",
)
