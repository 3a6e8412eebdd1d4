"""Read a whole text file, sheet or table as rows of text. Triangles are small enough for that."""

import csv
import gzip
import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import pyarrow as pa

from lossmart.catalog.inputs.triangles import TRIANGLES
from lossmart.errors import LossmartError
from lossmart.intake.batches import open_parquet
from lossmart.intake.config import CONFIG_FILE, SEPARATORS
from lossmart.intake.dialect import SEARCHED_ROWS, text_records
from lossmart.intake.encoding import FALLBACK_ENCODING, is_gzip, scan_text
from lossmart.intake.inspection import named_sheets
from lossmart.intake.layout import Record
from lossmart.intake.limits import TRIANGLE_CELLS
from lossmart.intake.mapping import FileContext
from lossmart.intake.supply import InputFile
from lossmart.intake.triangles.headers import find_headers
from lossmart.intake.workbook_formats.formats import is_workbook
from lossmart.intake.workbooks import StoredNumber, sheet_names, sheet_records

# No cell of a triangle needs more, so a larger file is refused before it is decoded.
_BYTES_A_CELL = 40


@dataclass(frozen=True)
class Grid:
    """The rows of a text file, a sheet or a table that are not blank."""

    context: FileContext
    format: Literal["text", "workbook", "parquet", "table"]
    records: Sequence[Record]
    encoding: str | None = None
    separator: str | None = None
    notes: tuple[str, ...] = ()

    def place(self, line: int) -> str:
        """Name a row in a message. The header of a table is its row 0."""
        name, sheet = self.context.name, self.context.sheet
        if sheet and not name.endswith(f"[{sheet}]"):
            name += f', sheet "{sheet}"'
        return f"{name}, {'line' if self.format == 'text' else 'row'} {line:,}" if line else name


class CellCount:
    """Counts the cells of all the files, and stops the reading at the limit."""

    def __init__(self) -> None:
        self._cells = 0

    def is_over(self) -> bool:
        """Return whether the limit is passed."""
        return self._cells > TRIANGLE_CELLS

    def add(self, cells: int, name: str) -> None:
        """Count more cells, and raise an error if that makes too many."""
        self._cells += cells
        if self.is_over():
            raise LossmartError(
                f"{name} takes the input triangles past its limit of {TRIANGLE_CELLS:,} cells. "
                "Leave out the columns and the triangles that you do not need. If it has a row a "
                "claim or a payment, give it as the input claims."
            )

    def counted(self, records: Iterable[Record], name: str) -> list[Record]:
        """Return the records, unless they have too many cells."""
        held = []
        for record in records:
            self.add(len(record.cells), name)
            held.append(record)
        return held


def grids_of(file: InputFile, count: CellCount) -> list[Grid]:
    """Return the file's grid, or one for each sheet that is visible or that the user names."""
    context = FileContext(TRIANGLES, file.config, file.path, file.name)
    if file.is_table or file.path.suffix.lower() == ".parquet":
        return [Grid(context, "table" if file.is_table else "parquet", _table(context, count))]
    if not is_workbook(file.path):
        return [_text(context, count)]
    sheets = sheet_names(file.path, file.name)
    if file.config.sheet:
        chosen = named_sheets(context, sheets)
    else:
        visible = [sheet for sheet, is_visible in sheets.items() if is_visible]
        chosen = [
            replace(context, sheet=sheet, name=file.name + f" [{sheet}]" * (len(visible) > 1))
            for sheet in visible
        ]
    return [
        Grid(one, "workbook", count.counted(sheet_records(one.path, one.sheet or ""), one.name))
        for one in chosen
    ]


def _table(context: FileContext, count: CellCount) -> list[Record]:
    with open_parquet(context.path) as file:
        count.add(file.metadata.num_rows * file.metadata.num_columns, context.name)
        table = file.read()
    columns = []
    for cells in table.columns:
        is_number = pa.types.is_floating(cells.type) or pa.types.is_decimal(cells.type)
        kind = StoredNumber if is_number else str
        values = cells.cast(pa.string()) if pa.types.is_temporal(cells.type) else cells
        # NaN alone differs from itself.
        columns.append(["" if v is None or v != v else kind(v) for v in values.to_pylist()])
    rows = enumerate([table.column_names, *zip(*columns, strict=True)])
    return [Record(number, number, list(cells)) for number, cells in rows if any(cells)]


def _text(context: FileContext, count: CellCount) -> Grid:
    if (fewest := context.path.stat().st_size // _BYTES_A_CELL) > TRIANGLE_CELLS:
        count.add(fewest, context.name)
    scan = scan_text(context.path, context.name, context.config.encoding)
    separator = max(
        context.config.separator or SEPARATORS.values(),
        key=lambda separator: _evidence(context, scan.head, separator),
    )
    if (estimate := _estimated_cells(context, scan.head, separator)) > TRIANGLE_CELLS:
        count.add(estimate, context.name)
    records = count.counted(_text_records(context, scan.encoding, separator), context.name)
    notes: tuple[str, ...] = ()
    if scan.encoding == FALLBACK_ENCODING and not context.config.encoding:
        notes = (
            "It is not UTF-8, and was read as Windows-1252. If names look wrong, give its "
            f'"encoding:" in {CONFIG_FILE}.',
        )
    return Grid(context, "text", records, scan.encoding, separator, notes)


def _estimated_cells(context: FileContext, head: str, separator: str) -> int:
    """Count lines without parsing them, so that a file far too large is refused at once."""
    widths = [len(r.cells) for r in itertools.islice(text_records(head, separator), SEARCHED_ROWS)]
    with gzip.open(context.path) if is_gzip(context.path) else context.path.open("rb") as file:
        lines = sum(chunk.count(b"\n") for chunk in iter(lambda: file.read(1 << 20), b""))
    return lines * min(widths[len(widths) // 2 :], default=0)


def _evidence(context: FileContext, head: str, separator: str) -> tuple[int, int]:
    """Rank a separator by the widest header that it finds, and then by the widest row."""
    records = list(itertools.islice(text_records(head, separator), SEARCHED_ROWS))
    widths = [
        len(record.cells)
        for index, record in enumerate(records)
        if find_headers(context, record.cells, records[index + 1 : index + 3])
    ]
    return max(widths, default=0), max((len(record.cells) for record in records), default=0)


def _text_records(context: FileContext, encoding: str, separator: str) -> Iterator[Record]:
    opener = gzip.open if is_gzip(context.path) else open
    with opener(context.path, "rt", encoding=encoding, newline="") as file:
        lines = itertools.chain([file.readline().lstrip("\ufeff")], file)
        reader, lines_read = csv.reader(lines, delimiter=separator), 0
        try:
            for cells in reader:
                if reader.line_num > lines_read + 1 and any(
                    "\n" in cell and separator in cell.partition("\n")[2] for cell in cells
                ):
                    raise csv.Error
                if "".join(cells).strip(" \t\x1a\u00a0"):
                    yield Record(lines_read + 1, reader.line_num, cells)
                lines_read = reader.line_num
        except csv.Error:
            raise LossmartError(
                f"{context.name}, line {lines_read + 1:,}: a quotation mark opens a value that "
                "runs on into the next rows. Close it, or remove it."
            ) from None
