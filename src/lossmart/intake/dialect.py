"""Find the header, the footnotes and the decimal mark of a text file or a sheet, from its ends."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, takewhile

from lossmart.errors import LossmartError
from lossmart.intake.capital_iq import export_header
from lossmart.intake.config import DecimalMark
from lossmart.intake.layout import Dialect, Record, Source
from lossmart.intake.limits import COLUMNS
from lossmart.intake.mapping import HeaderMatch, Subject
from lossmart.intake.units import money_unit, speed_unit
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
class Heading:
    """Some rows of a file, tried as its header."""

    match: HeaderMatch
    first_line: int
    last_line: int

    def likeness(self) -> tuple[bool, int, int]:
        """The first row that names all it must is the header. Failing one, blame the nearest."""
        if self.match.is_complete():
            return True, -self.first_line, self.match.score()
        return False, self.match.score(), sum(map(bool, self.match.headers))


def text_records(text: str, separator: str) -> Iterator[Record]:
    """The records that are not blank."""
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator)
    lines_read = 0
    try:
        for cells in reader:
            if any(cell.strip().strip("\x1a") for cell in cells):
                yield Record(lines_read + 1, reader.line_num, cells)
            lines_read = reader.line_num
    except csv.Error:  # A runaway field. Reading the rows names its line.
        return


def find_heading(subject: Subject, records: Iterator[Record]) -> Heading | None:
    first, tried = list(islice(records, SEARCHED_ROWS)), []
    for index, record in enumerate(first):
        if len(record.cells) > COLUMNS:
            raise LossmartError(
                f"{subject.name}, line {record.first_line}: it has {len(record.cells):,} columns, "
                f"and the limit is {COLUMNS:,}. Split the file."
            )
        if export := export_header(subject, first[index : index + 4]):
            return Heading(export[0], record.first_line, export[1])
        headers, last_line = _with_units(record, first[index + 1 : index + 2])
        match = HeaderMatch(subject, headers)
        if match.score() and not match.is_complete():
            match = year_fields(match, first[index - 1].cells if index else []) or match
        tried.append(Heading(match, record.first_line, last_line))
        if match.is_complete():
            break
    return max(tried, key=Heading.likeness, default=None)


def understand(
    heading: Heading, place: str, head: Sequence[Record], tail: Sequence[Record]
) -> tuple[Dialect, tuple[Source, ...], list[list[str]]]:
    """Also returns the first rows that have the right width."""
    match = heading.match
    rows = [record.cells for record in head if record.first_line > heading.last_line]
    footnotes = list(
        takewhile(
            lambda cells: _is_footnote(cells, match),
            (record.cells for record in tail[::-1][: min(len(rows), SEARCHED_ROWS)]),
        )
    )
    title = [record.cells for record in head if record.first_line < heading.first_line]
    # A total of (1,000) speaks of no unit.
    worded = [[cell for cell in cells if not re.fullmatch(_FIGURE, cell)] for cells in footnotes]
    remarks = {
        where: " ".join(",".join(cells) for cells in text)
        for where, text in (("the text above the header", title), ("a footnote", worded))
    }
    sources = match.sources(place, remarks)
    width = _width(match.headers, [row for row in rows if row not in footnotes])
    dialect = Dialect(
        header_row=heading.first_line,
        lines_before_data=heading.last_line,
        width=max(width, *(p + 1 for source in sources for p in source.positions()), 1),
        footnotes=len(footnotes),
    )
    return dialect, sources, [row for row in rows if len(row) == dialect.width]


def amounts_in(
    rows: Sequence[Sequence[str]], match: HeaderMatch, sources: Sequence[Source]
) -> set[str]:
    numeric = {column.name for column in match.declared.columns if column.kind in NUMERIC_KINDS}
    positions = [p for s in sources if s.column_name in numeric for p in s.positions()]
    return {row[position] for row in rows for position in positions}


def decimal_mark(amounts: set[str]) -> DecimalMark | None:
    digits = [re.sub(r"[^\d.,eE]", "", amount) for amount in amounts if not amount.isdigit()]
    point, comma = (re.compile(number_pattern(mark)) for mark in ".,")
    # A value such as 1.234 reads both ways, and so has no vote.
    lead = sum(bool(point.fullmatch(value)) - bool(comma.fullmatch(value)) for value in digits)
    if lead:
        return "." if lead > 0 else ","
    return "." if any(re.search(r"\$ ?\d+,\d{3}", amount) for amount in amounts) else None


def _with_units(header: Record, below: Sequence[Record]) -> tuple[list[str], int]:
    """A row of units under the names is part of the header."""
    units = [cell.strip() for record in below for cell in record.cells]
    if len(units) > len(header.cells) or any(re.search("[1-9]", unit) for unit in units):
        return header.cells, header.last_line
    remarks = [f" ({unit.strip('()[]')})" for unit in units]
    stated = [remark if money_unit(remark) or speed_unit(remark) else "" for remark in remarks]
    if not any(stated):
        return header.cells, header.last_line
    stated += [""] * (len(header.cells) - len(stated))
    return [cell + unit for cell, unit in zip(header.cells, stated, strict=True)], below[
        0
    ].last_line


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
    """The header's width, unless the header and the rows differ only by trailing separators."""
    if not rows:
        return len(header)
    ((usual, _),) = Counter(map(len, rows)).most_common(1)
    surplus = [*header[usual:], *(c for r in rows if len(r) == usual for c in r[len(header) :])]
    return len(header) if any(cell.strip() for cell in surplus) else usual
