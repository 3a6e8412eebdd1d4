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
LINE_NAMES = CAS_LINES | {squashed(name): name for name in CAS_LINES.values()}

SCHEDULE_P = Input(
    "schedule_p",
    (
        Column("insurer_id", "identifier", "key"),
        Column("insurer_name", "text", "label", is_optional=True),
        Column("line", "text", "key", LINE_NAMES),
        Column("accident_year", "year", "key"),
        Column(
            "report_year",
            "year",
            "key",
            aliases=("Valuation date", "Evaluation date", "As of date"),
            is_valuation=True,
        ),
        Column("incurred_loss", "money", "measure", has_basis=True),
        Column("paid_loss", "money", "measure", has_basis=True),
        Column("earned_premium", "money", "measure"),
    ),
    description="Cumulative losses. One row an insurer, line, accident year and report year.",
    core_tables=("schedule_p", "triangles"),
    exclusions_model="schedule_p_exclusions",
    demo_origin="public",
)
