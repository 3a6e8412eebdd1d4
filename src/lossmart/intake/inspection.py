"""Work out how to read a file, without loading its rows."""

import zipfile
import zlib
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import islice
from typing import Literal

import duckdb
import pyarrow as pa
from python_calamine import CalamineError

from lossmart.catalog.columns import Input, squashed
from lossmart.catalog.spellings import alias_key
from lossmart.errors import LossmartError, did_you_mean
from lossmart.intake.batches import open_parquet
from lossmart.intake.capital_iq import EXPORT_LAYOUT
from lossmart.intake.config import CONFIG_FILE, SEPARATORS, DecimalMark
from lossmart.intake.date_forms import with_date_forms
from lossmart.intake.dialect import (
    SAMPLE_ROWS,
    SEARCHED_ROWS,
    HeaderCandidate,
    amounts_in,
    decimal_mark,
    find_dialect,
    find_header,
    text_records,
)
from lossmart.intake.encoding import FALLBACK_ENCODING, scan_text
from lossmart.intake.layout import Dialect, FileLayout, Source
from lossmart.intake.mapping import FileContext, HeaderMatch
from lossmart.intake.positions import gpx
from lossmart.intake.supply import InputFile
from lossmart.intake.time_forms import with_time_form
from lossmart.intake.wide import year_fields
from lossmart.intake.workbook_formats.formats import is_workbook
from lossmart.intake.workbooks import StoredNumber, refuse_uncalculated, sheet_names, sheet_records

_SAMPLE_CELLS = 500_000
_FILE_ERRORS = (
    OSError,
    EOFError,
    zlib.error,
    zipfile.BadZipFile,
    CalamineError,
    pa.ArrowInvalid,
    pa.ArrowNotImplementedError,
    duckdb.NotImplementedException,
    duckdb.ConversionException,
    duckdb.InvalidInputException,
)


def layouts_of_file(declared: Input, file: InputFile) -> list[FileLayout]:
    """Return the file's layout, or one for each sheet if `lossmart.yml` names several."""
    context = FileContext(declared, file.config, file.path, file.name)
    with naming_the_file(file.name):
        if file.is_table:
            layouts = [replace(_parquet(context), format="table")]
        elif file.path.suffix.lower() == ".parquet":
            layouts = [_parquet(context)]
        elif file.path.suffix.lower() == ".gpx":
            layouts = [_gpx(context)]
        elif is_workbook(file.path):
            layouts = [_sheet(sheet) for sheet in _chosen_sheets(context)]
        else:
            layouts = [_text(context)]
    return [replace(layout, origin=file.origin, checksum=file.checksum) for layout in layouts]


@contextmanager
def naming_the_file(file_name: str) -> Iterator[None]:
    """Report an unopenable or damaged file as the user's mistake."""
    try:
        yield
    except _FILE_ERRORS as error:
        cause = getattr(error, "strerror", None) or str(error).rstrip(".")
        raise LossmartError(f"{file_name} cannot be read: {cause}.") from None


def _parquet(context: FileContext) -> FileLayout:
    with open_parquet(context.path) as file:
        match = HeaderMatch(context, file.schema_arrow.names)
        first = next(file.iter_batches(100), None)
    if not match.is_complete():
        match = year_fields(match, []) or match
    columns = []
    for cells in first or ():
        if pa.types.is_timestamp(cells.type) or pa.types.is_date(cells.type):
            # These leave nothing to work out, and Python cannot hold every one of them.
            columns.append([""] * len(cells))
        else:
            columns.append([str(cell) for cell in cells.to_pylist()])
    rows = list(zip(*columns, strict=True))
    return _layout(match, "parquet", None, match.sources(context.name, {}), ".", rows)


def _gpx(context: FileContext) -> FileLayout:
    """A track names no device, so it takes the file's name unless `lossmart.yml` says otherwise."""
    device = context.config.column("device_id")
    if device.value is None and not device.from_path:
        device = device.model_copy(update={"from_path": "file", "header": None})
    config = context.config.model_copy(update={"columns": {"device_id": device}})
    match = HeaderMatch(replace(context, config=config), gpx.HEADERS)
    return _layout(match, "gpx", None, match.sources(context.name, {}), ".", [])


def _text(context: FileContext) -> FileLayout:
    scan = scan_text(context.path, context.name, context.config.encoding)
    headings = {}
    for separator in context.config.separator or SEPARATORS.values():
        if heading := find_header(context, text_records(scan.head, separator)):
            headings[separator] = heading
    if not headings:
        is_empty = not scan.head.strip(" \r\n,;\t|")
        problem = "it is empty" if is_empty else "line 1 is too long to be a header"
        raise LossmartError(f"{context.name}: {problem}. Its first line should name the columns.")
    separator = max(headings, key=lambda separator: headings[separator].rank())
    heading = headings[separator]
    dialect, sources, rows = find_dialect(
        heading,
        f"{context.name}, line {heading.first_line}",
        list(islice(text_records(scan.head, separator), _sample_size(heading))),
        list(text_records(scan.tail, separator)),
    )
    mark = decimal_mark(set(amounts_in(rows, heading.match, sources)))
    if scan.encoding == FALLBACK_ENCODING and not context.config.encoding:
        heading.match.notes.append(
            "It is not UTF-8, and was read as Windows-1252. If names look wrong, give "
            f'its "encoding:" in {CONFIG_FILE}.'
        )
    dialect = replace(dialect, encoding=scan.encoding, separator=separator)
    usual: DecimalMark | None = "." if separator == "," else None
    return _layout(heading.match, "text", dialect, sources, mark or usual, rows)


