"""Read the sheets of a workbook as rows of text."""

import datetime as dt
import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import chain, islice, repeat
from pathlib import Path
from typing import Any

import pyarrow as pa
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from lossmart.catalog.inputs import INPUTS
from lossmart.errors import LossmartError
from lossmart.intake.layout import FileLayout, Record, Source, with_found_columns
from lossmart.intake.units import FACTORS
from lossmart.intake.values import NUMERIC_KINDS, TOTAL_WORDS
from lossmart.intake.workbook_formats.formats import refuse_unsafe, sheet_markup
from lossmart.intake.workbook_formats.markup import Cell, SheetMarkup, cell_name

_BATCH_CELLS = 1 << 20
# Outside these, a number in a column of times is a year, a time of day or an epoch time.
_FIRST_SERIAL, _LAST_SERIAL = 8000, 80_000


class StoredNumber(str):
    """A cell that is stored as a number, and so says nothing of the decimal mark in text."""


class _Scaled(StoredNumber):
    """A number whose format shows it divided by `scale`."""

    scale: int
    name: str


class _Uncalculated(str):
    """A formula with no result. Its text can be read as no value."""

    name: str


class _Day(str):
    """A cell that is stored as a date."""


class _Merged(str):
    """A cell that takes its value from a merged cell above it."""


def sheet_names(path: Path, name: str) -> dict[str, bool]:
    """Return the name of each sheet of cells, and whether it is visible."""
    refuse_unsafe(path, name)
    with _open(path) as book:
        sheets = [one for one in book.sheets_metadata if one.typ == SheetTypeEnum.WorkSheet]
    return {sheet.name: sheet.visible == SheetVisibleEnum.Visible for sheet in sheets}


def sheet_records(path: Path, sheet: str) -> Iterator[Record]:
    """Yield the rows that are not blank."""
    with _open(path) as book:
        found = book.get_sheet_by_name(sheet)
    markup = sheet_markup(path, sheet)
    # A formula with no value may lie outside the cells that the library finds.
    corners = [*filter(None, (found.start, found.end)), *markup.uncalculated]
    if not corners:
        return
    first, last = min(column for _, column in corners), max(column for _, column in corners)
    indent = [""] * (found.start[1] - first) if found.start else []
    rows = chain(found.iter_rows() if found.start else (), repeat([]))
    marked_rows = {row for row, _ in chain(markup.uncalculated, markup.scales)}
    # A label that is merged down several rows is stored in the first alone.
    merged: dict[int, list[tuple[int, int]]] = {}
    for (top, left), (bottom, right) in found.merged_cell_ranges or ():
        if left == right >= first:
            merged.setdefault(top + 1, []).append((left - first, bottom + 1))
    carried: list[tuple[int, int, str]] = []
    for number, row in enumerate(islice(rows, max(row for row, _ in corners) + 1), 1):
        cells = [*indent, *map(_text, row)]
        cells += [""] * (last + 1 - first - len(cells))
        if number - 1 in marked_rows:
            cells = [_marked(c, (number - 1, i), markup) for i, c in enumerate(cells, first)]
        carried = [entry for entry in carried if entry[1] >= number]
        if any(cell.strip() for cell in cells):
            for position, _, value in carried:
                is_formula = isinstance(value, _Uncalculated)
                cells[position] = cells[position] or (value if is_formula else _Merged(value))
            yield Record(number, number, cells)
        carried += [(p, end, cells[p]) for p, end in merged.get(number, ()) if p < len(cells)]


def refuse_uncalculated(cells: list[str], place: str) -> None:
    """Raise an error if any of these cells is a formula that was never calculated."""
    for cell in cells:
        if isinstance(cell, _Uncalculated):
            raise LossmartError(
                f"{place}: the formula in cell {cell.name} has no saved value. Open the workbook "
                "in Excel, let it calculate, and save it."
            )


