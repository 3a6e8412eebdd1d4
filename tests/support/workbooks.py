"""One sheet named Data, in each format of workbook.

In the rows, `Shown` is a number with a format, and a text that starts with = is a formula with no
result. The xlsb and ods files are written from their specifications, and hold only what is read.
"""

import io
import struct
import zipfile
from dataclasses import dataclass
from xml.sax.saxutils import escape

import xlsxwriter
import xlwt


@dataclass(frozen=True)
class Shown:
    number: float
    commas: int = 1

    @property
    def format(self):
        return "#,##0" + "," * self.commas


def as_xlsx(rows, is_1904=False, edit=lambda book: None):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"date_1904": is_1904}) as book:
        sheet = book.add_worksheet("Data")
        for row, column, cell in _cells(rows):
            if isinstance(cell, Shown):
                sheet.write(row, column, cell.number, book.add_format({"num_format": cell.format}))
            else:
                sheet.write(row, column, cell)
        edit(book)
    return content.getvalue()


def as_xls(rows, is_1904=False):
    book, content = xlwt.Workbook(), io.BytesIO()
    book.dates_1904 = is_1904
    sheet = book.add_sheet("Data")
    for row, column, cell in _cells(rows):
        if isinstance(cell, Shown):
            sheet.write(row, column, cell.number, xlwt.easyxf(num_format_str=cell.format))
        else:
            sheet.write(row, column, cell)
    book.save(content)
    return content.getvalue()


def as_xlsb(rows, is_1904=False):
    def record(kind, body=b""):
        return _varint(kind) + _varint(len(body)) + body

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    sheet = record(129) + record(148, struct.pack("<4I", 0, 9, 0, 9)) + record(145)
    for row, column, cell in _cells(rows):
        sheet += record(0, struct.pack("<I13x", row))
        if isinstance(cell, str):
            sheet += record(6, struct.pack("<II", column, 0) + text(cell))
        else:
            number, style = (cell.number, cell.commas) if isinstance(cell, Shown) else (cell, 0)
            sheet += record(5, struct.pack("<IId", column, style, number))
    styles = record(278) + record(615, struct.pack("<I", 2))
    for commas in (1, 2):
        styles += record(44, struct.pack("<H", 163 + commas) + text(Shown(0, commas).format))
    styles += record(616) + record(626, struct.pack("<I", 1)) + record(47, bytes(16)) + record(627)
    styles += record(617, struct.pack("<I", 3))
    styles += b"".join(record(47, struct.pack("<HH12x", 0, key)) for key in (0, 164, 165))
    book = record(131) + record(153, struct.pack("<I8x", is_1904)) + record(143)
    book += record(156, struct.pack("<II", 0, 1) + text("rId1") + text("Data")) + record(144)
    relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"

    def link(kind, target):
        one = f'<Relationship Id="rId1" Type="{relations}/{kind}" Target="{target}"/>'
        return f"<Relationships>{one}</Relationships>"

    return _zipped(
        {
            "_rels/.rels": link("officeDocument", "xl/workbook.bin"),
            "xl/workbook.bin": book + record(132),
            "xl/_rels/workbook.bin.rels": link("worksheet", "worksheets/sheet1.bin"),
            "xl/styles.bin": styles + record(618) + record(279),
            "xl/worksheets/sheet1.bin": sheet + record(146) + record(130),
        }
    )


def as_ods(rows, is_1904=False, repeats=1):
    def cell(value):
        if value is None:
            return "<table:table-cell/>"
        if isinstance(value, str) and value.startswith("="):
            return f'<table:table-cell table:formula="of:{value}"/>'
        if isinstance(value, str):
            paragraph = f"<text:p>{escape(value)}</text:p>"
            return f'<table:table-cell office:value-type="string">{paragraph}</table:table-cell>'
        number, style = (value.number, value.commas) if isinstance(value, Shown) else (value, 0)
        stored = f'office:value-type="float" office:value="{number!r}"'
        return f'<table:table-cell table:style-name="c{style}" {stored}/>'

    prefixes = {"number": "datastyle"} | {n: n for n in ("office", "style", "table", "text")}
    spaces = " ".join(
        f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for prefix, name in prefixes.items()
    )
    styles = "".join(
        f'<number:number-style style:name="n{commas}">'
        f'<number:number number:display-factor="{1000**commas}"/></number:number-style>'
        f'<style:style style:name="c{commas}" style:data-style-name="n{commas}"/>'
        for commas in (1, 2)
    )
    first_day = '<table:null-date table:date-value="1904-01-01"/>' * is_1904
    table = "".join(
        f'<table:table-row table:number-rows-repeated="{repeats}">'
        f"{''.join(map(cell, row))}</table:table-row>"
        for row in rows
    )
    return _zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f"<office:document-content {spaces}>"
            f"<office:automatic-styles>{styles}</office:automatic-styles>"
            "<office:body><office:spreadsheet>"
            f"<table:calculation-settings>{first_day}</table:calculation-settings>"
            f'<table:table table:name="Data">{table}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )


WRITERS = {"xlsx": as_xlsx, "xls": as_xls, "xlsb": as_xlsb, "ods": as_ods}


def _cells(rows):
    for row, cells in enumerate(rows):
        yield from ((row, column, cell) for column, cell in enumerate(cells) if cell is not None)


def _varint(number):
    return bytes([number]) if number < 128 else bytes([number % 128 + 128]) + _varint(number >> 7)


def _zipped(parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return content.getvalue()
