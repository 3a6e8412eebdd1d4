"""Find the header, the footnotes and the decimal mark of a text file or a sheet, from its ends."""

import csv
import io
import re
import statistics
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, zip_longest

from lossmart.errors import LossmartError
from lossmart.intake.capital_iq import export_header
from lossmart.intake.config import DecimalMark
from lossmart.intake.layout import Dialect, Record, Source, positions_of
from lossmart.intake.limits import COLUMNS
from lossmart.intake.mapping import FileContext, HeaderMatch
from lossmart.intake.units import is_row_of_units, money_unit, speed_unit
from lossmart.intake.values import NUMERIC_KINDS, TOTAL_WORDS, number_pattern
from lossmart.intake.wide import year_fields

SEARCHED_ROWS = 50
SAMPLE_ROWS = 5000

_WORD = r"[^\W\d_]{3,}"
_FIGURE = r"[-($ ]*[1-9][\d,.]*\)?"
_REMARK = re.compile(
    r"(?i)[*#\u2020\u00a9]|[(\[]\w[)\]]|\w\)|(?:sources?|notes?)\b|\(?\d[\d,]* (?:rows|records)"
)
_SENTENCE = re.compile(rf"{_WORD}\W+\S+\s+\S")


@dataclass(frozen=True)
class HeaderCandidate:
    """Some rows of a file, tried as its header."""

    match: HeaderMatch
    first_line: int
    last_line: int

    def rank(self) -> tuple[bool, int, int]:
        """Rank a complete header first, the earliest of them best, and then the nearest miss."""
        if self.match.is_complete():
            return True, -self.first_line, self.match.score()
        return False, self.match.score(), sum(map(bool, self.match.headers))


def text_records(text: str, separator: str) -> Iterator[Record]:
    """Yield the records that are not blank."""
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator)
    lines_read = 0
    try:
        for cells in reader:
            if any(cell.strip().strip("\x1a") for cell in cells):
                yield Record(lines_read + 1, reader.line_num, cells)
            lines_read = reader.line_num
    except csv.Error:  # A runaway field. Reading the rows names its line.
        return


def find_header(context: FileContext, records: Iterator[Record]) -> HeaderCandidate | None:
    """Return the likeliest header among the first records, or None if there are no records."""
    first = list(islice(records, SEARCHED_ROWS))
    tried = []
    for index, record in enumerate(first):
        if len(record.cells) > COLUMNS:
            raise LossmartError(
                f"{context.name}, line {record.first_line}: it has {len(record.cells):,} columns, "
                f"and the limit is {COLUMNS:,}. Split the file."
            )
        if export := export_header(context, first[index : index + 4]):
            return HeaderCandidate(export[0], record.first_line, export[1])
        headers, last_line = _with_units(record, first[index + 1 : index + 2])
        match = HeaderMatch(context, headers)
        if match.score() and not match.is_complete():
            match = year_fields(match, first[index - 1].cells if index else []) or match
        tried.append(HeaderCandidate(match, record.first_line, last_line))
        if match.is_complete():
            break
    return max(tried, key=HeaderCandidate.rank, default=None)


def find_dialect(
    heading: HeaderCandidate, place: str, head: Sequence[Record], tail: Sequence[Record]
) -> tuple[Dialect, tuple[Source, ...], list[list[str]]]:
    """Return the file's dialect, its columns' sources, and its first rows of the right width.

    `head` and `tail` are the file's first and last records. `place` names the header in errors.
    """
    match = heading.match
    rows = [record.cells for record in head if record.first_line > heading.last_line]
    footnotes = []
    for record in islice(reversed(tail), min(len(rows), SEARCHED_ROWS)):
        if not _is_footnote(record.cells, match):
            break
        footnotes.append(record.cells)
    title = [",".join(record.cells) for record in head if record.first_line < heading.first_line]
    # Figures are left out, since a total of (1,000) speaks of no unit.
    wording = []
    for cells in footnotes:
        wording.append(",".join(cell for cell in cells if not re.fullmatch(_FIGURE, cell)))
    remarks = {"the text above the header": " ".join(title), "a footnote": " ".join(wording)}
    sources = match.sources(place, remarks)
    width = _width(match.headers, [row for row in rows if row not in footnotes])
    dialect = Dialect(
        header_row=heading.first_line,
        lines_before_data=heading.last_line,
        width=max(width, max(positions_of(sources), default=0) + 1),
        footnotes=len(footnotes),
    )
    return dialect, sources, [row for row in rows if len(row) == dialect.width]


