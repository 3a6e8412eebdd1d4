"""The tables that scoring keeps in the database, and the checks that they pass to be published."""

from pathlib import Path

import yaml
from duckdb import DuckDBPyConnection

from lossmart.errors import LossmartError
from lossmart.warehouse.sharding.parts import literal

SCORED_TABLES = yaml.safe_load(Path(__file__).with_name("tables.yml").read_text())["models"]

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
    return bool(session.sql("from duckdb_tables() where schema_name = '_scoring'").fetchall())


def has_another_model(session: DuckDBPyConnection) -> bool:
    """Plain dbt refits in place, and leaves the scores as they were."""
    query = f"from lossmart._scoring.model except {_FITTED_AT}"
    return has_scores(session) and bool(session.sql(query).fetchall())


def note_the_model(session: DuckDBPyConnection) -> None:
    session.execute(f"create or replace table lossmart._scoring.model as {_FITTED_AT}")


def only_copies(session: DuckDBPyConnection) -> list[str]:
    """The scored files that are gone or overwritten, whose readings the database alone holds."""
    listed = session.sql("select path, count(*) from _scoring.files group by 1 order by 1")
    return [path for path, versions in listed.fetchall() if versions > 1 or not Path(path).exists()]


def create_tables(session: DuckDBPyConnection) -> None:
    session.execute(_PRIVATE)
    for table in SCORED_TABLES:
        name = f"lossmart.telematics.{table['name']}"
        columns = ", ".join(f"{c['name']} {c['data_type']}" for c in table["columns"])
        session.execute(f"create table {name} ({columns})")
        session.execute(f"comment on table {name} is {literal(table['description'])}")
        for c in table["columns"]:
            session.execute(f"comment on column {name}.{c['name']} is {literal(c['description'])}")


def drop_tables(session: DuckDBPyConnection) -> None:
    session.execute("drop schema if exists lossmart._scoring cascade")
    for table in SCORED_TABLES:
        session.execute(f"drop table if exists lossmart.telematics.{table['name']}")


def check_tables(session: DuckDBPyConnection) -> None:
    for table in SCORED_TABLES:
        doubles = [c["name"] for c in table["columns"] if c["data_type"] == "double"]
        is_finite = " and ".join(["true", *(f"coalesce(isfinite({c}), true)" for c in doubles)])
        ((rows, keys, finite),) = session.sql(f"""
            select count(*), count(distinct {table["key"]}), count(*) filter ({is_finite})
            from lossmart.telematics.{table["name"]}
        """).fetchall()
        if not rows == keys == finite:
            raise LossmartError(
                f"The results failed a check: of the {rows:,} rows of {table['name']}, {keys:,} "
                f"have a key of their own and {finite:,} only finite numbers."
            )
