"""`lossmart query`."""

import os
import sys
from collections.abc import Iterator
from pathlib import Path

import duckdb

from lossmart.cli.tables import table_lines
from lossmart.errors import LossmartError
from lossmart.export import csv_text, json_text
from lossmart.warehouse.database import connect

_ROWS_AT_ONCE = 10_000


def run_query(database: Path, sql: str, text_format: str) -> None:
    with connect(database, read_only=True) as session:
        try:
            if not session.extract_statements(sql):
                raise LossmartError("The query is empty.")
            if text_format == "table":
                rows = session.execute(sql).fetchall()
                header = [column[0] for column in session.description]
                print("\n".join(table_lines(header, rows)))
            else:
                # Bytes, so that neither the locale nor the platform's line ends alter the text.
                result = session.sql(_without_ending(sql))
                for text in _csv(result) if text_format == "csv" else _json(result):
                    sys.stdout.buffer.write(text.encode())
            sys.stdout.flush()
        except duckdb.Error as error:
            raise LossmartError(str(error)) from None
        except BrokenPipeError:
            # The reader has all that it wants. Python would complain when it flushes at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _without_ending(sql: str) -> str:
    """DuckDB wraps the last statement in brackets, where a semicolon before a comment fails."""
    text = sql.encode()  # The offsets count bytes.
    for offset, kind in reversed(duckdb.tokenize(sql)):
        if kind != duckdb.token_type.comment and not text.startswith(b";", offset):
            break
        text = text[:offset]
    return text.decode()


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
