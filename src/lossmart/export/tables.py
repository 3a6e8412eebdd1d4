"""The public tables of a database, with what a reader must know of each."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from duckdb import DuckDBPyConnection

from lossmart.catalog.analyses import ANALYSES, inputs_of
from lossmart.errors import LossmartError
from lossmart.export.origins import inputs_of_table, origins_of
from lossmart.warehouse.database import quoted

PUBLIC_SCHEMAS = (*ANALYSES, "core", "audit")


@dataclass(frozen=True)
class Column:
    """A column, as the data dictionary lists it."""

    name: str
    data_type: str
    description: str | None


@dataclass(frozen=True)
class Table:
    """A table, as the data dictionary lists it."""

    schema: str
    name: str
    #: The table's name in SQL.
    relation: str
    rows: int
    columns: tuple[Column, ...] = ()
    description: str | None = None
    origin: str | None = None
    built_at: datetime | None = None

    def __str__(self) -> str:
        return f"{self.schema}.{self.name}"


def public_tables(session: DuckDBPyConnection, only: Sequence[str]) -> list[Table]:
    """List the public tables.

    If `only` names analyses, list just theirs, the `core` tables of their inputs, and `audit`.
    """
    inputs = set(inputs_of(only))
    listed = session.execute(
        """
        select schema_name, table_name, comment from duckdb_tables()
        where database_name = current_database() and schema_name in $schemas
        order by list_position($schemas, schema_name), table_name
        """,
        {"schemas": list(PUBLIC_SCHEMAS)},
    ).fetchall()
    for analysis in only:
        if all(schema != analysis for schema, _, _ in listed):
            raise LossmartError(f"The database was built without {analysis}.")
    if ("audit", "inputs") not in {(schema, name) for schema, name, _ in listed}:
        raise LossmartError(
            "The database lacks audit.inputs, which says whose data each table holds. "
            "Add tag:audit to dbt's selection, or use `lossmart build`."
        )
    tables = []
    for schema, name, comment in listed:
        holds_an_input = schema == "core" and inputs.intersection(inputs_of_table(schema, name))
        if not only or schema in (*only, "audit") or holds_an_input:
            tables.append(_described(session, schema, name, comment))
    return tables


def _described(session: DuckDBPyConnection, schema: str, name: str, comment: str | None) -> Table:
    relation = quoted(schema, name)
    listed = session.execute(
        """
        select column_name, data_type, comment from duckdb_columns()
        where database_name = current_database() and schema_name = ? and table_name = ?
        order by column_index
        """,
        [schema, name],
    )
    columns = tuple(Column(*column) for column in listed.fetchall())
    has_mark = any(column.name == "is_simulated" for column in columns)
    mark = "bool_or(is_simulated)" if has_mark else "false"
    ((rows, is_simulated),) = session.sql(f"select count(*), {mark} from {relation}").fetchall()
    origins = origins_of(session, schema, name, rows)
    if is_simulated:
        origins.append("simulated")
    ((built_at,),) = session.execute(
        "select max(built_at) from audit.build where ? or ? in string_split(analyses, ', ')",
        [schema not in ANALYSES, schema],
    ).fetchall()
    origin = " and ".join(origins) or None
    return Table(schema, name, relation, rows, columns, comment, origin, built_at)
