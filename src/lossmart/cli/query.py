"""`lossmart query`."""

import os
import sys
from collections.abc import Iterator
from pathlib import Path

import duckdb

from lossmart.cli.tables import table_lines
from lossmart.errors import LossmartError
from lossmart.export import csv_text, json_text
from lossmart.export.values import is_number, text_sql
from lossmart.warehouse.database import connect

_ROWS_AT_ONCE = 10_000


def run_query(database: Path, sql: str, text_format: str) -> None:
    """Print a query's rows as a table, as CSV or as JSON."""
    with connect(database, read_only=True) as session:
        try:
            if not session.extract_statements(sql):
                raise LossmartError("The query is empty.")
            rows = session.sql(_without_ending(sql))
            if text_format == "table":
                for line in _table(rows):
                    print(line)
            else:
                # Bytes, so that neither the locale nor the platform's line ends alter the text.
                for text in _csv(rows) if text_format == "csv" else _json(rows):
                    sys.stdout.buffer.write(text.encode("utf-8"))
            sys.stdout.flush()
        except duckdb.Error as error:
            raise LossmartError(str(error)) from None
        except BrokenPipeError:
            # The reader has all that it wants. Python would complain when it flushes at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _without_ending(sql: str) -> str:
    """Drop closing semicolons and comments, which fail in the brackets that DuckDB adds."""
    text = sql.encode()  # The offsets count bytes.
    for offset, kind in reversed(duckdb.tokenize(sql)):
        if kind != duckdb.token_type.comment and not text.startswith(b";", offset):
            break
        text = text[:offset]
    return text.decode()


def _table(rows: duckdb.DuckDBPyRelation | None) -> Iterator[str]:
    if rows is None:
        return
    cells = []
    for position, data_type in enumerate(rows.types, 1):
        text = text_sql(f"#{position}", data_type)
        if data_type.id == "double":
            # For a person, the last two digits are only the noise of rounding.
            text = f"printf('%.15g', #{position})"
        cells.append(f"coalesce({text}, 'NULL')")
    texts = rows.project(", ".join(cells)).fetchall()
    yield from table_lines(rows.columns, texts, [is_number(each) for each in rows.types])


def _csv(rows: duckdb.DuckDBPyRelation | None) -> Iterator[str]:
    if rows is None:
        return
    # Held back until the first rows come, so that a query that fails at once prints nothing.
    header = csv_text.header_line(rows.columns) + "\n"
    for lines in _batches(rows, csv_text.row_sql(rows.types)):
        yield header + "\n".join(lines) + "\n"
        header = ""
    yield header


def _json(rows: duckdb.DuckDBPyRelation | None) -> Iterator[str]:
    is_open = False
    if rows is not None:
        for lines in _batches(rows, json_text.row_sql(rows.columns, rows.types)):
            yield (",\n" if is_open else "[\n") + ",\n".join(lines)
            is_open = True
    yield "\n]\n" if is_open else "[]\n"


def _batches(rows: duckdb.DuckDBPyRelation, line_sql: str) -> Iterator[list[str]]:
    for batch in rows.project(f"{line_sql} as line").to_arrow_reader(_ROWS_AT_ONCE):
        if batch.num_rows:
            yield batch["line"].to_pylist()
