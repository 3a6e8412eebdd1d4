"""Renew the `audit` tables for what a build made, and keep their rows for what it did not."""

import json
from collections.abc import Iterator, Sequence

from duckdb import DuckDBPyConnection

from lossmart.catalog.analyses import ANALYSES
from lossmart.warehouse.database import table_names
from lossmart.warehouse.plan import Plan
from lossmart.warehouse.runner import Runner

# Which earlier rows still hold, given the analyses and the inputs that were renewed.
_STILL_HOLDS = {
    "inputs": "not list_contains(renewed.inputs, earlier.input)",
    "rejected_rows": "not list_contains(renewed.inputs, earlier.input)",
    "unreadable_cells": "not list_contains(renewed.inputs, earlier.input)",
    "skipped": "not list_contains(renewed.analyses, earlier.analysis)",
    "exclusions": """
        not list_contains(renewed.analyses, earlier.analysis) and not exists (
            from lossmart.audit.exclusions as later
            where (later.analysis, later.sample) = (earlier.analysis, earlier.sample)
        )
    """,
}


def stored_fingerprints(session: DuckDBPyConnection) -> dict[str, str]:
    """Return those that the last build left. Plain dbt and earlier releases leave none."""
    last = session.sql("from audit.build order by built_at desc limit 1")
    if "fingerprints" not in last.columns:
        return {}
    ((text,),) = last.select("fingerprints").fetchall()
    return dict(json.loads(text or "{}"))


def set_audit_aside(session: DuckDBPyConnection) -> None:
    """Copy the earlier build's audit tables into `work`, before their models replace them."""
    present = table_names(session)
    for table in (*_STILL_HOLDS, "build"):
        if f"audit.{table}" in present:
            session.execute(f"create table work.main.earlier_{table} as from audit.{table}")


def provide_unbuilt_parents(runner: Runner) -> None:
    """The audit's models name every analysis. Those that did not run have no rows to give."""
    for name in ("skipped", "exclusions"):
        node = runner.project.models[name]
        columns = [f"cast(null as {one['data_type']}) as {n}" for n, one in node.columns.items()]
        for parent in set(node.parents) - runner.built - {"idle_analyses"}:
            runner.provide(parent, f"select {', '.join(columns)} where false")


def restore_audit(session: DuckDBPyConnection, plan: Plan, is_partial: bool) -> None:
    """Add the earlier rows that still hold. After a whole build, one row describes the database."""
    listed = session.sql("select table_name from duckdb_tables() where database_name = 'work'")
    set_aside = {name for (name,) in listed.fetchall()}
    if "earlier_build" not in set_aside:
        return
    for table, condition in _STILL_HOLDS.items():
        if f"earlier_{table}" not in set_aside:  # An earlier release did not have it.
            continue
        session.execute(
            f"""
            insert into lossmart.audit.{table} by name
            select earlier.* from work.main.earlier_{table} as earlier,
                (select ?::varchar[] as analyses, ?::varchar[] as inputs) as renewed
            where {condition}
            """,
            [plan.renewed, sorted(plan.inputs)],
        )
    if not is_partial:
        session.execute(
            "update lossmart.audit.build set analyses = ?", [", ".join(sorted(ANALYSES))]
        )
        return
    session.execute(
        """
        insert into lossmart.audit.build by name
        with remaining as (
            select *, [name for name in string_split(analyses, ', ') if name not in ?] as names
            from work.main.earlier_build
        )
        select * exclude (names) replace (array_to_string(names, ', ') as analyses)
        from remaining where names not in ([], [''])
        """,
        [plan.renewed],
    )


def input_checksums(session: DuckDBPyConnection) -> dict[str, list[str]]:
    """Return the checksums of each input's files."""
    if "audit.inputs" not in table_names(session):
        return {}
    query = "select input, list(checksum order by checksum) from audit.inputs group by input"
    return dict(session.sql(query).fetchall())


def origins_kept(session: DuckDBPyConnection, plan: Plan, is_partial: bool) -> dict[str, str]:
    """Return a file of each origin that the build leaves in the database."""
    if "audit.inputs" not in table_names(session):  # Plain dbt may have built no audit.
        return {}
    others = _others(session, plan.renewed) if is_partial else []
    behind_kept = [name for analysis in others for name in ANALYSES[analysis].inputs]
    query = """
        select origin, min(file) from audit.inputs
        where input in ?::varchar[] or input not in ?::varchar[] group by origin
    """
    return dict(session.execute(query, [behind_kept, sorted(plan.inputs)]).fetchall())


def outdated_analyses(
    session: DuckDBPyConnection, earlier: dict[str, list[str]], only: Sequence[str]
) -> Iterator[str]:
    """Yield a notice for each kept analysis that shares a changed input with a rebuilt one."""
    now = input_checksums(session)
    for analysis in _others(session, only):
        changed = [name for name in ANALYSES[analysis].inputs if now.get(name) != earlier.get(name)]
        if changed:
            yield (
                f"{analysis} was kept, and still rests on the earlier {' and '.join(changed)}. "
                f"To rebuild it too, add --only {analysis}."
            )


def _others(session: DuckDBPyConnection, renewed: Sequence[str]) -> list[str]:
    built = session.sql("select unnest(string_split(analyses, ', ')) from audit.build").fetchall()
    return [name for name in ANALYSES if (name,) in built and name not in renewed]
