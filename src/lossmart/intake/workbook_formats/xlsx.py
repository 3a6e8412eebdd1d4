"""Read the markup of an xlsx workbook."""

import re
from collections.abc import Iterator
from itertools import product
from xml.etree import ElementTree
from zipfile import ZipFile

from lossmart.intake.workbook_formats.markup import (
    DAYS_TO_1904,
    Cell,
    SheetMarkup,
    column_number,
    refuse_large_sheet,
    scale_of,
)

WORKBOOK_PART = "xl/workbook.xml"

_FILLED_CELL = re.compile(rb"""\br=["']([A-Z]{1,3})(\d{1,10})["'][^>]*(?<!/)>""")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_CELL_NAME = re.compile(r"([A-Z]{1,3})\$?(\d+)")
_TRUE = ("1", "true")


def refuse_large_sheets(archive: ZipFile, name: str) -> None:
    """Raise an error if any sheet is over the limit."""
    for part in archive.namelist():
        rows = columns = 0
        for chunk in _chunks(archive, part) if "worksheets" in part else ():
            if cells := _FILLED_CELL.findall(chunk):
                letters, numbers = map(set, zip(*cells, strict=True))
                rows = max(rows, *map(int, numbers))
                columns = max(columns, *(column_number(text.decode()) for text in letters))
        refuse_large_sheet(name, rows, columns)


def read_markup(archive: ZipFile, sheet: str, name: str) -> SheetMarkup:
    """Return the markup of one sheet. Errors call the workbook `name`."""
    book = ElementTree.fromstring(archive.read(WORKBOOK_PART))
    is_1904 = any(one.get("date1904") in _TRUE for one in book.iterfind("{*}workbookPr"))
    # A program that cannot calculate saves a 0, and asks Excel to calculate on opening.
    is_stale = any(one.get("fullCalcOnLoad") in _TRUE for one in book.iterfind("{*}calcPr"))
    entry = next(one for one in book.iterfind("{*}sheets/{*}sheet") if one.get("name") == sheet)
    link = next(value for key, value in entry.items() if key.endswith("}id"))
    part = linked_parts(archive, "xl/_rels/workbook.xml.rels")[link]
    markup, scales = SheetMarkup(DAYS_TO_1904 * is_1904), _scales_of_styles(archive)
    if not (scales or any(map(_FORMULA.search, _chunks(archive, part)))):
        return markup
    for place, cell in _cells(archive, part):
        if scale := scales.get(cell.get("s", "0")):
            markup.scales[place] = scale
        formula = cell.find("{*}f")
        if formula is None:
            continue
        value = cell.findtext("{*}v")
        is_text = cell.get("t") == "inlineStr" or (cell.get("t") == "str" and not is_stale)
        if not (value or is_text) or (is_stale and value == "0"):
            markup.uncalculated.add(place)
            if formula.get("t") == "array":
                markup.uncalculated.update(_range(formula.get("ref", ""), name))
    return markup


def linked_parts(archive: ZipFile, links_part: str) -> dict[str, str]:
    """Return the part of the archive that each of the workbook's links leads to."""
    parts = {part.lower().replace("\\", "/"): part for part in archive.namelist()}
    linked = {}
    for link in ElementTree.fromstring(archive.read(links_part)):
        target = link.get("Target", "").lower().removeprefix("/").removeprefix("xl/")
        linked[link.get("Id", "")] = parts.get(f"xl/{target}", target)
    return linked


def _chunks(archive: ZipFile, part: str) -> Iterator[bytes]:
    """Yield a part in pieces that overlap, so that every tag is whole in one of them."""
    with archive.open(part) as file:
        overlap = b""
        while chunk := file.read(1 << 22):
            yield overlap + chunk
            overlap = chunk[-200:]


def _scales_of_styles(archive: ZipFile) -> dict[str, int]:
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    of_formats = {
        one.get("numFmtId"): scale_of(one.get("formatCode", ""))
        for one in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    scales = [of_formats.get(one.get("numFmtId"), 1) for one in styles.iterfind("{*}cellXfs/{*}xf")]
    return {str(style): scale for style, scale in enumerate(scales) if scale > 1}


def _cells(archive: ZipFile, part: str) -> Iterator[tuple[Cell, ElementTree.Element]]:
    """Yield each cell that holds something. One with no name follows the one before it."""
    row = -1
    with archive.open(part) as file:
        for _, element in ElementTree.iterparse(file):
            if element.tag.rpartition("}")[2] != "row":
                continue
            row, column = int(element.get("r", row + 2)) - 1, -1
            for cell in element:
                named = _CELL_NAME.fullmatch(cell.get("r", ""))
                column = column_number(named[1]) - 1 if named else column + 1
                if len(cell):
                    yield (row, column), cell
            element.clear()


def _range(reference: str, name: str) -> Iterator[Cell]:
    if corners := _CELL_NAME.findall(reference):
        (left, top), (right, bottom) = corners[0], corners[-1]
        refuse_large_sheet(name, int(bottom), column_number(right))
        columns = range(column_number(left) - 1, column_number(right))
        yield from product(range(int(top) - 1, int(bottom)), columns)
