"""Read the markup of an xls workbook. Its sheets are too small to reach the limit."""

import io
from pathlib import Path

import xlrd

from lossmart.intake.workbook_formats.markup import DAYS_TO_1904, SheetMarkup, scale_of

SIGNATURE = b"\xd0\xcf\x11\xe0"


def read_markup(path: Path, sheet: str) -> SheetMarkup:
    """Return the markup of one sheet."""
    try:
        book = xlrd.open_workbook(
            file_contents=path.read_bytes(),
            formatting_info=True,
            on_demand=True,
            logfile=io.StringIO(),
        )
        markup = SheetMarkup(DAYS_TO_1904 * book.datemode)
        of_formats = {key: scale_of(one.format_str or "") for key, one in book.format_map.items()}
        scales = [of_formats.get(style.format_key, 1) for style in book.xf_list]
        if max(scales, default=1) > 1:
            cells = book.sheet_by_name(sheet)
            for row in range(cells.nrows):
                for column, cell in enumerate(cells.row(row)):
                    if scales[cell.xf_index] > 1:
                        markup.scales[row, column] = scales[cell.xf_index]
    except Exception as error:  # The library meets a damaged file with errors of any type.
        raise OSError(f"it is damaged ({error})") from error
    return markup
