"""Workbooks. XlsxWriter lays out the sheets, and DuckDB writes their rows, which is much faster."""

import io
import itertools
import re
import shutil
import zipfile
from collections.abc import Iterable, Mapping
from pathlib import Path

import xlsxwriter
from duckdb import DuckDBPyConnection
from xlsxwriter.utility import xl_range

from lossmart.export.catalog import Table
from lossmart.export.cells import rows_sql, style_of
from lossmart.export.sql import literal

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
    """The table's name, or a shortened and numbered one if a sheet cannot have that."""
    refused = {"history", *(name.lower() for name in taken)}  # Excel keeps "History" for itself.
    name = re.sub(r"[\[\]:*?/\\']", "_", table)
    endings = (f"~{number}" for number in itertools.count(1))
    numbered = (name[: _MAX_SHEET_NAME - len(ending)] + ending for ending in endings)
    return next(
        candidate
        for candidate in itertools.chain([name], numbered)
        if len(candidate) <= _MAX_SHEET_NAME and candidate.lower() not in refused
    )


def write_workbook(session: DuckDBPyConnection, sheets: Mapping[str, Table], path: Path) -> None:
    layout, styles = _layout(session, sheets)
    parts = {f"xl/worksheets/sheet{n}.xml": table for n, table in enumerate(sheets.values(), 1)}
    rows_file = path.with_suffix(".rows")
    with (
        zipfile.ZipFile(layout) as source,
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as workbook,
    ):
        for part in source.namelist():
            if part not in parts:
                workbook.writestr(part, source.read(part))
                continue
            table = parts[part]
            kinds = session.sql(f"from {table.relation}").types
            session.execute(
                f"copy ({rows_sql(table.relation, kinds, styles)}) to {literal(rows_file)} "
                "(format csv, header false, quote '', escape '')"
            )
            extent = f'<dimension ref="{xl_range(0, 0, table.rows, len(kinds) - 1)}"/>'
            xml = re.sub(rb"<dimension [^>]*>", extent.encode(), source.read(part))
            head, end_of_rows, tail = xml.partition(b"</sheetData>")
            # Only where it is needed, since some spreadsheets cannot read the 64-bit form.
            is_huge = rows_file.stat().st_size + len(xml) > zipfile.ZIP64_LIMIT
            with (
                workbook.open(part, "w", force_zip64=is_huge) as sheet,
                rows_file.open("rb") as rows,
            ):
                sheet.write(head)
                shutil.copyfileobj(rows, sheet)
                sheet.write(end_of_rows + tail)
            rows_file.unlink()


def _layout(
    session: DuckDBPyConnection, sheets: Mapping[str, Table]
) -> tuple[io.BytesIO, dict[str, int]]:
    """A workbook of headers alone, and the index that it gave each style."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as workbook:
        formats = {name: workbook.add_format(style) for name, style in _STYLES.items()}
        bold = workbook.add_format({"bold": True, "bottom": 1})
        for name, table in sheets.items():
            sheet = workbook.add_worksheet(name)
            rows = session.sql(f"from {table.relation} limit {_ROWS_FOR_WIDTHS}")
            (lengths,) = rows.aggregate("max(length(cast(columns(*) as varchar)))").fetchall()
            for index, (header, kind) in enumerate(zip(rows.columns, rows.types, strict=True)):
                style = style_of(kind)
                # The header shares its cell with the filter's button. Fractions shrink to fit.
                width = max(len(header) + 4, _MIN_WIDTH, (lengths[index] or 0) + 2 if style else 0)
                sheet.set_column(index, index, min(width, _MAX_WIDTH), formats.get(style or ""))
                sheet.write_string(0, index, header, bold)
            sheet.freeze_panes(1, 0)
            sheet.autofilter(0, 0, table.rows, len(rows.columns) - 1)
    # A style that no column has gets no index.
    return file, {name: style.xf_index or 0 for name, style in formats.items()}
