"""Read the sheets of an Excel workbook as rows of text."""

import datetime as dt
import re
import zipfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

import pyarrow as pa
from python_calamine import CalamineWorkbook, SheetVisibleEnum

from lossmart.catalog.inputs import INPUTS
from lossmart.errors import LossmartError
from lossmart.intake.layout import FileLayout, Record, with_found_columns
from lossmart.intake.limits import SHEET_CELLS, UNPACKED_WORKBOOK_BYTES
from lossmart.intake.values import NUMERIC_KINDS

_FILLED_CELL = re.compile(rb"""\br=["']([A-Z]{1,3})(\d{1,10})["'][^>]*(?<!/)>""")
_UNCALCULATED = re.compile(rb"""<c r="(\w+)"(?: s="\d+")?><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>""")
_BATCH_CELLS = 1 << 20


class StoredNumber(str):
    """A cell that is stored as a number, and so says nothing of the decimal mark in text."""


def is_zip(path: Path) -> bool:
    """Return whether the file is a zip archive, as every xlsx workbook is."""
    with path.open("rb") as file:
        return file.read(4) == b"PK\x03\x04"


def sheet_names(path: Path, name: str) -> dict[str, bool]:
    """Return the name of each sheet, and whether it is visible."""
    _refuse_unsafe(path, name)
    with _open(path) as book:
        return {s.name: s.visible == SheetVisibleEnum.Visible for s in book.sheets_metadata}


def sheet_records(path: Path, sheet: str) -> Iterator[Record]:
    """Yield the rows that are not blank."""
    with _open(path) as book:
        found = book.get_sheet_by_name(sheet)
    if not found.start:
        return
    # A label that is merged down several rows is stored in the first alone.
    merged: dict[int, list[tuple[int, int]]] = {}
    for (top, left), (bottom, right) in found.merged_cell_ranges or ():
        if left == right >= found.start[1]:
            merged.setdefault(top + 1, []).append((left - found.start[1], bottom + 1))
    carried: list[tuple[int, int, str]] = []
    for number, row in enumerate(found.iter_rows(), 1):
        cells = [_text(cell) for cell in row]
        carried = [entry for entry in carried if entry[1] >= number]
        if any(cell.strip() for cell in cells):
            for position, _, value in carried:
                cells[position] = cells[position] or _Merged(value)
            yield Record(number, number, cells)
        carried += [(p, last, cells[p]) for p, last in merged.get(number, ()) if p < len(cells)]


def sheet_batches(layout: FileLayout, sheet: str, lines_before_data: int) -> Iterator[pa.Table]:
    """Yield the used cells below the header, in batches."""
    kinds = {c.name: c.kind for c in with_found_columns(INPUTS[layout.input], [layout]).columns}
    kind_at: dict[int, str] = {}
    for source in layout.sources:
        kind_at |= dict.fromkeys(source.positions(), kinds[source.column_name])
    positions = layout.positions()
    records = sheet_records(Path(layout.path), sheet)
    records = (record for record in records if record.first_line > lines_before_data)
    while batch := list(islice(records, max(1, _BATCH_CELLS // len(layout.headers)))):
        columns = {"line": pa.array([record.first_line for record in batch])}
        for position in positions:
            cells = [record.cells[position] for record in batch]
            if kind_at.get(position) in (*NUMERIC_KINDS, "level"):
                cells = [_amount(cell, layout.decimal_mark) for cell in cells]
            elif kind_at.get(position) == "time" and any(":" in cell for cell in cells):
                # A time at midnight is stored as its date.
                cells = [f"{cell} 00:00" if isinstance(cell, _Day) else cell for cell in cells]
            columns[f"cell_{position}"] = pa.array(cells, pa.string())
        yield pa.table(columns)


class _Day(str):
    """A cell that is stored as a date."""


class _Merged(str):
    """A cell that takes its value from a merged cell above it."""


def _open(path: Path) -> CalamineWorkbook:
    # By path, the format would be taken from the name's ending.
    with path.open("rb") as file:
        return CalamineWorkbook.from_filelike(file)


def _text(cell: Any) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float):
        # Excel keeps 15 digits. A longer code shows its exponent, and is known as rounded.
        return StoredNumber(f"{cell:.16e}" if abs(cell) >= 1e15 else repr(cell).removesuffix(".0"))
    return _Day(cell) if type(cell) is dt.date else str(cell)


def _amount(cell: str, decimal_mark: str | None) -> str:
    """Write a stored number so that it reads one way under the mark of the sheet's text."""
    if isinstance(cell, _Merged):
        return "merged with the row above"
    if not isinstance(cell, StoredNumber) or decimal_mark == ".":
        return cell
    return re.sub(r"\.\d{3}$", r"\g<0>0", cell).replace(".", decimal_mark or ".")


def _refuse_unsafe(path: Path, name: str) -> None:
    """The library holds a sheet as a full rectangle, and takes a bare formula for a blank."""
    with zipfile.ZipFile(path) as archive:
        if sum(part.file_size for part in archive.infolist()) > UNPACKED_WORKBOOK_BYTES:
            raise LossmartError(
                f"{name} unpacks to more than the limit of {UNPACKED_WORKBOOK_BYTES >> 30} GB. "
                "Save its sheet as CSV."
            )
        if "xl/workbook.xml" not in archive.namelist():
            raise LossmartError(f"{name} is an archive, but no xlsx workbook. Unpack it.")
        for part in archive.infolist():
            rows = columns = 0
            with archive.open(part) as file:
                overlap = b""
                while chunk := file.read(1 << 22):
                    if cells := _FILLED_CELL.findall(overlap + chunk):
                        letters, numbers = map(set, zip(*cells, strict=True))
                        rows = max(rows, *map(int, numbers))
                        columns = max(columns, *map(_column_number, letters))
                    if formula := _UNCALCULATED.search(overlap + chunk):
                        raise LossmartError(
                            f"{name}: the formula in cell {formula[1].decode()} has no saved "
                            "value. Open the workbook in Excel, and save it."
                        )
                    overlap = chunk[-200:]
            if rows * columns > SHEET_CELLS and "worksheets" in part.filename:
                raise LossmartError(
                    f"{name}: a sheet reaches row {rows:,} and column {columns:,}, and the limit "
                    f"is {SHEET_CELLS:,} cells. Delete any stray cell, or save the sheet as CSV."
                )


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number
