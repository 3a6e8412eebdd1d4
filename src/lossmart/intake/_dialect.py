"""Find the separator, the header and the decimal mark of a text file from its first megabyte."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from lossmart._errors import LossmartError
from lossmart.intake._config import SEPARATORS, DecimalMark, InputConfig
from lossmart.intake._declarations import Input
from lossmart.intake._encoding import find_encoding, first_chunk
from lossmart.intake._layout import Dialect, Source
from lossmart.intake._mapping import HeaderMatch
from lossmart.intake._values import number_pattern

_HEADER_SEARCH_ROWS = 50
_SAMPLE_ROWS = 5000


@dataclass(frozen=True)
class _Record:
    first_line: int
    last_line: int
    cells: list[str]


def sniff_text(
    declared: Input, config: InputConfig, path: Path, name: str
) -> tuple[Dialect, DecimalMark | None, HeaderMatch, tuple[Source, ...]]:
    encoding = find_encoding(path, name, config.encoding)
    text = codecs.getincrementaldecoder(encoding)().decode(first_chunk(path)).lstrip("\ufeff")
    candidates = [
        (separator, record, HeaderMatch(declared, config, path, record.cells))
        for separator in config.separator or SEPARATORS.values()
        for record in islice(_records(text, separator), _HEADER_SEARCH_ROWS)
    ]
    if not candidates:
        problem = "line 1 is too long to be a header" if text.strip(" \r\n,;\t|") else "it is empty"
        raise LossmartError(f"{name}: {problem}. Its first line should name the columns.")
    separator, header, match = max(candidates, key=lambda found: _likeness(*found[1:]))
    records = list(islice(_records(text, separator), _HEADER_SEARCH_ROWS + _SAMPLE_ROWS))
    title = " ".join(" ".join(r.cells) for r in records if r.first_line < header.first_line)
    sources = match.sources(f"{name}, line {header.first_line}", title)

    rows = [record.cells for record in records if record.first_line > header.first_line]
    width = _width(header.cells, rows)
    numeric = {c.name for c in match.declared.columns if c.kind in ("money", "number", "count")}
    amounts = [
        row[source.position]
        for source in sources
        if source.column_name in numeric and source.position is not None
        for row in rows
        if len(row) == width
    ]
    dialect = Dialect(
        encoding=encoding,
        separator=separator,
        header_row=header.first_line,
        lines_before_data=header.last_line,
        width=width,
    )
    return dialect, config.decimal_mark or _decimal_mark(amounts, separator), match, sources


def _likeness(record: _Record, match: HeaderMatch) -> tuple[bool, int, int]:
    """The first row that names all it must is the header. Failing one, blame the nearest."""
    if match.is_complete():
        return True, -record.first_line, match.score()
    return False, match.score(), sum(bool(cell.strip()) for cell in record.cells)


def _records(text: str, separator: str) -> Iterator[_Record]:
    """The records that are not blank."""
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator)
    lines_read = 0
    try:
        for cells in reader:
            if any(cell.strip() for cell in cells):
                yield _Record(lines_read + 1, reader.line_num, cells)
            lines_read = reader.line_num
    except csv.Error:  # A runaway field. Reading the rows names its line.
        return


def _width(header: Sequence[str], rows: Sequence[Sequence[str]]) -> int:
    """The header's width, unless the header and the rows differ only by trailing separators."""
    if not rows:
        return len(header)
    ((usual, _),) = Counter(map(len, rows)).most_common(1)
    surplus = [*header[usual:], *(c for r in rows if len(r) == usual for c in r[len(header) :])]
    return len(header) if any(cell.strip() for cell in surplus) else usual


def _decimal_mark(amounts: Sequence[str], separator: str) -> DecimalMark | None:
    digits = [re.sub(r"[^\d.,eE]", "", amount) for amount in amounts if not amount.isdigit()]
    point, comma = (re.compile(number_pattern(mark)) for mark in ".,")
    # A value such as 1.234 reads both ways, and so has no vote.
    lead = sum(bool(point.fullmatch(value)) - bool(comma.fullmatch(value)) for value in digits)
    if lead:
        return "." if lead > 0 else ","
    return "." if separator == "," else None
