"""What every format of workbook can say of a sheet beside its values."""

import re
from dataclasses import dataclass, field

from lossmart.errors import LossmartError
from lossmart.intake.limits import SHEET_CELLS

#: A row and a column, each from 0.
Cell = tuple[int, int]

_LITERALS = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].')
_SCALING_COMMAS = re.compile(r"[0#?]\.?(,+)(?![,0#?])")


@dataclass
class SheetMarkup:
    """The facts without which some of a sheet's values would be misread."""

    #: What to add to a count of days, so that it starts at 30 December 1899.
    day_offset: int = 0
    #: The formulas whose saved value, if they have one, is no result.
    uncalculated: set[Cell] = field(default_factory=set)
    #: What a cell's format divides its number by, where that is not 1.
    scales: dict[Cell, int] = field(default_factory=dict)


#: From 30 December 1899 to 1 January 1904.
DAYS_TO_1904 = 1462


def scale_of(number_format: str) -> int:
    """Return what Excel divides a number by to show it: `#,##0,` shows thousands."""
    commas = _SCALING_COMMAS.search(_LITERALS.sub("", number_format).split(";")[0])
    return int(1000 ** len(commas[1])) if commas else 1


def refuse_large_sheet(name: str, rows: int, columns: int) -> None:
    """Raise an error if the sheet is too large, since it is held as a full rectangle."""
    if rows * columns > SHEET_CELLS:
        raise LossmartError(
            f"{name}: a sheet reaches row {rows:,} and column {columns:,}, and the limit "
            f"is {SHEET_CELLS:,} cells. Delete any stray cell, or save the sheet as CSV."
        )


def column_number(letters: str) -> int:
    """Return a column's number from 1: `AA` is 27."""
    number = 0
    for letter in letters:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number


def cell_name(row: int, column: int) -> str:
    """Return a name such as `G2`."""
    letters, number = "", column + 1
    while number:
        number, letter = divmod(number - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{row + 1}"
