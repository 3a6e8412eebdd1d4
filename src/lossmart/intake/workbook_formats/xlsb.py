"""Read the markup of an xlsb workbook, whose parts are the records of Microsoft's [MS-XLSB]."""

import struct
from collections.abc import Iterator
from zipfile import ZipFile

from lossmart.intake.workbook_formats.markup import (
    DAYS_TO_1904,
    Cell,
    SheetMarkup,
    refuse_large_sheet,
    scale_of,
)
from lossmart.intake.workbook_formats.xlsx import linked_parts

WORKBOOK_PART = "xl/workbook.bin"

_ROW, _FORMAT, _STYLE, _PROPERTIES, _SHEET, _CELL_STYLES = 0, 44, 47, 153, 156, 617
_FILLED_CELLS = range(2, 12)


def refuse_large_sheets(archive: ZipFile, name: str) -> None:
    """Raise an error if any sheet is over the limit."""
    for part in archive.namelist():
        if "worksheets" in part and part.endswith(".bin") and "binaryIndex" not in part:
            rows = columns = 0
            for (row, column), _ in _cells(archive.read(part)):
                rows, columns = max(rows, row + 1), max(columns, column + 1)
            refuse_large_sheet(name, rows, columns)


def read_markup(archive: ZipFile, sheet: str, name: str) -> SheetMarkup:
    """Return the markup of one sheet. Errors call the workbook `name`."""
    markup, scales, links = SheetMarkup(), _scales_of_styles(archive), {}
    for kind, body in _records(archive.read(WORKBOOK_PART)):
        if kind == _PROPERTIES:
            markup.day_offset = DAYS_TO_1904 * (body[0] & 1)
        elif kind == _SHEET:
            link, end = _text(body, 8)
            links[_text(body, end)[0]] = link
    if scales:
        part = linked_parts(archive, "xl/_rels/workbook.bin.rels")[links[sheet]]
        cells = _cells(archive.read(part))
        markup.scales = {place: scales[style] for place, style in cells if style in scales}
    return markup


def _scales_of_styles(archive: ZipFile) -> dict[int, int]:
    if "xl/styles.bin" not in archive.namelist():
        return {}
    of_formats: dict[bytes, int] = {}
    scales: list[int] = []
    for kind, body in _records(archive.read("xl/styles.bin")):
        if kind == _FORMAT:
            of_formats[body[:2]] = scale_of(_text(body, 2)[0])
        elif kind == _CELL_STYLES:
            scales.clear()  # Those before are named styles, to which no cell points.
        elif kind == _STYLE:
            scales.append(of_formats.get(body[2:4], 1))
    return {style: scale for style, scale in enumerate(scales) if scale > 1}


def _cells(part: bytes) -> Iterator[tuple[Cell, int]]:
    """Yield the place and the style of each cell that holds something."""
    row = 0
    for kind, body in _records(part):
        if kind == _ROW:
            (row,) = struct.unpack_from("<I", body)
        elif kind in _FILLED_CELLS:
            column, style = struct.unpack_from("<IH", body)
            yield (row, column), style


def _records(part: bytes) -> Iterator[tuple[int, bytes]]:
    position = 0
    while position < len(part):
        kind, position = _number(part, position)
        size, position = _number(part, position)
        yield kind, part[position : position + size]
        position += size


def _number(part: bytes, start: int) -> tuple[int, int]:
    """Return a number of seven bits a byte, and where it ends."""
    number = 0
    for index, byte in enumerate(part[start : start + 4]):
        number |= (byte & 0x7F) << 7 * index
        if byte < 0x80:
            return number, start + index + 1
    raise EOFError("a record is cut short")


def _text(body: bytes, start: int) -> tuple[str, int]:
    """Return a text that follows its length, and where it ends."""
    end = start + 4 + 2 * struct.unpack_from("<I", body, start)[0]
    return body[start + 4 : end].decode("utf-16-le", "replace"), end
