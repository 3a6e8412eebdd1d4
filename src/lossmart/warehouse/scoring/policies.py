"""Price the terms of the input `policies` from the stored rating plan."""

import json
from collections.abc import Sequence
from dataclasses import dataclass

from duckdb import DuckDBPyConnection

from lossmart.catalog.inputs.policies import POLICIES
from lossmart.catalog.settings import DEFAULTS, Settings
from lossmart.intake.reading import read_input
from lossmart.intake.supply import InputFile
from lossmart.numerics.records import to_arrow
from lossmart.warehouse.database import table_names
from lossmart.warehouse.runner import Runner

_MODEL, _TABLE = "priced_policies", "lossmart.discounts.scored_policies"


@dataclass(frozen=True)
class PricedPolicies:
    terms: int
    notices: list[str]


def plan_settings(session: DuckDBPyConnection) -> Settings | None:
    """Return the settings of the build that fitted the rating plan, if the database has one."""
    if "discounts.rating_plan" not in table_names(session):
        return None
    built = session.sql("""
        select settings from lossmart.audit.build
        where 'discounts' in string_split(analyses, ', ')
            and exists (from lossmart.discounts.rating_plan)
    """).fetchall()
    return DEFAULTS.overridden(json.loads(built[0][0])) if built else None


def price_policies(
    runner: Runner, files: Sequence[InputFile], settings: Settings
) -> PricedPolicies:
    """Price these files' terms. Nothing is written but working tables."""
    session, models = runner.session, runner.project.models
    table = models["input_policies"].relation
    runner.create_schemas([models["input_policies"]])
    layouts = read_input(session, POLICIES, files, table, settings.max_rejected_share)
    runner.provide("settings", to_arrow(Settings, [settings]))
    stored = [name for name in models[_MODEL].parents if models[name].is_public]
    runner.built.update(["input_policies", *stored])
    runner.rows(_MODEL)

    notices = [f"{layout.file}: {note}" for layout in layouts for note in layout.notes]
    ((rejected,),) = session.sql(
        f"select count(*) from {table} where status = 'rejected'"
    ).fetchall()
    if rejected:
        notices.append(f"Unreadable terms: {rejected:,} (`lossmart check --all` lists them)")
    ((terms, unseen),) = session.sql(
        f"select count(*), count(unseen_ratings) from {_MODEL}"
    ).fetchall()
    if unseen:
        notices.append(
            f"Terms with a rating that the fit never saw: {unseen:,} (see unseen_ratings)"
        )
    return PricedPolicies(terms, notices)


def store_policies(runner: Runner) -> None:
    """Replace `discounts.scored_policies` with the new prices, and check them."""
    runner.session.execute(f"delete from {_TABLE}; insert into {_TABLE} by name from {_MODEL}")
    for test in runner.project.tests:
        if test.parents == ("scored_policies",):
            runner.test(test)
