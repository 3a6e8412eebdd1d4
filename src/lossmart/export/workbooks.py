"""Workbooks. XlsxWriter lays out the sheets, and DuckDB writes their rows, which is much faster."""

import io
import re
import shutil
import zipfile
from collections.abc import Iterable, Mapping
from pathlib import Path

import xlsxwriter
from duckdb import DuckDBPyConnection
from xlsxwriter.utility import xl_range

from lossmart.export.tables import Table
from lossmart.export.values import kind_of
from lossmart.export.worksheets import rows_sql
from lossmart.warehouse.database import literal

_MAX_SHEET_NAME = 31
_MIN_WIDTH, _MAX_WIDTH = 12, 60
_ROWS_FOR_WIDTHS = 1000

_STYLES: dict[str, dict[str, object]] = {
    "text": {"quote_prefix": True},  # It stays text even after someone edits the cell.
    "integer": {"num_format": "0"},
    "date": {"num_format": "yyyy-mm-dd"},
    "timestamp": {"num_format": "yyyy-mm-dd hh:mm:ss"},
}


def sheet_name(table: str, taken: Iterable[str]) -> str:
    """Return the table's name, shortened and numbered if a sheet cannot have it as it is."""
    refused = {"history", *(name.lower() for name in taken)}  # Excel keeps "History" for itself.
    name = re.sub(r"[\[\]:*?/\\']", "_", table)
    candidate, number = name, 0
    while len(candidate) > _MAX_SHEET_NAME or candidate.lower() in refused:
        number += 1
        ending = f"~{number}"
        candidate = name[: _MAX_SHEET_NAME - len(ending)] + ending
    return candidate


def write_workbook(session: DuckDBPyConnection, sheets: Mapping[str, Table], path: Path) -> None:
    """Write a workbook with a sheet for each table. `sheets` is keyed by the sheets' names."""
    layout, styles = _layout(session, sheets)
    tables = {f"xl/worksheets/sheet{n}.xml": table for n, table in enumerate(sheets.values(), 1)}
    rows_file = path.with_suffix(".rows")
    with (
        zipfile.ZipFile(layout) as source,
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as workbook,
    ):
        for member in source.namelist():
            if member not in tables:
                workbook.writestr(member, source.read(member))
                continue
            table = tables[member]
            data_types = session.sql(f"from {table.relation}").types
            session.execute(
                f"copy ({rows_sql(table.relation, data_types, styles)}) to {literal(rows_file)} "
                "(format csv, header false, quote '', escape '')"
            )
            extent = f'<dimension ref="{xl_range(0, 0, table.rows, len(data_types) - 1)}"/>'
            xml = re.sub(rb"<dimension [^>]*>", extent.encode(), source.read(member))
            head, end_of_rows, tail = xml.partition(b"</sheetData>")
            # Only where it is needed, since some spreadsheets cannot read the 64-bit form.
            is_huge = rows_file.stat().st_size + len(xml) > zipfile.ZIP64_LIMIT
            with (
                workbook.open(member, "w", force_zip64=is_huge) as sheet,
                rows_file.open("rb") as rows,
            ):
                sheet.write(head)
                shutil.copyfileobj(rows, sheet)
                sheet.write(end_of_rows + tail)
            rows_file.unlink()


def _layout(
    session: DuckDBPyConnection, sheets: Mapping[str, Table]
) -> tuple[io.BytesIO, dict[str, int]]:
    """Return a workbook that holds only headers, and the index that it gave each style."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as workbook:
        formats = {name: workbook.add_format(style) for name, style in _STYLES.items()}
        bold = workbook.add_format({"bold": True, "bottom": 1})
        for name, table in sheets.items():
            sheet = workbook.add_worksheet(name)
            rows = session.sql(f"from {table.relation} limit {_ROWS_FOR_WIDTHS}")
            (lengths,) = rows.aggregate("max(length(cast(columns(*) as varchar)))").fetchall()
            for index, (header, data_type) in enumerate(zip(rows.columns, rows.types, strict=True)):
                kind = kind_of(data_type)
                # The header shares its cell with the filter's button. Fractions shrink to fit.
                width = max(len(header) + 4, _MIN_WIDTH)
                if kind in formats:
                    width = max(width, (lengths[index] or 0) + 2)
                sheet.set_column(index, index, min(width, _MAX_WIDTH), formats.get(kind))
                sheet.write_string(0, index, header, bold)
            sheet.freeze_panes(1, 0)
            sheet.autofilter(0, 0, table.rows, len(rows.columns) - 1)
    # A style that no column has gets no index.
    return file, {name: style.xf_index or 0 for name, style in formats.items()}
