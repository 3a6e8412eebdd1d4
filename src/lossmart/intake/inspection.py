"""Work out how to read a file, without loading its rows."""

import zipfile
import zlib
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Literal

import duckdb
import pyarrow as pa
from python_calamine import CalamineError

from lossmart.catalog.columns import Input, squashed
from lossmart.errors import LossmartError, did_you_mean
from lossmart.intake.batches import open_parquet
from lossmart.intake.capital_iq import EXPORT_LAYOUT
from lossmart.intake.config import CONFIG_FILE, SEPARATORS, DecimalMark, InputConfig, load_config
from lossmart.intake.dialect import (
    SAMPLE_ROWS,
    SEARCHED_ROWS,
    Heading,
    amounts_in,
    decimal_mark,
    find_heading,
    text_records,
    understand,
)
from lossmart.intake.discovery import find_files
from lossmart.intake.encoding import FALLBACK_ENCODING, scan_text
from lossmart.intake.layout import Dialect, FileLayout, Origin, Source
from lossmart.intake.mapping import HeaderMatch, Subject
from lossmart.intake.origins import read_origins
from lossmart.intake.spellings import alias_key
from lossmart.intake.supply import InputFile, input_files
from lossmart.intake.time_forms import with_time_form
from lossmart.intake.wide import year_fields
from lossmart.intake.workbooks import Number, is_zip, sheet_names, sheet_records

_SAMPLE_CELLS = 500_000


def inspect_input(declared: Input, folder: Path) -> list[FileLayout]:
    config = load_config(folder).of(declared.name)
    origins = read_origins(folder)
    return [
        layout
        for path in find_files(folder, declared.name, config)
        for layout in inspect_file(declared, config, folder, path, origins)
    ]


def inspect_file(
    declared: Input, config: InputConfig, folder: Path, path: Path, origins: Mapping[str, Origin]
) -> list[FileLayout]:
    return layouts_of_file(declared, input_files(folder, [path], config)[0])


def layouts_of_file(declared: Input, file: InputFile) -> list[FileLayout]:
    """Return the file's layout, or one for each sheet if `lossmart.yml` names several."""
    subject = Subject(declared, file.config, file.path, file.name)
    with blaming(file.name):
        if file.is_table:
            layouts = [replace(_parquet(subject), format="table")]
        elif file.path.suffix.lower() == ".parquet":
            layouts = [_parquet(subject)]
        elif is_zip(file.path):
            layouts = [_sheet(sheet) for sheet in _chosen_sheets(subject)]
        else:
            layouts = [_text(subject)]
    return [replace(layout, origin=file.origin, checksum=file.checksum) for layout in layouts]


@contextmanager
def blaming(file_name: str) -> Iterator[None]:
    """Report an unopenable or damaged file as the user's mistake."""
    try:
        yield
    except (
        *(OSError, EOFError, zlib.error, zipfile.BadZipFile, CalamineError),
        *(pa.ArrowInvalid, pa.ArrowNotImplementedError),
        duckdb.NotImplementedException,
        duckdb.ConversionException,
        duckdb.InvalidInputException,
    ) as error:
        cause = getattr(error, "strerror", None) or str(error).rstrip(".")
        raise LossmartError(f"{file_name} cannot be read: {cause}.") from None


def _parquet(subject: Subject) -> FileLayout:
    with open_parquet(subject.path) as file:
        match = HeaderMatch(subject, file.schema_arrow.names)
        first = next(file.iter_batches(100), None)
    if not match.is_complete():
        match = year_fields(match, []) or match
    columns = [[str(cell) for cell in column.to_pylist()] for column in first or ()]
    rows = [list(row) for row in zip(*columns, strict=True)]
    return _layout(match, "parquet", None, match.sources(subject.name, {}), ".", rows)


