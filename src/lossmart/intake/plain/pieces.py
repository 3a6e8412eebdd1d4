"""Read a text file piece by piece: with the kernel where it is plain, and else in general."""

import mmap
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa

from lossmart.intake.batches import Batch, TextFile, open_bytes, read_batches
from lossmart.intake.layout import Dialect, FileLayout
from lossmart.intake.plain import kernels
from lossmart.numerics.arrays import Integers

# The size of DuckDB's row groups. It stores a piece of this size without copying it again.
_PIECE_ROWS = 122_880
_WINDOW_BYTES = 1 << 24
_LINE = re.compile(rb"[^\r\n]*(?:\r\n|\r|\n)")
# This equals no byte.
_NO_MARK = -1


@dataclass(frozen=True)
class PlainColumn:
    """One of the kernel's forms, and one of its orders of day and month."""

    form: int
    order: int = kernels.NO_ORDER


#: This takes a piece's columns by position, and gives them names, or None to refuse the piece.
Naming = Callable[[dict[int, pa.Array]], dict[str, pa.Array] | None]


def read_pieces(
    layout: FileLayout, dialect: Dialect, columns: Mapping[int, PlainColumn], named: Naming
) -> Iterator[Batch]:
    """Yield all the file's rows in order. A batch that is not plain is as `read_batches` has it."""
    parser = _Parser(dialect, layout.decimal_mark, columns)
    line = dialect.lines_before_data + 1
    with open_bytes(Path(layout.path)) as stream:
        window = _Window(stream)
        if not window.skip_lines(dialect.lines_before_data):
            yield from read_batches(layout)
            return
        while len(text := window.text()):
            rows, length, parsed = parser.parse(text[: window.whole_lines()])
            if rows and (cells := named(parsed)):
                lines = np.arange(line, line + rows)
                yield Batch(pa.table(cells | {"line": lines}), is_plain=True)
                line += rows
            else:
                is_last = len(text) < _WINDOW_BYTES
                length = len(text) if is_last else kernels.whole_records(text, parser.separator)
                part = TextFile(layout, dialect)
                yield from part.batches_within(text[:length].tobytes(), line)
                line = part.next_line()
            window.start += length


class _Window:
    """The next bytes of a stream."""

    def __init__(self, stream: pa.NativeFile) -> None:
        self._stream = stream
        # A small file touches only the pages that it fills.
        self._memory = mmap.mmap(-1, 2 * _WINDOW_BYTES)
        self._bytes = np.frombuffer(self._memory, np.uint8)
        self.start = self._end = 0

    def text(self) -> kernels.Bytes:
        """Return a full window, unless the stream ends within it."""
        if self._end - self.start < _WINDOW_BYTES:
            self._memory.move(0, self.start, self._end - self.start)
            self.start, self._end = 0, self._end - self.start
            while self._end < len(self._bytes) and (read := self._read()):
                self._end += read
        return self._bytes[self.start : self._end][:_WINDOW_BYTES]

    def whole_lines(self) -> int:
        """Return the length of the window up to its last line feed."""
        end = min(self._end, self.start + _WINDOW_BYTES)
        return max(0, self._memory.rfind(b"\n", self.start, end) + 1 - self.start)

    def skip_lines(self, count: int) -> bool:
        """Pass over the first lines, and return whether more follows them."""
        self.text()
        for _ in range(count):
            line = _LINE.match(self._memory, self.start, self._end)
            if line is None:
                return False
            self.start = line.end()
        return self.start < self._end

    def _read(self) -> int:
        return int(self._stream.readinto(self._bytes[self._end :].data))


class _Parser:
    """Calls the kernel, and wraps what it fills as Arrow."""

    def __init__(
        self, dialect: Dialect, decimal_mark: str | None, columns: Mapping[int, PlainColumn]
    ) -> None:
        self.separator = ord(dialect.separator or ",")
        self._decimal_mark = ord(decimal_mark) if decimal_mark else _NO_MARK
        # Texts come first, since only their slots need room for characters.
        self._positions = sorted(columns, key=lambda position: columns[position].form)
        self._forms, self._orders, self._slots = np.zeros((3, dialect.width), np.int64)
        for slot, position in enumerate(self._positions):
            self._forms[position] = columns[position].form
            self._orders[position] = columns[position].order
            self._slots[position] = slot
        texts = sum(column.form in (kernels.TEXT, kernels.START) for column in columns.values())
        self._characters = np.empty((texts, _WINDOW_BYTES), np.uint8)
        self._offsets = np.zeros((texts, _PIECE_ROWS + 1), np.int32)

    def parse(self, text: kernels.Bytes) -> tuple[int, int, dict[int, pa.Array]]:
        """Return the number of rows that were taken, their length in bytes, and their columns."""
        values = np.empty((len(self._positions), _PIECE_ROWS), np.int64)
        sizes = np.zeros(len(self._offsets), np.int64)
        rows, length = kernels.parse_rows(
            text,
            self.separator,
            self._decimal_mark,
            self._forms,
            self._orders,
            self._slots,
            values,
            self._characters,
            self._offsets,
            sizes,
        )
        columns = {}
        for slot, position in enumerate(self._positions if rows else ()):
            if slot < len(sizes):
                columns[position] = self._texts(slot, sizes[slot], values[slot, :rows])
            else:
                columns[position] = _typed(self._forms[position], values[slot, :rows])
        return rows, length, columns

    def _texts(self, slot: int, size: int, indices: Integers) -> pa.Array:
        offsets = self._offsets[slot, : size + 1].copy()
        characters = self._characters[slot, : offsets[-1]].copy()
        texts = pa.StringArray.from_buffers(size, pa.py_buffer(offsets), pa.py_buffer(characters))
        return pa.DictionaryArray.from_arrays(indices, texts, safe=False)


def _typed(form: int, values: Integers) -> pa.Array:
    is_filled = values != kernels.BLANK
    valid = None if is_filled.all() else pa.py_buffer(np.packbits(is_filled, bitorder="little"))
    if form == kernels.DATE:
        stored, data = pa.date32(), pa.py_buffer(values.astype(np.int32))
    else:
        stored = pa.float64() if form == kernels.NUMBER else pa.timestamp("us")
        data = pa.py_buffer(values)
    return pa.Array.from_buffers(stored, len(values), [valid, data])
