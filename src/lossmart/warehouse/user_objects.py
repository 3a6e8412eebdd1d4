"""What a user has added to the database. A build starts from a copy of it, so all of that stays."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection

from lossmart.errors import LossmartError
from lossmart.warehouse.database import connect, quoted
from lossmart.warehouse.manifest import Node, Project


def refuse_users_tables(session: DuckDBPyConnection, nodes: Iterable[Node]) -> None:
    """Raise an error if replacing one of these tables would lose something of the user's.

    A table of ours only ever gains columns, and has a comment on each.
    """
    stored = session.sql("""
        select lower(schema_name), lower(table_name), list(column_name), count(comment) = count(*)
        from duckdb_columns() where database_name = 'lossmart' and not internal group by all
    """).fetchall()
    declared = {(node.schema, node.name): node.columns for node in nodes}
    for schema, name, columns, has_comments in stored:
        ours = declared.get((schema, name))
        if ours is not None and not (has_comments and set(columns) <= set(ours)):
            raise LossmartError(
                f"{schema}.{name} was not made by Lossmart, or has a column of yours, and would be "
                "replaced. Rename it or drop it, and try again."
            )


def has_users_tables(session: DuckDBPyConnection, project: Project) -> bool:
    """Return whether the database holds a table or a view that Lossmart did not make."""
    nodes = [*project.models.values(), *project.scored_tables]
    stored = session.sql("""
        select table_schema, table_name from information_schema.tables
        where table_catalog = 'lossmart' and table_schema <> '_scoring'
    """)
    ours = {(node.schema, node.name) for node in nodes if node.database == "lossmart"}
    return not ours.issuperset(stored.fetchall())


def drop_our_tables(session: DuckDBPyConnection, nodes: Sequence[Node]) -> list[str]:
    """Drop the tables that are to be made anew. Return the SQL of the user's indexes on them."""
    refuse_users_tables(session, nodes)
    indexes = session.sql("select schema_name, table_name, sql from duckdb_indexes()").fetchall()
    dropped = {(node.schema, node.name) for node in nodes}
    for node in nodes:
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
