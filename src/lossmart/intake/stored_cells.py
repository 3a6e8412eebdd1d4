"""Mend the typed cells of a Parquet file or a table, where their plain text would mislead."""

import pyarrow as pa
import pyarrow.compute as pc

from lossmart.catalog.columns import Column

# From these on, a float cannot hold every whole number.
_EXACT_BELOW = {pa.float32(): 2.0**24, pa.float64(): 2.0**53}


def as_meant(column: Column, cells: pa.ChunkedArray) -> pa.ChunkedArray:
    """Return the cells in a form that reads as what was stored, or not at all."""
    stored = cells.type
    if stored in _EXACT_BELOW:
        if column.kind in ("identifier", "naic_code"):
            return _showing_exponents(cells, _EXACT_BELOW[stored])
        if column.kind == "time" and stored == pa.float32():
            # Its steps are of minutes, whether it counts seconds or days.
            return _showing_exponents(cells, 0)
        if column.kind == "statement_line" and stored == pa.float64():
            return pc.round(cells, 9)
    if pa.types.is_timestamp(stored):
        local = pc.local_timestamp(cells) if stored.tz else cells
        if column.kind in ("year", "founding_year"):
            return local
        if column.may_be_date and are_dates(local):
            return local.cast(pa.date32())
    return cells


def are_dates(times: pa.ChunkedArray) -> bool:
    """Return whether all the times are at midnight, as dates are in pandas."""
    return bool(pc.all(pc.equal(times, pc.floor_temporal(times, unit="day"))).as_py())


def _showing_exponents(cells: pa.ChunkedArray, smallest: float) -> pa.ChunkedArray:
    """Write numbers from `smallest` on as `1.2e+08`, by which they are known to be rounded."""
    if not pc.any(pc.greater_equal(pc.abs(cells), smallest)).as_py():
        return cells
    numbers = pc.unique(cells)
    texts = [
        None if number is None else f"{number:.7e}" if abs(number) >= smallest else repr(number)
        for number in numbers.to_pylist()
    ]
    return pc.take(pa.array(texts, pa.string()), pc.index_in(cells, numbers))
