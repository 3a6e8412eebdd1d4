"""What a user has added to the database. A build starts from a copy of it, so all of that stays."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection

from lossmart.errors import LossmartError
from lossmart.warehouse.database import connect, quoted
from lossmart.warehouse.manifest import Node


def drop_our_tables(session: DuckDBPyConnection, nodes: Iterable[Node]) -> list[str]:
    """Drop the tables that are to be made anew. Return the SQL of the user's indexes on them.

    Every table of ours has a comment. Raises an error for a view or a table without one that has
    taken the name of one of ours, since it is the user's.
    """
    stored = session.sql("""
        select schema_name, lower(table_name), comment is not null from duckdb_tables()
        where database_name = 'lossmart'
        union all
        select schema_name, lower(view_name), false from duckdb_views()
        where database_name = 'lossmart' and not internal
    """).fetchall()
    is_ours = {(schema.lower(), name): has_comment for schema, name, has_comment in stored}
    indexes = session.sql("select schema_name, table_name, sql from duckdb_indexes()").fetchall()
    dropped = {(node.schema, node.name): node for node in nodes}
    for (schema, name), node in dropped.items():
        if not is_ours.get((schema, name), True):
            raise LossmartError(
                f"{schema}.{name} was not made by Lossmart, and a build would replace it. Rename "
                "it or drop it, and build again."
            )
        session.execute(f"drop table if exists {node.relation}")
    # The space of the dropped tables is free for the new ones only after this.
    session.execute("checkpoint lossmart")
    return [sql for schema, table, sql in indexes if sql and (schema, table) in dropped]


def restore_indexes(session: DuckDBPyConnection, statements: Iterable[str]) -> Iterator[str]:
    """Make the user's indexes again. Yield a notice for each that the new rows do not allow."""
    for statement in statements:
        try:
            session.execute(statement)
        except duckdb.Error as error:
            yield f"Warning: your index could not be made again ({_cause(error)}): {statement}"


def broken_views(draft: Path, output: Path) -> Iterator[str]:
    """Yield a warning for each of the user's views that no longer binds."""
    # A view may name the database as other clients do, by its file.
    name = output.name.lstrip(".").partition(".")[0]
    name = f"{name}_db" if name.lower() in ("main", "memory", "system", "temp") else name
    with connect(draft, read_only=True, name=name) as session:
        views = session.sql("""
            select schema_name, view_name from duckdb_views() where not internal order by all
        """).fetchall()
        # A view may read files or hosts, which a build has no reason to touch.
        session.execute("set enable_external_access = false")
        for schema, view in views:
            try:
                session.sql(f"from {quoted(name, schema, view)}")
            except duckdb.PermissionException:
                continue
            except duckdb.Error as error:
                yield f"Warning: your view {schema}.{view} is kept, but fails: {_cause(error)}"


def _cause(error: duckdb.Error) -> str:
    return str(error).partition("\n")[0]
