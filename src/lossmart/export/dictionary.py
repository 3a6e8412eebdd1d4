"""The data dictionary: one table of the exported tables, and one of their columns."""

from collections.abc import Sequence
from dataclasses import dataclass

import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.export.tables import Table

DICTIONARY = "dictionary"


@dataclass(frozen=True)
class Entry:
    """A table, and where the export puts it."""

    table: Table
    file: str
    sheet: str | None = None
    note: str | None = None


def dictionary_tables(session: DuckDBPyConnection, entries: Sequence[Entry]) -> list[Table]:
    """Register the dictionary's two tables in the session, replacing any earlier ones."""
    tables = [
        {
            "table_schema": entry.table.schema,
            "table_name": entry.table.name,
            "origin": entry.table.origin,
            "row_count": entry.table.rows,
            "file": entry.file,
            "sheet": entry.sheet,
            "note": entry.note,
            "built_at": entry.table.built_at,
            "description": entry.table.description,
        }
        for entry in entries
    ]
    columns = [
        {
            "table_schema": entry.table.schema,
            "table_name": entry.table.name,
            "position": position,
            "column_name": column.name,
            "data_type": column.data_type,
            "description": column.description,
        }
        for entry in entries
        for position, column in enumerate(entry.table.columns, 1)
    ]
    return [_stored(session, "tables", tables), _stored(session, "columns", columns)]


def _stored(session: DuckDBPyConnection, name: str, rows: Sequence[object]) -> Table:
    arrow = pa.Table.from_pylist(rows)
    # Only text can be missing from every row, and such a column would have no type.
    typed = [
        field.with_type(pa.string()) if pa.types.is_null(field.type) else field
        for field in arrow.schema
    ]
    relation = f"{DICTIONARY}_{name}"
    session.register(relation, arrow.cast(pa.schema(typed)))
    return Table(DICTIONARY, name, relation, len(rows))
