"""Read a file's cells in batches, each row with its line. No cell is converted here."""

import re
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import groupby, islice
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import pyarrow.parquet
from numpy.typing import NDArray

from lossmart.errors import LossmartError
from lossmart.intake.encoding import is_gzip
from lossmart.intake.layout import Dialect, FileLayout
from lossmart.intake.positions.gpx import gpx_batches
from lossmart.intake.workbooks import sheet_batches

_BLOCK_BYTES = 1 << 23
# DuckDB stores rows nearly three times as fast when it gets several row groups at once.
_JOINED_BLOCKS = 4
_SAMPLED_BYTES = 1 << 19
_LINE_BREAK = r"\r\n|\r|\n"


@dataclass(frozen=True)
class RaggedRow:
    """A line of a text file that has too many or too few cells."""

    line: int
    text: str
    cells: int


@dataclass(frozen=True)
class Batch:
    """Some rows of a file. `rows` has the columns `line`, `cell_0`, `cell_1` and so on."""

    rows: pa.Table | None = None
    ragged: tuple[RaggedRow, ...] = ()
    #: Whether the kernel in `plain/` read the rows. Its caller then names the columns.
    is_plain: bool = False


def read_batches(layout: FileLayout) -> Iterator[Batch]:
    """Yield the rows of a text file, a sheet or a Parquet file."""
    dialect = layout.dialect
    if layout.format == "gpx":
        return map(Batch, gpx_batches(Path(layout.path), layout.file))
    if dialect is None:
        return _parquet_batches(layout)
    if dialect.sheet is None:
        return TextFile(layout, dialect).batches()
    return map(Batch, sheet_batches(layout, dialect.sheet, dialect.lines_before_data))


def read_ahead(batches: Iterator[Batch]) -> Iterator[Batch]:
    """Yield larger batches, each parsed while the caller works on the one before."""
    joined = _joined(batches)
    with ThreadPoolExecutor(1) as pool:
        coming = pool.submit(next, joined, None)
        while batch := coming.result():
            coming = pool.submit(next, joined, None)
            yield batch


def _joined(batches: Iterator[Batch]) -> Iterator[Batch]:
    for is_plain, alike in groupby(batches, lambda batch: batch.is_plain):
        while blocks := list(islice(alike, _JOINED_BLOCKS)):
            tables = [block.rows for block in blocks if block.rows]
            ragged = tuple(row for block in blocks for row in block.ragged)
            yield Batch(pa.concat_tables(tables) if tables else None, ragged, is_plain)


def rough_row_count(layout: FileLayout) -> float:
    """Guess a file's rows, for a progress bar. A fault is left for the reading itself to name."""
    path = Path(layout.path)
    with suppress(OSError, pa.ArrowException):
        if layout.format == "parquet":
            with open_parquet(path) as file:
                return float(file.metadata.num_rows)
        if layout.format == "text":
            with pa.OSFile(str(path)) as raw:
                start = pa.input_stream(raw, "gzip" if is_gzip(path) else None)
                return float(
                    start.read(_SAMPLED_BYTES).count(b"\n") * raw.size() / max(raw.tell(), 1)
                )
    return 0.0


def open_bytes(path: Path) -> pa.NativeFile:
    """Open a text file, and unpack it if it is compressed."""
    return pa.input_stream(pa.OSFile(str(path)), "gzip" if is_gzip(path) else None)


@contextmanager
def open_parquet(path: Path) -> Iterator[pyarrow.parquet.ParquetFile]:
    """Open a Parquet file, and close it afterwards."""
    # Windows cannot delete a file that is still open.
    with pa.OSFile(str(path)) as file:
        yield pyarrow.parquet.ParquetFile(file)


def cells_as_text(cells: pa.ChunkedArray, decimal_mark: str | None) -> pa.Array:
    """Return the cells as text, in which a stored number has the decimal mark of the file."""
    text = cells.cast(pa.string()).combine_chunks()
    is_fractional = pa.types.is_floating(cells.type) or pa.types.is_decimal(cells.type)
    return pc.replace_substring(text, ".", ",") if is_fractional and decimal_mark == "," else text


def _parquet_batches(layout: FileLayout) -> Iterator[Batch]:
    positions = layout.positions()
    with open_parquet(Path(layout.path)) as file:
        names = [file.schema_arrow.names[position] for position in positions]
        rows_read = 0
        for batch in file.iter_batches(1 << 18, columns=names):
            cells = {f"cell_{i}": batch[name] for i, name in zip(positions, names, strict=True)}
            yield Batch(pa.table(cells | {"line": rows_read + 1 + np.arange(len(batch))}))
            rows_read += len(batch)