def _text(subject: Subject) -> FileLayout:
    scan = scan_text(subject.path, subject.name, subject.config.encoding)
    headings = {
        separator: heading
        for separator in subject.config.separator or SEPARATORS.values()
        if (heading := find_heading(subject, text_records(scan.head, separator)))
    }
    if not headings:
        is_empty = not scan.head.strip(" \r\n,;\t|")
        problem = "it is empty" if is_empty else "line 1 is too long to be a header"
        raise LossmartError(f"{subject.name}: {problem}. Its first line should name the columns.")
    separator = max(headings, key=lambda separator: headings[separator].likeness())
    heading = headings[separator]
    dialect, sources, rows = understand(
        heading,
        f"{subject.name}, line {heading.first_line}",
        list(islice(text_records(scan.head, separator), _sample_size(heading))),
        list(text_records(scan.tail, separator)),
    )
    mark = decimal_mark(amounts_in(rows, heading.match, sources))
    if scan.encoding == FALLBACK_ENCODING and not subject.config.encoding:
        heading.match.notes.append(
            "It is not UTF-8, and was read as Windows-1252. If names look wrong, give "
            f'its "encoding:" in {CONFIG_FILE}.'
        )
    dialect = replace(dialect, encoding=scan.encoding, separator=separator)
    usual: DecimalMark | None = "." if separator == "," else None
    return _layout(heading.match, "text", dialect, sources, mark or usual, rows)


def _chosen_sheets(subject: Subject) -> list[Subject]:
    sheets = sheet_names(subject.path, subject.name)
    listed = ", ".join(f'"{name}"' for name in sheets)
    if wanted := subject.config.sheet:
        spelt = {alias_key(name): name for name in sheets}
        for name in wanted:
            if alias_key(name) not in spelt:
                hint = did_you_mean(name, sheets) or f" It has {listed}."
                raise LossmartError(f'{subject.name} has no sheet "{name}".{hint}')
        return [
            replace(subject, sheet=name, name=subject.name + f" [{name}]" * (len(wanted) > 1))
            for name in dict.fromkeys(spelt[alias_key(name)] for name in wanted)
        ]
    headings = {
        name: heading
        for name, is_visible in sheets.items()
        if is_visible
        and (
            heading := find_heading(replace(subject, sheet=name), sheet_records(subject.path, name))
        )
    }
    fitting = [name for name, heading in headings.items() if heading.match.is_complete()]
    chosen = [
        name for name in fitting if squashed(name) == squashed(subject.declared.name)
    ] or fitting
    if len(chosen) > 1:
        raise LossmartError(
            f'{subject.name}: the sheets "{chosen[0]}" and "{chosen[1]}" could both be '
            f'{subject.declared.name}. Name one, or a list, as "sheet:" under '
            f"inputs.{subject.declared.name} in {CONFIG_FILE}."
        )
    nearest = sorted(headings, key=lambda name: headings[name].likeness(), reverse=True)
    return [replace(subject, sheet=next(iter([*chosen, *nearest, *sheets]), ""))]


def _sheet(subject: Subject) -> FileLayout:
    records = sheet_records(subject.path, subject.sheet or "")
    head = list(islice(records, SEARCHED_ROWS))
    heading = find_heading(subject, iter(head))
    place = f'{subject.name}, sheet "{subject.sheet}"'
    if heading is None:
        raise LossmartError(f"{place}: it is empty. Its first row should name the columns.")
    head += islice(records, _sample_size(heading))
    tail = [*head, *deque(records, SEARCHED_ROWS)]
    dialect, sources, rows = understand(heading, f"{place}, row {heading.first_line}", head, tail)
    texts = [["" if isinstance(cell, Number) else cell for cell in row] for row in rows]
    mark = decimal_mark(amounts_in(texts, heading.match, sources))
    return _layout(
        heading.match, "workbook", replace(dialect, sheet=subject.sheet), sources, mark, rows
    )


def _sample_size(heading: Heading) -> int:
    return 2 * SEARCHED_ROWS + min(SAMPLE_ROWS, _SAMPLE_CELLS // len(heading.match.headers))


def _layout(
    match: HeaderMatch,
    file_format: Literal["text", "workbook", "parquet"],
    dialect: Dialect | None,
    sources: tuple[Source, ...],
    mark: DecimalMark | None,
    rows: Sequence[Sequence[str]],
) -> FileLayout:
    if match.known_layout == EXPORT_LAYOUT:
        mark = mark or "."
    layout = FileLayout(
        input=match.declared.name,
        file=match.subject.name,
        path=str(match.subject.path),
        origin="user",
        checksum="",
        format=file_format,
        dialect=dialect,
        decimal_mark=match.subject.config.decimal_mark or mark,
        headers=tuple(match.headers),
        known_layout=match.known_layout,
        sources=sources,
        notes=tuple(match.notes),
    )
    return replace(layout, sources=tuple(with_time_form(layout, s, rows) for s in sources))