def _chosen_sheets(context: FileContext) -> list[FileContext]:
    sheets = sheet_names(context.path, context.name)
    if not context.config.sheet:
        return [replace(context, sheet=_likeliest_sheet(context, sheets))]
    return named_sheets(context, sheets)


def named_sheets(context: FileContext, sheets: Mapping[str, bool]) -> list[FileContext]:
    """Return the sheets that `lossmart.yml` names, or raise an error if one is not there."""
    names = context.config.sheet or ()
    by_key = {alias_key(name): name for name in sheets}
    chosen = {}
    for wanted in names:
        sheet = by_key.get(alias_key(wanted))
        if sheet is None:
            listed = ", ".join(f'"{name}"' for name in sheets)
            hint = did_you_mean(wanted, sheets) or f" It has {listed}."
            raise LossmartError(f'{context.name} has no sheet "{wanted}".{hint}')
        name = f"{context.name} [{sheet}]" if len(names) > 1 else context.name
        chosen[sheet] = replace(context, sheet=sheet, name=name)
    return list(chosen.values())


def _likeliest_sheet(context: FileContext, is_visible: Mapping[str, bool]) -> str:
    """Return the sheet that has the input's columns, or else the one that comes nearest."""
    headings = {}
    for name in is_visible:
        if is_visible[name]:
            records = sheet_records(context.path, name)
            if heading := find_header(replace(context, sheet=name), records):
                headings[name] = heading
    complete = [name for name, heading in headings.items() if heading.match.is_complete()]
    named = [name for name in complete if squashed(name) == squashed(context.declared.name)]
    chosen = named or complete
    if len(chosen) > 1:
        raise LossmartError(
            f'{context.name}: the sheets "{chosen[0]}" and "{chosen[1]}" could both be '
            f'{context.declared.name}. Name one, or a list, as "sheet:" under '
            f"inputs.{context.declared.name} in {CONFIG_FILE}."
        )
    if chosen:
        return chosen[0]
    first_sheet = next(iter(is_visible), "")
    return max(headings, key=lambda name: headings[name].rank(), default=first_sheet)


def _sheet(context: FileContext) -> FileLayout:
    records = sheet_records(context.path, context.sheet or "")
    head = list(islice(records, SEARCHED_ROWS))
    heading = find_header(context, iter(head))
    place = f'{context.name}, sheet "{context.sheet}"'
    if heading is None:
        raise LossmartError(f"{place}: it is empty. Its first row should name the columns.")
    for record in head:
        if heading.first_line <= record.first_line <= heading.last_line:
            refuse_uncalculated(record.cells, place)
    head += islice(records, _sample_size(heading))
    tail = [*head, *deque(records, SEARCHED_ROWS)]
    dialect, sources, rows = find_dialect(heading, f"{place}, row {heading.first_line}", head, tail)
    amounts = amounts_in(rows, heading.match, sources)
    mark = decimal_mark({cell for cell in amounts if not isinstance(cell, StoredNumber)})
    dialect = replace(dialect, sheet=context.sheet)
    return _layout(heading.match, "workbook", dialect, sources, mark, rows)


def _sample_size(heading: HeaderCandidate) -> int:
    return 2 * SEARCHED_ROWS + min(SAMPLE_ROWS, _SAMPLE_CELLS // len(heading.match.headers))


def _layout(
    match: HeaderMatch,
    file_format: Literal["text", "workbook", "parquet", "gpx"],
    dialect: Dialect | None,
    sources: tuple[Source, ...],
    mark: DecimalMark | None,
    rows: Sequence[Sequence[str]],
) -> FileLayout:
    if match.known_layout == EXPORT_LAYOUT:
        mark = mark or "."
    layout = FileLayout(
        input=match.declared.name,
        file=match.context.name,
        path=str(match.context.path),
        origin="user",
        checksum="",
        format=file_format,
        dialect=dialect,
        decimal_mark=match.context.config.decimal_mark or mark,
        headers=tuple(match.headers),
        known_layout=match.known_layout,
        sources=sources,
        notes=tuple(match.notes),
    )
    times = {column.name for column in match.declared.columns if column.kind == "time"}
    timed = [with_time_form(layout, s, rows) if s.column_name in times else s for s in sources]
    return with_date_forms(replace(layout, sources=tuple(timed)), match.declared, rows)
