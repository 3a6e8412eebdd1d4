"""The annual statement's state page, balance sheet and net premiums."""

from lossmart.catalog.columns import Column, Input, squashed

_COMPANY = Column(
    "company_code", "naic_code", "key", aliases=("NAIC company code", "NAIC code", "cocode")
)
_GROUP = Column(
    "group_code",
    "naic_code",
    "label",
    is_optional=True,
    fixed_by=("company_code", "year"),
    aliases=("NAIC group code", "NAIC group number"),
)

STATE_PAGE = Input(
    "state_page",
    (
        _COMPANY,
        Column("company_name", "text", "label", is_optional=True, aliases=("Entity name",)),
        _GROUP,
        Column("group_name", "text", "label", is_optional=True),
        Column("year", "year", "key"),
        Column("state", "state", "key"),
        Column("line", "statement_line", "key"),
        Column("direct_premiums_written", "money", "measure"),
        Column("direct_losses_incurred", "money", "measure", aliases=("Direct incurred losses",)),
    ),
    description="Direct premiums and losses. One row a company, year, state and line.",
    core_tables=("state_page", "state_lines"),
    exclusions_model="statement_exclusions",
)

_FORMS = {
    squashed(form + ending): form
    for form in ("stock", "mutual", "reciprocal", "lloyds", "risk retention group")
    for ending in ("", " company", " insurer", " insurance company", " exchange")
}

FINANCIALS = Input(
    "financials",
    (
        _COMPANY,
        _GROUP,
        Column("year", "year", "key"),
        Column("domicile_state", "state", "measure", aliases=("State of domicile",)),
        Column(
            "organization_form",
            "text",
            "measure",
            _FORMS,
            aliases=("NAIC ownership structure", "Ownership structure"),
        ),
        Column(
            "year_founded",
            "founding_year",
            "measure",
            is_optional=True,
            blanks=("0",),
            is_dispensable=True,
        ),
        Column("admitted_assets", "money", "measure", aliases=("Net total assets",)),
        Column("surplus", "money", "measure", aliases=("Surplus as regards policyholders",)),
        *(
            Column(name, "money", "measure", is_optional=True, is_dispensable=True)
            for name in (
                *("total_assets", "net_income", "invested_assets", "common_stock"),
                *("preferred_stock", "real_estate", "mortgage_loans", "cash_and_short_term"),
            )
        ),
    ),
    families=(
        Column(
            "outcome",
            "number",
            "measure",
            {"true": "1", "false": "0"},
            is_optional=True,
            blanks=("#div/0!", "#num!", "inf", "-inf"),
            is_dispensable=True,
        ),
    ),
    description="Balance sheets. One row a company and year.",
    core_tables=("financials", "financial_outcomes"),
    exclusions_model="statement_exclusions",
)

NET_PREMIUMS = Input(
    "net_premiums",
    (
        _COMPANY,
        Column("year", "year", "key"),
        Column("line", "statement_line", "key"),
        Column("net_premiums_written", "money", "measure"),
    ),
    description="Premiums after reinsurance. One row a company, year and line.",
    core_tables=("net_premiums",),
    exclusions_model="net_premium_exclusions",
)
