"""The tables that scoring keeps in the database, and the checks that they pass to be published."""

from collections.abc import Sequence

from duckdb import DuckDBPyConnection

from lossmart.errors import LossmartError
from lossmart.warehouse.database import table_names
from lossmart.warehouse.manifest import Node, Project
from lossmart.warehouse.storage import store_empty
from lossmart.warehouse.user_objects import refuse_users_tables

# A trip may go on in tomorrow's file, when today's is gone, so the readings are kept.
_PRIVATE = """
    create schema lossmart._scoring;
    create table lossmart._scoring.files (
        file_number integer, path varchar, stamp varchar, reading_rules varchar
    );
    create table lossmart._scoring.model (built_at timestamp);
    create table lossmart._scoring.devices (device_id varchar);
    create table lossmart._scoring.readings (
        file_number integer, device_id varchar, recorded_at timestamp, speed_mph double,
        accel_x double, accel_y double, accel_z double, heading_degrees double
    )
"""
_FITTED_AT = """
    select built_at from lossmart.audit.build where 'telematics' in string_split(analyses, ', ')
"""


def has_scores(session: DuckDBPyConnection) -> bool:
    """Return whether `lossmart score` has run on the database."""
    return "_scoring.files" in table_names(session)


def has_another_model(session: DuckDBPyConnection) -> bool:
    """Return whether the model was fitted anew after the stored readings were priced."""
    query = f"from lossmart._scoring.model except {_FITTED_AT}"
    return has_scores(session) and bool(session.sql(query).fetchall())


def note_the_model(session: DuckDBPyConnection) -> None:
    """Record that the prices are those of the model that the database now holds."""
    session.execute(f"create or replace table lossmart._scoring.model as {_FITTED_AT}")


def has_all(session: DuckDBPyConnection, model: Sequence[Node]) -> bool:
    """Return whether the database has scoring's own tables, and these of the fitted model."""
    return has_scores(session) and not _missing(session, model)


def create_missing(session: DuckDBPyConnection, project: Project, model: Sequence[Node]) -> None:
    """Make those tables, empty. A model from before one was added prices what it can without it."""
    if not has_scores(session):
        refuse_users_tables(session, project.scored_tables)
        session.execute(_PRIVATE)
        for table in project.scored_tables:
            store_empty(session, table)
    for table in _missing(session, model):
        store_empty(session, table)


def _missing(session: DuckDBPyConnection, nodes: Sequence[Node]) -> list[Node]:
    present = table_names(session)
    return [node for node in nodes if f"{node.schema}.{node.name}" not in present]


def drop_tables(session: DuckDBPyConnection, project: Project) -> None:
    """Remove all that scoring has stored."""
    session.execute("drop schema if exists lossmart._scoring cascade")
    for table in project.scored_tables:
        session.execute(f"drop table if exists {table.relation}")


def check_tables(session: DuckDBPyConnection, project: Project, changed_trips: str) -> None:
    """Raise an error if a public table repeats a key, or holds a number that is not finite.

    `changed_trips` is SQL for a span of start times. A trip's key holds its start, so no trip
    outside the span can share a key with one inside.
    """
    for table in project.scored_tables:
        doubles = [name for name, one in table.columns.items() if one["data_type"] == "double"]
        is_finite = " and ".join(["true", *(f"coalesce(isfinite({c}), true)" for c in doubles)])
        key = table.config["meta"]["key"]
        ((rows, keys, finite),) = session.sql(f"""
            select count(*), count(distinct {key}), count(*) filter ({is_finite})
            from {table.relation} where {changed_trips if table.name == "scored_trips" else "true"}
        """).fetchall()
        if not rows == keys == finite:
            raise LossmartError(
                f"The results failed a check: of {rows:,} rows of {table.name}, {keys:,} "
                f"have a key of their own and {finite:,} only finite numbers."
            )
