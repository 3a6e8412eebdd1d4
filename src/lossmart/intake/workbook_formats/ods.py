"""Read the markup of an OpenDocument spreadsheet."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from xml.etree import ElementTree
from zipfile import ZipFile

from lossmart.intake.workbook_formats.markup import SheetMarkup, refuse_large_sheet

WORKBOOK_PART = "content.xml"

_NUMBER, _OFFICE, _STYLE, _TABLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("datastyle", "office", "style", "table")
)
_FIRST_DAY = dt.date(1899, 12, 30)


@dataclass(frozen=True)
class _Block:
    """A cell that holds something, and the rows and columns over which it repeats."""

    sheet: str
    rows: range
    columns: range
    style: str | None
    is_uncalculated: bool


def refuse_large_sheets(archive: ZipFile, name: str) -> None:
    """Raise an error if any sheet is over the limit."""
    widths: dict[str, int] = {}
    for block in _Content(archive).blocks():
        widths[block.sheet] = max(widths.get(block.sheet, 0), block.columns.stop)
        refuse_large_sheet(name, block.rows.stop, widths[block.sheet])


def read_markup(archive: ZipFile, sheet: str, name: str) -> SheetMarkup:
    """Return the markup of one sheet. Errors call the workbook `name`."""
    content, markup = _Content(archive), SheetMarkup()
    for block in content.blocks():
        if block.sheet == sheet:
            if block.is_uncalculated:
                markup.uncalculated.update(product(block.rows, block.columns))
            if (scale := content.scale_of(block.style)) > 1:
                markup.scales.update(dict.fromkeys(product(block.rows, block.columns), scale))
    markup.day_offset = (content.first_day - _FIRST_DAY).days
    return markup


class _Content:
    """One pass over the document. Its styles and its first day come before its sheets."""

    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self.first_day = _FIRST_DAY
        self._formats: dict[str | None, str | None] = {}
        self._scales: dict[str | None, int] = {}
        if "styles.xml" in archive.namelist():
            self._add_styles(ElementTree.fromstring(archive.read("styles.xml")))

    def scale_of(self, style: str | None) -> int:
        return self._scales.get(self._formats.get(style), 1)

    def blocks(self) -> Iterator[_Block]:
        sheet, row = "", 0
        column_styles: list[tuple[int, str | None]] = []
        with self._archive.open(WORKBOOK_PART) as file:
            for event, element in ElementTree.iterparse(file, ("start", "end")):
                if event == "start":
                    if element.tag == f"{_TABLE}table":
                        sheet, row, column_styles = element.get(f"{_TABLE}name", ""), 0, []
                elif element.tag == f"{_TABLE}table-row":
                    rows = range(row, row + _repeats(element, "rows"))
                    yield from _blocks_of_row(element, sheet, rows, column_styles)
                    row = rows.stop
                    element.clear()
                elif element.tag == f"{_TABLE}table-column":
                    start = column_styles[-1][0] if column_styles else 0
                    style = element.get(f"{_TABLE}default-cell-style-name")
                    column_styles.append((start + _repeats(element, "columns"), style))
                elif element.tag == f"{_OFFICE}automatic-styles":
                    self._add_styles(element)
                elif element.tag == f"{_TABLE}null-date":
                    day = element.get(f"{_TABLE}date-value", _FIRST_DAY.isoformat())
                    self.first_day = dt.date.fromisoformat(day[:10])

    def _add_styles(self, styles: ElementTree.Element) -> None:
        for style in styles.iterfind(f".//*[@{_STYLE}name]"):
            name = style.get(f"{_STYLE}name")
            inherited = self._formats.get(style.get(f"{_STYLE}parent-style-name"))
            self._formats[name] = style.get(f"{_STYLE}data-style-name", inherited)
            # A format with a section for each sign may keep its factor in the sections alone.
            sections = [one.get(f"{_STYLE}apply-style-name") for one in style]
            factors = [float(one.get(f"{_NUMBER}display-factor", 1)) for one in style]
            factors += [self._scales.get(section, 1) for section in sections]
            self._scales[name] = round(max(factors, default=1))


def _blocks_of_row(
    row: ElementTree.Element, sheet: str, rows: range, column_styles: list[tuple[int, str | None]]
) -> Iterator[_Block]:
    columns = range(0)
    for cell in row:
        columns = range(columns.stop, columns.stop + _repeats(cell, "columns"))
        has_value = cell.get(f"{_OFFICE}value-type") is not None or len(cell) > 0
        if not (has_value or cell.get(f"{_TABLE}formula")):
            continue
        own = cell.get(f"{_TABLE}style-name") or row.get(f"{_TABLE}default-cell-style-name")
        start = columns.start
        for stop, style in (*column_styles, (columns.stop, None)):
            if start < (end := min(stop, columns.stop)):
                yield _Block(sheet, rows, range(start, end), own or style, not has_value)
                start = end


def _repeats(element: ElementTree.Element, direction: str) -> int:
    return int(element.get(f"{_TABLE}number-{direction}-repeated", 1))