class TextFile:
    """Arrow parses the records. This adds what it leaves out: the line on which each one starts."""

    def __init__(self, layout: FileLayout, dialect: Dialect) -> None:
        self._layout = layout
        self._dialect = dialect
        self._names = [f"cell_{position}" for position in range(dialect.width)]
        self._pending: list[pyarrow.csv.InvalidRow] = []
        self._skipped = dialect.lines_before_data
        self._next_record = self._skipped + 1
        self._inner_breaks = 0

    def batches(self) -> Iterator[Batch]:
        """Yield all the file's rows."""
        with open_bytes(Path(self._layout.path)) as stream:
            yield from self._batches(stream)

    def batches_within(self, records: bytes, first_line: int) -> Iterator[Batch]:
        """Yield the rows of a part of the file. It is empty if no record ends within reach."""
        # A line to skip keeps Arrow from taking the part's start for a byte-order mark.
        self._skipped, self._next_record, self._inner_breaks = 1, 2, first_line - 2
        if not records:
            raise self._row_is_too_long()
        return self._batches(pa.BufferReader(b"\n" + records))

    def next_line(self) -> int:
        """Return the line on which the next record starts."""
        return self._next_record + self._inner_breaks

    def _batches(self, stream: pa.NativeFile) -> Iterator[Batch]:
        try:
            for batch in self._reader(stream):
                yield self._numbered(batch)
        except pa.ArrowInvalid as error:
            if "straddl" in str(error):
                raise self._row_is_too_long() from None
            # Arrow objects to a file that ends with its header.
            if not re.search("Could not skip initial|Empty CSV", str(error)):
                raise
        yield self._numbered(None)

    def _row_is_too_long(self) -> LossmartError:
        return LossmartError(
            f"{self._layout.file}, after line {self.next_line() - 1:,}: a row is longer than "
            f"{_BLOCK_BYTES >> 20} MB. Look for a quotation mark that is never closed."
        )

    def _reader(self, stream: pa.NativeFile) -> pyarrow.csv.CSVStreamingReader:
        def set_aside(row: pyarrow.csv.InvalidRow) -> str:
            self._pending.append(row)
            return "skip"

        return pyarrow.csv.open_csv(
            stream,
            pyarrow.csv.ReadOptions(
                use_threads=False,  # Only then does a ragged row come with its number.
                block_size=_BLOCK_BYTES,
                skip_rows=self._skipped,
                column_names=self._names,
                encoding=self._dialect.encoding,
            ),
            pyarrow.csv.ParseOptions(
                delimiter=self._dialect.separator,
                newlines_in_values=True,
                ignore_empty_lines=False,
                invalid_row_handler=set_aside,
            ),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(self._names, pa.string())),
        )

    def _numbered(self, batch: pa.RecordBatch | None) -> Batch:
        """Interleave a batch with the ragged rows among it. None takes those left at the end."""
        rows = 0 if batch is None else len(batch)
        offsets = np.array([row.number - self._next_record for row in self._pending], dtype=int)
        # Arrow may have parsed ahead, into rows that follow this batch.
        taken = int((offsets - np.arange(len(offsets)) <= rows).sum())
        ragged = self._pending[:taken]
        del self._pending[:taken]
        is_whole = np.ones(rows + taken, dtype=bool)
        is_whole[offsets[:taken]] = False

        breaks = np.zeros(len(is_whole), dtype=np.int64)
        breaks[~is_whole] = [len(re.findall(_LINE_BREAK, row.text)) for row in ragged]
        is_runaway = breaks > 0
        if batch is not None:
            breaks[is_whole], is_runaway[is_whole] = self._breaks_within(batch)
        lines = self.next_line() + np.arange(len(breaks))
        lines += np.cumsum(breaks) - breaks
        self._next_record += len(breaks)
        self._inner_breaks += int(breaks.sum())
        if is_runaway.any():
            raise LossmartError(
                f"{self._layout.file}, line {lines[is_runaway][0]:,}: a quotation mark opens a "
                "value that runs on into the next rows. Close it, or remove it."
            )
        return Batch(
            None if batch is None else _without_blank_rows(batch, lines[is_whole]),
            tuple(
                RaggedRow(int(line), row.text, row.actual_columns)
                for line, row in zip(lines[~is_whole], ragged, strict=True)
                if row.text.strip(f' \t\x1a\u00a0"{self._dialect.separator}')
            ),
        )

    def _breaks_within(self, batch: pa.RecordBatch) -> tuple[NDArray[np.int64], NDArray[np.bool_]]:
        """Count each row's line breaks inside quotes, and tell if they enclose a whole row."""
        breaks = np.zeros(len(batch), dtype=np.int64)
        is_runaway = np.zeros(len(batch), dtype=bool)
        for cells in batch.columns:
            characters = np.frombuffer(cells.buffers()[2] or b"", dtype=np.uint8)
            if characters.size and characters.min() <= ord("\r"):
                inner = pc.count_substring_regex(cells, _LINE_BREAK).to_numpy()
                separators = pc.count_substring(cells, self._dialect.separator).to_numpy()
                breaks += inner
                is_runaway |= (inner > 0) & (separators >= max(1, self._dialect.width - 1))
        return breaks, is_runaway


def _without_blank_rows(batch: pa.RecordBatch, lines: NDArray[np.int64]) -> pa.Table:
    table = pa.Table.from_batches([batch]).append_column("line", pa.array(lines))
    is_blank = np.ones(len(batch), dtype=bool)
    for cells in batch.columns:
        is_blank &= pc.equal(pc.utf8_trim_whitespace(cells), "").to_numpy(zero_copy_only=False)
        if not is_blank.any():
            return table
    return table.filter(~is_blank)
