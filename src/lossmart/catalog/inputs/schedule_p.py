"""Schedule P of the annual statement."""

from lossmart.catalog.columns import Column, Input, squashed

CAS_LINES = {
    "ppauto": "Private passenger auto",
    "comauto": "Commercial auto",
    "wkcomp": "Workers' compensation",
    "medmal": "Medical malpractice",
    "othliab": "Other liability",
    "prodliab": "Products liability",
}

SCHEDULE_P = Input(
    "schedule_p",
    (
        Column("insurer_id", "identifier", "key"),
        Column("insurer_name", "text", "label", is_optional=True),
        Column("line", "text", "key", CAS_LINES | {squashed(n): n for n in CAS_LINES.values()}),
        Column("accident_year", "year", "key"),
        Column(
            "report_year",
            "year",
            "key",
            aliases=("Valuation date", "Evaluation date", "As of date"),
            is_valuation=True,
        ),
        Column("incurred_loss", "money", "measure"),
        Column("paid_loss", "money", "measure"),
        Column("earned_premium", "money", "measure"),
    ),
    description="Cumulative losses. One row an insurer, line, accident year and report year.",
    core_tables=("schedule_p",),
    exclusions_model="schedule_p_exclusions",
    demo_origin="public",
)
