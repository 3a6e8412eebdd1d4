"""Loss triangles, in any of the layouts that actuaries keep them in."""

from lossmart.catalog.columns import Column, Input
from lossmart.catalog.inputs.schedule_p import LINE_NAMES

TRIANGLES = Input(
    "triangles",
    (
        Column("insurer_id", "identifier", "key", is_optional=True, default="Unnamed"),
        Column("insurer_name", "text", "label", is_optional=True),
        Column("line", "text", "key", LINE_NAMES, is_optional=True, default="Unnamed"),
        Column("origin_date", "date", "key"),
        Column("origin_months", "count", "label", is_optional=True),
        Column("valuation_date", "date", "key", is_optional=True),
        Column("age_months", "count", "label", is_optional=True),
        Column("paid_loss", "money", "measure", is_optional=True, has_basis=True),
        Column("incurred_loss", "money", "measure", is_optional=True, has_basis=True),
        Column("case_reserve", "money", "measure", is_optional=True, has_basis=True),
        Column("reported_claims", "number", "measure", is_optional=True, has_basis=True),
        Column("closed_claims", "number", "measure", is_optional=True, has_basis=True),
        Column("earned_premium", "money", "measure", is_optional=True),
        Column("exposure", "number", "measure", is_optional=True),
    ),
    derived=(Column("excluded_by", "text", "label"),),
    description="Loss triangles. One row an origin period and valuation, in any layout.",
    core_tables=("triangles",),
    exclusions_model="triangle_exclusions",
)

#: The measures that develop with age. The others belong to an origin period as a whole.
DEVELOPING = tuple(column.name for column in TRIANGLES.columns if column.has_basis)
