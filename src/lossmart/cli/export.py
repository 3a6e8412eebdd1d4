"""`lossmart export`: what was written, and what its readers must be told."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import duckdb
from rich.console import Console
from rich.text import Text

from lossmart.cli.tables import table_lines
from lossmart.errors import LossmartError
from lossmart.export.files import export
from lossmart.export.folder import other_formats
from lossmart.export.paper import PAPER_FORMATS, export_paper_tables
from lossmart.warehouse.database import open_built


def run_export(database: Path, folder: Path, file_format: str, only: Sequence[str]) -> None:
    """Export a database, and print the number of tables and rows of each schema and origin."""
    if file_format in PAPER_FORMATS:
        _export_for_a_paper(database, folder, file_format, only)
        return
    with open_built(database) as session, Console(stderr=True).status("") as status:
        try:
            entries = export(
                session, folder, file_format, only, lambda name: status.update(Text(name))
            )
        except duckdb.Error as error:
            raise LossmartError(f"{error}\nNothing was changed.") from None

    tables: Counter[tuple[str, str]] = Counter()
    rows: Counter[tuple[str, str]] = Counter()
    for entry in entries:
        group = (entry.table.schema, entry.table.origin or "none")
        tables[group] += 1
        rows[group] += entry.table.rows
    summary = [(*group, tables[group], rows[group]) for group in tables]
    print(*table_lines(["schema", "data", "tables", "rows"], summary), "", sep="\n")
    for entry in entries:
        if entry.note:
            print(f"{entry.table} is in {entry.file}, not in a workbook. {entry.note}")
    _name_other_exports(folder, file_format)
    print(f"Exported {len(entries)} tables and their dictionary to {folder.absolute()}.")


def _export_for_a_paper(
    database: Path, folder: Path, file_format: str, only: Sequence[str]
) -> None:
    with open_built(database) as session:
        try:
            tables = export_paper_tables(session, folder, file_format, only)
        except duckdb.Error as error:
            raise LossmartError(f"{error}\nNothing was changed.") from None
    titles = [(file, table.title) for file, table in tables.items()]
    print(*table_lines(["file", "table"], titles), "", sep="\n")
    _name_other_exports(folder, file_format)
    print(f"Exported the law study's tables to {folder.absolute()}.")


def _name_other_exports(folder: Path, file_format: str) -> None:
    for other in other_formats(folder, file_format):
        print(f"The folder also holds an earlier {other} export, which was not renewed.")
