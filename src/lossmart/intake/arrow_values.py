"""Convert a whole column of cells in Arrow, where all have the commonest form.

Each result equals that of the SQL in `values.py`, which takes any column that is refused here.
"""

from string import ascii_letters, digits

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from lossmart.catalog.columns import Column, squashed
from lossmart.intake.layout import Source, TimeForm
from lossmart.intake.units import FACTORS
from lossmart.intake.values import LARGEST_AMOUNT, PLAIN_TEXTS, SMALLEST_AMOUNT, missing_marks

_CODE_CHARACTERS, _PLAIN_CODE_LENGTH = f"{ascii_letters}{digits}_-".encode(), 5
_ISO_LENGTH = len("2024-05-06 08:30:15")
_FIRST_DATE = np.datetime64("1900-01-01")
_FIRST_TIME, _LAST_TIME = np.datetime64("1999-01-01"), np.datetime64("2099-01-01")


def convert_in_arrow(
    column: Column, source: Source, cells: pa.Array, decimal_mark: str | None
) -> pa.Array | None:
    """Return the column's typed values, or None if any cell needs the slower conversion in SQL.

    A speed stays in its own unit.
    """
    if column.kind == "date" and not cells.null_count and source.if_blank is None:
        return _dates(cells, source)
    if not pa.types.is_string(cells.type) or cells.null_count or source.if_blank is not None:
        return None
    try:
        if column.kind in ("number", "speed") and decimal_mark == ".":
            return _numbers(cells)
        if column.kind == "money" and decimal_mark == "." and column.role != "key":
            numbers = _numbers(cells)
            return None if numbers is None else in_dollars(numbers, source)
        if column.kind == "time" and source.time_form == TimeForm():
            return _times(cells)
    except pa.ArrowInvalid:
        return None
    if column.kind == "text":
        return _labels(column, cells)
    if column.kind in PLAIN_TEXTS and not column.vocabulary:
        if column.kind == "identifier" and _are_plain_codes(cells):
            return cells
        is_plain = pc.match_substring_regex(cells.unique(), f"^(?:{PLAIN_TEXTS[column.kind]})$")
        return cells if pc.all(is_plain).as_py() else None
    return None


def _offsets(cells: pa.Array) -> NDArray[np.int32]:
    return np.frombuffer(cells.buffers()[1], np.int32, len(cells) + 1, 4 * cells.offset)


def _are_plain_codes(cells: pa.Array) -> bool:
    """Look at the bytes, which is faster than finding the distinct codes where there are many."""
    offsets = _offsets(cells)
    if np.diff(offsets).min() < _PLAIN_CODE_LENGTH:
        return False
    characters = bytes(cells.buffers()[2][offsets[0] : offsets[-1]])
    return not characters.translate(None, _CODE_CHARACTERS)


def _labels(column: Column, cells: pa.Array) -> pa.Array | None:
    coded = pc.dictionary_encode(cells)
    if not pc.all(pc.match_substring_regex(coded.dictionary, "^([!-~]+( [!-~]+)*)?$")).as_py():
        return None
    given, marks = coded.dictionary.to_pylist(), missing_marks(column)
    labels = [
        None if label.lower() in marks else column.vocabulary.get(squashed(label), label)
        for label in given
    ]
    if labels == given:
        return cells
    if None in labels and column.role == "key":
        return None
    return pa.array(labels, pa.string()).take(coded.indices)


def in_dollars(numbers: pa.Array, source: Source) -> pa.Array | None:
    """Return amounts in the source's unit as dollars, or None if any is too large or too small."""
    amounts = pc.multiply(numbers, FACTORS[source.unit or "dollars"])
    sizes = np.abs(amounts.to_numpy(zero_copy_only=False))
    is_odd = (sizes > LARGEST_AMOUNT) | ((sizes > 0) & (sizes < SMALLEST_AMOUNT))
    # Adding zero takes the sign from -0.
    return None if is_odd.any() else pc.add(amounts, 0.0)


def _numbers(cells: pa.Array) -> pa.Array | None:
    offsets = _offsets(cells)
    is_filled = offsets[1:] > offsets[:-1]
    if not is_filled.all():
        valid = pa.py_buffer(np.packbits(is_filled, bitorder="little"))
        cells = pa.StringArray.from_buffers(
            len(cells), pa.py_buffer(offsets), cells.buffers()[2], valid
        )
    numbers = cells.cast(pa.float64())
    # NaN fails this too.
    is_sound = pc.all(pc.less_equal(pc.abs(numbers), LARGEST_AMOUNT), min_count=0).as_py()
    return numbers if is_sound else None


def _dates(cells: pa.Array, source: Source) -> pa.Array | None:
    has_pattern = source.time_form and "%" in (source.time_form.format or "")
    if not (pa.types.is_date(cells.type) or (pa.types.is_string(cells.type) and not has_pattern)):
        return None
    try:
        dates = cells.cast(pa.date32())
    except pa.ArrowInvalid:
        return None
    values = dates.to_numpy(zero_copy_only=False)
    return dates if values.min() >= _FIRST_DATE and values.max() < _LAST_TIME else None


def _times(cells: pa.Array) -> pa.Array | None:
    first, shortest = cells[0].as_py(), pc.min(pc.binary_length(cells)).as_py()
    if first.isdigit() and pc.all(pc.ascii_is_decimal(cells)).as_py():
        times = cells.cast(pa.int64()).view(pa.timestamp("s" if len(first) <= 10 else "ms"))
    elif shortest >= _ISO_LENGTH:
        has_zone = first[-1] == "Z" or "+" in first or "-" in first[10:]
        times = cells.cast(pa.timestamp("us", "UTC" if has_zone else None))
    else:
        return None
    times = times.cast(pa.timestamp("us"))
    values = times.to_numpy()
    return times if values.min() >= _FIRST_TIME and values.max() < _LAST_TIME else None
