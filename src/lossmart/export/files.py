"""Which file each table goes to, and the writing of them all."""

import os
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from urllib.parse import quote

from duckdb import DuckDBPyConnection

from lossmart.export.csv_text import write_csv
from lossmart.export.dictionary import DICTIONARY, Entry, dictionary_tables
from lossmart.export.folder import staging_folder
from lossmart.export.tables import Table, public_tables
from lossmart.export.workbooks import sheet_name, write_workbook
from lossmart.export.worksheets import why_too_large
from lossmart.warehouse.database import literal

# Tables stream through, but DuckDB would keep what it has read in most of the machine's memory.
_MEMORY_LIMIT = "1GB"
_MAX_THREADS = 4


def export(
    session: DuckDBPyConnection,
    folder: Path,
    file_format: str,
    only: Sequence[str] = (),
    on_file: Callable[[str], None] = lambda _: None,
) -> list[Entry]:
    """Write the public tables and their dictionary into a folder, and return where each went.

    `on_file` is called with each file's name before it is written.
    """
    session.execute(f"set memory_limit = '{_MEMORY_LIMIT}'")
    session.execute(f"set threads = {min(os.cpu_count() or 1, _MAX_THREADS)}")
    tables = public_tables(session, only)
    entries = list(_assign_files(session, tables, file_format))
    dictionary = list(_assign_files(session, dictionary_tables(session, entries), file_format))
    files = list(dict.fromkeys(entry.file for entry in entries + dictionary))
    with staging_folder(folder, file_format, files) as draft:
        for name in files:
            on_file(name)
            # DuckDB would take a relative path that starts with a tilde for the home folder.
            _write(session, draft.absolute() / name, entries, dictionary)
    return entries


def _assign_files(
    session: DuckDBPyConnection, tables: Sequence[Table], file_format: str
) -> Iterator[Entry]:
    """Give each table its file, and in a workbook its sheet."""
    sheets: dict[str, list[str]] = {}
    for table in tables:
        stem = quote(str(table), safe="")
        if file_format != "xlsx":
            yield Entry(table, f"{stem}.{file_format}")
        elif reason := why_too_large(session, table):
            yield Entry(table, f"{stem}.csv", note=reason)
        else:
            reserved = [] if table.schema == DICTIONARY else ["tables", "columns"]
            taken = sheets.setdefault(table.schema, reserved)
            taken.append(sheet_name(table.name, taken))
            yield Entry(table, f"{table.schema}.xlsx", sheet=taken[-1])


def _write(
    session: DuckDBPyConnection, path: Path, entries: Sequence[Entry], dictionary: Sequence[Entry]
) -> None:
    """Write one file, with all the tables that were assigned to it."""
    in_file = [entry for entry in (*entries, *dictionary) if entry.file == path.name]
    table = in_file[0].table
    is_dictionary = table.schema == DICTIONARY
    # A workbook is passed on alone, so it opens with its own part of the dictionary.
    described = [entry for entry in entries if is_dictionary or entry.table.schema == table.schema]
    if path.suffix == ".xlsx":
        sheets = {table.name: table for table in dictionary_tables(session, described)}
        sheets |= {entry.sheet: entry.table for entry in in_file if entry.sheet}
        write_workbook(session, sheets, path)
    elif path.suffix == ".csv":
        write_csv(session, table.relation, path)
    else:
        _write_parquet(session, table, path)


def _write_parquet(session: DuckDBPyConnection, table: Table, path: Path) -> None:
    metadata = f", kv_metadata {{origin: {literal(table.origin)}}}" if table.origin else ""
    session.execute(f"copy (from {table.relation}) to {literal(path)} (format parquet{metadata})")