def sheet_batches(layout: FileLayout, sheet: str, lines_before_data: int) -> Iterator[pa.Table]:
    """Yield the used cells below the header, in batches."""
    declared = {c.name: c for c in with_found_columns(INPUTS[layout.input], [layout]).columns}
    source_at = {position: source for source in layout.sources for position in source.positions()}
    path, place = Path(layout.path), f'{layout.file}, sheet "{sheet}"'
    day_offset = sheet_markup(path, sheet).day_offset
    records = (r for r in sheet_records(path, sheet) if r.first_line > lines_before_data)
    while batch := list(islice(records, max(1, _BATCH_CELLS // len(layout.headers)))):
        columns = {"line": pa.array([record.first_line for record in batch])}
        # Nothing is taken from a row of totals, so its sums need no value.
        needed = [record for record in batch if not _is_total(record)]
        for position in layout.positions():
            refuse_uncalculated([record.cells[position] for record in needed], place)
            cells = [record.cells[position] for record in batch]
            source = source_at.get(position)
            kind = declared[source.column_name].kind if source else "date"
            if source and kind == "money":
                cells = [_as_shown(cell, source, place) for cell in cells]
            if kind in (*NUMERIC_KINDS, "level"):
                cells = [_amount(cell, layout.decimal_mark) for cell in cells]
            if kind in ("date", "time") and day_offset:
                cells = [_since_1899(cell, day_offset) for cell in cells]
            may_be_date = source and declared[source.column_name].may_be_date
            if kind == "time" and not may_be_date and any(":" in cell for cell in cells):
                # A time at midnight is stored as its date.
                cells = [f"{cell} 00:00" if isinstance(cell, _Day) else cell for cell in cells]
            columns[f"cell_{position}"] = pa.array(cells, pa.string())
        yield pa.table(columns)


def amount_as_shown(cell: str, source: Source, place: str) -> str:
    """Do to one amount what `sheet_batches` does to a column, but leave a stored number stored."""
    refuse_uncalculated([cell], place)
    return _amount(_as_shown(cell, source, place), ".")


def _open(path: Path) -> CalamineWorkbook:
    # By path, the format would be taken from the name's ending.
    with path.open("rb") as file:
        try:
            return CalamineWorkbook.from_filelike(file)
        except CalamineError as error:
            raise OSError(f"it begins as a workbook does, but does not open ({error})") from error


def _text(cell: Any) -> str:
    if isinstance(cell, str):
        return cell
    if type(cell) in (float, int):
        return _stored_number(cell)
    return _Day(cell) if type(cell) is dt.date else str(cell)


def _stored_number(number: float) -> StoredNumber:
    """Excel keeps 15 digits. A longer code shows its exponent, and is known as rounded."""
    if abs(number) >= 1e15:
        return StoredNumber(f"{number:.16e}")
    text = f"{number:.15g}"
    return StoredNumber(f"{Decimal(text):f}" if "e" in text else text)


def _marked(cell: str, place: Cell, markup: SheetMarkup) -> str:
    marked: _Uncalculated | _Scaled
    if place in markup.uncalculated:
        marked = _Uncalculated("=?")
    elif place in markup.scales and isinstance(cell, StoredNumber):
        marked = _Scaled(cell)
        marked.scale = markup.scales[place]
    else:
        return cell
    marked.name = cell_name(*place)
    return marked


def _is_total(record: Record) -> bool:
    return bool(re.fullmatch(TOTAL_WORDS, next(filter(None, record.cells)).strip()))


def _as_shown(cell: str, source: Source, place: str) -> str:
    """A unit such as thousands describes what the sheet shows, which its format may have scaled."""
    factor = FACTORS[source.unit or "dollars"]
    if not isinstance(cell, _Scaled) or factor == 1:
        return cell
    if cell.scale != factor:
        raise LossmartError(
            f"{place}: {source.column_name} is in {source.unit}, but the format of cell "
            f"{cell.name} shows its {cell} divided by {cell.scale:,}. If the stored numbers are "
            f'dollars, write "{source.column_name}: {{unit: dollars}}" among its columns in '
            "lossmart.yml. If not, give them a plain format."
        )
    return _stored_number(float(cell) / cell.scale)


def _since_1899(cell: str, day_offset: int) -> str:
    if isinstance(cell, StoredNumber) and _FIRST_SERIAL <= float(cell) <= _LAST_SERIAL:
        return _stored_number(float(cell) + day_offset)
    return cell


def _amount(cell: str, decimal_mark: str | None) -> str:
    """Write a stored number so that it reads one way under the mark of the sheet's text."""
    if isinstance(cell, _Merged):
        return "merged with the row above"
    if not isinstance(cell, StoredNumber) or decimal_mark == ".":
        return cell
    return re.sub(r"\.\d{3}$", r"\g<0>0", cell).replace(".", decimal_mark or ".")