def amounts_in(
    rows: Sequence[Sequence[str]], match: HeaderMatch, sources: Sequence[Source]
) -> list[str]:
    """Return the cells of these rows that should hold numbers."""
    numeric = {column.name for column in match.declared.columns if column.kind in NUMERIC_KINDS}
    positions = positions_of(source for source in sources if source.column_name in numeric)
    return [row[position] for row in rows for position in positions]


def decimal_mark(amounts: set[str]) -> DecimalMark | None:
    """Return the decimal mark that most of the amounts require, or None if they do not tell."""
    digits = [re.sub(r"[^\d.,eE]", "", amount) for amount in amounts if not amount.isdigit()]
    point, comma = (re.compile(number_pattern(mark)) for mark in ".,")
    # A value such as 1.234 reads both ways, and so has no vote.
    votes = sum(bool(point.fullmatch(value)) - bool(comma.fullmatch(value)) for value in digits)
    if votes:
        return "." if votes > 0 else ","
    return "." if any(re.search(r"\$ ?\d+,\d{3}", amount) for amount in amounts) else None


def _with_units(header: Record, below: Sequence[Record]) -> tuple[list[str], int]:
    """Return the headers and their last line. A row of units below them is part of them."""
    units = [cell.strip() for record in below for cell in record.cells]
    are_all_units = bool(units) and is_row_of_units(units)
    has_figures = any(re.search("[1-9]", unit) for unit in units) and not are_all_units
    if len(units) > len(header.cells) or has_figures:
        return header.cells, header.last_line
    remarks = [f" ({unit.strip('()[]')})" for unit in units]
    stated = [remark if money_unit(remark) or speed_unit(remark) else "" for remark in remarks]
    if not (any(stated) or (are_all_units and not all(units))):
        return header.cells, header.last_line
    headers = [cell + unit for cell, unit in zip_longest(header.cells, stated, fillvalue="")]
    return headers, below[0].last_line


def _is_footnote(cells: Sequence[str], match: HeaderMatch) -> bool:
    """A last row that was cut short is no footnote: it has figures, and no sentence."""
    filled, width = [cell.strip() for cell in cells if cell.strip()], len(match.headers)
    if re.fullmatch(TOTAL_WORDS, filled[0]):
        return True
    has_figure = [bool(re.search(r"\d", cell)) and not re.search(_WORD, cell) for cell in filled]
    if len(cells) == width and any(has_figure[1:]):
        return bool(re.match(r"(?i)(?:sources?|notes?):", filled[0]))
    if _REMARK.match(filled[0]) and len(filled) <= max(2, width // 2):
        return True
    if len(cells) == width and match.has_key(cells):
        return len(filled) == 1 and (width > 2 or bool(_SENTENCE.match(filled[0])))
    if _SENTENCE.match(filled[0]) and len(filled) <= 2:
        return True
    return not any(has_figure)


def _width(header: Sequence[str], rows: Sequence[Sequence[str]]) -> int:
    """Return the header's width, or the rows' if they differ only by trailing separators."""
    if not rows:
        return len(header)
    usual = statistics.mode(map(len, rows))
    surplus = list(header[usual:])
    for row in rows:
        if len(row) == usual:
            surplus += row[len(header) :]
    return len(header) if any(cell.strip() for cell in surplus) else usual
