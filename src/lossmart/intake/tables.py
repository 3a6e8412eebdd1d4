"""Copy a frame, an Arrow table or a DuckDB relation into a Parquet file of plain types."""

import math
import sys
from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import chain
from numbers import Real
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet

from lossmart.errors import LossmartError

BATCH_ROWS = 1 << 17


def copy_table(rows: object, path: Path, label: str, decimal_mark: str | None) -> None:
    """Write any kind of table to `path`. Errors call it `label`."""
    try:
        write_parquet(_batches(rows, label, decimal_mark), path, label, decimal_mark)
    except LossmartError:
        raise
    except Exception as error:  # A lazy table runs its owner's code, which may raise anything.
        raise LossmartError(f"{label} cannot be read: {str(error).rstrip('.')}.") from error


def write_parquet(
    batches: Iterable[pa.Table], path: Path, label: str, decimal_mark: str | None
) -> None:
    """Write one or more batches. Row groups have a fixed size, so equal rows give equal bytes."""
    plain = (_plain_table(batch, label, decimal_mark) for batch in batches)
    pending = next(plain)
    with (
        pa.OSFile(str(path), "wb") as file,
        pyarrow.parquet.ParquetWriter(file, pending.schema) as writer,
    ):
        for batch in plain:
            pending = pa.concat_tables([pending, batch])
            while len(pending) >= BATCH_ROWS:
                writer.write_table(pending[:BATCH_ROWS].combine_chunks())
                pending = pending[BATCH_ROWS:]
        writer.write_table(pending.combine_chunks())


def arrow_batches(reader: pa.RecordBatchReader) -> Iterator[pa.Table]:
    """Yield an empty table, which gives the columns even if no row follows, and then the rows."""
    yield pa.Table.from_batches([], reader.schema)
    for batch in reader:
        for start in range(0, len(batch), BATCH_ROWS):
            yield pa.Table.from_batches([batch.slice(start, BATCH_ROWS)])


def as_text(cells: Iterable[object], decimal_mark: str | None) -> pa.Array:
    """Write cells of any types as text. Numbers take the decimal mark that the text has."""
    return pa.array([_text(cell, decimal_mark or ".") for cell in cells], pa.string())


def _batches(rows: Any, label: str, decimal_mark: str | None) -> Iterator[pa.Table]:
    if _is_instance(rows, "pandas", "DataFrame"):
        return _pandas_batches(rows, decimal_mark)
    if _is_instance(rows, "polars", "DataFrame") or _is_instance(rows, "polars", "LazyFrame"):
        return _polars_batches(rows.lazy(), decimal_mark)
    if _is_instance(rows, "duckdb", "DuckDBPyRelation"):
        return arrow_batches(rows.to_arrow_reader(BATCH_ROWS))
    is_column = isinstance(rows, pa.ChunkedArray) or type(rows).__name__ == "Series"
    if hasattr(rows, "__arrow_c_stream__") and not is_column:
        return arrow_batches(pa.RecordBatchReader.from_stream(rows))
    raise LossmartError(
        f"{label} is of type {type(rows).__name__}, which is not a table. Give a pandas or Polars "
        "frame, an Arrow table or reader, or a DuckDB relation."
    )


def _is_instance(rows: object, library: str, class_name: str) -> bool:
    # A library that has not been imported cannot have made the table.
    return library in sys.modules and isinstance(rows, getattr(sys.modules[library], class_name))


def _pandas_batches(frame: Any, decimal_mark: str | None) -> Iterator[pa.Table]:
    # A named index holds data, unless it repeats a column.
    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    headers = [_header(name) for name in (*levels, *frame.columns)]
    for start in range(0, max(len(frame), 1), BATCH_ROWS):
        part = frame.iloc[start : start + BATCH_ROWS]
        columns = [part.index.get_level_values(name) for name in levels]
        columns += [cells for _, cells in part.items()]
        yield pa.table([_pandas_column(cells, decimal_mark) for cells in columns], names=headers)


def _header(name: object) -> str:
    """Join the levels of a pivoted frame's header, so that `("surplus", 2014)` names a year."""
    return " ".join(map(str, name)).strip() if isinstance(name, tuple) else str(name)


def _pandas_column(cells: Any, decimal_mark: str | None) -> pa.Array:
    import pandas as pd

    if isinstance(cells.dtype, pd.CategoricalDtype):
        codes = cells.array.codes
        categories = _pandas_column(cells.dtype.categories, decimal_mark)
        return categories.take(pa.array(codes, mask=codes < 0))
    is_typed = cells.dtype.kind in "biufM" or isinstance(cells.dtype, pd.StringDtype)
    if is_typed and not isinstance(cells.dtype, pd.SparseDtype):
        return pa.array(cells, from_pandas=True)
    # Objects may be of any mixture of types, and of another mixture in the next batch.
    objects = cells.to_numpy(dtype=object, copy=True)
    objects[pd.isna(objects)] = None
    return as_text(objects, decimal_mark)


def _polars_batches(frame: Any, decimal_mark: str | None) -> Iterator[pa.Table]:
    for part in chain([frame.clear().collect()], frame.collect_batches(chunk_size=BATCH_ROWS)):
        columns = []
        for cells in part.get_columns():
            if str(cells.dtype) in ("Object", "Int128", "UInt128"):  # Arrow has no such types.
                columns.append(as_text(cells.to_list(), decimal_mark))
            else:
                columns.append(cells.to_arrow())
        yield pa.table(columns, names=part.columns)


def _plain_table(batch: pa.Table, label: str, decimal_mark: str | None) -> pa.Table:
    if not batch.num_columns:
        raise LossmartError(f"{label} has no columns.")
    columns = [_plain_column(cells.combine_chunks(), decimal_mark) for cells in batch.columns]
    return pa.table(columns, names=batch.column_names)


def _plain_column(cells: pa.Array, decimal_mark: str | None) -> pa.Array:
    """Give the cells one of a few types, whichever library they came from."""
    stored = cells.type
    if pa.types.is_dictionary(stored):
        return _plain_column(cells.dictionary, decimal_mark).take(cells.indices)
    if stored in (pa.string(), pa.large_string(), pa.string_view()):
        return cells.cast(pa.string())
    if stored in (pa.float32(), pa.float64()):
        return pc.if_else(pc.is_nan(cells), None, cells)
    if pa.types.is_integer(stored):
        return cells if stored == pa.uint64() else cells.cast(pa.int64())
    if pa.types.is_timestamp(stored):
        return cells.cast(pa.timestamp("us", stored.tz), safe=stored.unit != "ns")
    is_decimal = pa.types.is_decimal128(stored) and 0 <= stored.scale <= stored.precision
    if is_decimal or stored in (pa.bool_(), pa.date32(), pa.time64("us")):
        return cells
    return as_text(cells.to_pylist(), decimal_mark)


def _text(cell: object, decimal_mark: str) -> str | None:
    if cell is None or isinstance(cell, str):
        return cell
    if isinstance(cell, bytes):
        return cell.decode("utf-8", "backslashreplace")
    if isinstance(cell, Decimal):
        return f"{cell:f}".replace(".", decimal_mark)
    if isinstance(cell, Real):
        return None if math.isnan(cell) else str(cell).replace(".", decimal_mark)
    return str(cell)
