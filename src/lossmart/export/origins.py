"""Whose data each public table rests on."""

from duckdb import DuckDBPyConnection

from lossmart.catalog.analyses import ANALYSES

CORE_INPUTS = {
    "accidents": "accidents",
    "financial_outcomes": "financials",
    "financials": "financials",
    "net_premiums": "net_premiums",
    "policy_ratings": "policy_years",
    "policy_years": "policy_years",
    "schedule_p": "schedule_p",
    "state_lines": "state_page",
    "state_page": "state_page",
}

_SCENARIO_TABLES = ("overall_discount", "discount_curve", "rider_discounts")


def origins_of(session: DuckDBPyConnection, schema: str, table: str) -> list[str]:
    """Those of `user`, `public` and `synthetic` that the table's inputs have."""
    files = session.sql("select distinct input, origin from audit.inputs").fetchall()
    given = {name for name, _ in files}
    inputs = _inputs(schema, table) or given
    origins = {origin for name, origin in files if name in inputs}
    # Published figures in a seed stand in for these two inputs.
    if table == "law_adoptions" and "law_adoptions" not in given:
        origins.add("public")
    if table in _SCENARIO_TABLES and "course_scenarios" not in given:
        origins.add("public")
    return sorted(origins)


def _inputs(schema: str, table: str) -> set[str]:
    """Empty if the table may rest on any input."""
    if schema == "core":
        return {CORE_INPUTS[table]} if table in CORE_INPUTS else set()
    inputs = set(ANALYSES[schema].inputs if schema in ANALYSES else ())
    if schema == "diversification":
        return {"schedule_p"} if table.startswith("schedule_p") else inputs - {"schedule_p"}
    if schema == "discounts" and table not in _SCENARIO_TABLES:
        return {"policy_years"}
    return {"law_adoptions"} if table == "law_adoptions" else inputs
