"""Store a model's rows as its materialization says."""

from typing import Any

import duckdb
from duckdb import DuckDBPyConnection

from lossmart.errors import LossmartError
from lossmart.warehouse.database import literal
from lossmart.warehouse.manifest import TABLE_MACRO, Node


def store_rows(session: DuckDBPyConnection, relation: str, rows: Any) -> None:
    """Make a table of a frame, an Arrow table or a relation."""
    session.register("given_rows", rows)
    session.execute(f"create or replace table {relation} as from given_rows")
    session.unregister("given_rows")


def store_sql(session: DuckDBPyConnection, node: Node) -> None:
    """Make a SQL model's table, view or macro."""
    if node.materialized == TABLE_MACRO:
        parameters = ", ".join(node.config["meta"]["parameters"])
        session.execute(
            f"create or replace macro {node.relation}({parameters}) as table {node.sql}"
        )
    elif node.materialized == "view":
        session.execute(f"create or replace view {node.relation} as {node.sql}")
    else:
        session.execute(f"create or replace table {node.relation} as {node.sql}")


def store_seed(session: DuckDBPyConnection, node: Node) -> None:
    """Make a seed's table, with the types that dbt gives it."""
    given = node.config["column_types"]
    types = f", types = {given}" if given else ""
    path = literal(node.path, is_pattern=True)
    session.execute(f"""
        create or replace table {node.relation} as
        from read_csv({path}, header = true, delim = ',', sample_size = -1,
            auto_type_candidates = ['boolean', 'integer', 'double', 'varchar']{types})
    """)


def store_empty(session: DuckDBPyConnection, node: Node) -> None:
    """Make a public table from its contract alone, or a macro from its SQL."""
    if node.materialized == TABLE_MACRO:
        store_sql(session, node)
        return
    columns = ", ".join(f'"{name}" {one["data_type"]}' for name, one in node.columns.items())
    session.execute(f"create or replace table {node.relation} ({columns})")
    add_comments(session, node)


def add_comments(session: DuckDBPyConnection, node: Node) -> None:
    """Store the descriptions of a table and its columns."""
    statements = [f"comment on table {node.relation} is {literal(node.description)}"]
    for name, column in node.columns.items():
        text = literal(column["description"])
        statements.append(f'comment on column {node.relation}."{name}" is {text}')
    session.execute(";".join(statements))


def enforce_contract(session: DuckDBPyConnection, node: Node) -> None:
    """Check that a table has the columns and types that it declares, and put them in order."""
    rows = session.sql(f"from {node.relation}")
    found = dict(zip(rows.columns, rows.types, strict=True))
    declared = {name: duckdb.sqltype(one["data_type"]) for name, one in node.columns.items()}
    wrong = [name for name in found | declared if str(found.get(name)) != str(declared.get(name))]
    if wrong:
        raise LossmartError(f"{node.name} breaks its contract in the columns {', '.join(wrong)}.")
    if list(found) != list(declared):
        in_order = ", ".join(f'"{name}"' for name in declared)
        session.execute(
            f"create or replace table {node.relation} as select {in_order} from {node.relation}"
        )
