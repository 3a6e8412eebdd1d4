"""Decide which files go to the kernel, and hold what it gives to the rules of each column."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import pyarrow as pa

from lossmart.catalog.columns import Column, Input
from lossmart.intake.arrow_values import convert_in_arrow, in_dollars
from lossmart.intake.batches import Batch, read_batches
from lossmart.intake.config import SEPARATORS
from lossmart.intake.layout import Dialect, FileLayout, Source, TimeForm
from lossmart.intake.values import PLAIN_TEXTS

# Below these sizes, loading the kernel takes longer than it saves. The second is for dates such as
# 5/6/2024, which are otherwise slow.
_LARGE_BYTES, _LARGE_BYTES_WITH_ORDER = 100_000_000, 16_000_000
_ORDERS = ("day_first", "month_first")
# In these, a byte below 128 is always the character that it is in ASCII.
_ENCODINGS = ("utf-8", "cp1252")


def is_large(layouts: Sequence[FileLayout]) -> bool:
    """Return whether these files together are worth loading the kernel for."""
    forms = [source.time_form for layout in layouts for source in layout.sources]
    has_order = any(form and form.format in _ORDERS for form in forms)
    size = sum(_text_bytes(layout) for layout in layouts)
    return size >= (_LARGE_BYTES_WITH_ORDER if has_order else _LARGE_BYTES)


def typed_batches(declared: Input, layout: FileLayout) -> Iterator[Batch]:
    """Yield the file's rows. A plain batch has `value_NAME` and `cells_NAME` for each column."""
    dialect = _plain_dialect(layout)
    columns = {column.name: column for column in declared.columns}
    given = [(columns[s.column_name], s) for s in layout.sources if s.constant is None]
    sources = {s.position: (column, s) for column, s in given if s.position is not None}
    # Without a key, a blank line could pass for a row.
    has_key = any(column.role == "key" for column, _ in given)
    is_taken = len(sources) == len(given) and all(_has_plain_form(*pair) for pair in given)
    if not (dialect and has_key and is_taken):
        return read_batches(layout)
    # Imported here, since a small file should not wait for numba.
    from lossmart.intake.plain import kernels
    from lossmart.intake.plain.pieces import PlainColumn, read_pieces

    forms = {"date": kernels.DATE, "time": kernels.TIME} | dict.fromkeys(PLAIN_TEXTS, kernels.TEXT)
    orders = dict(zip(_ORDERS, (kernels.DAY_FIRST, kernels.MONTH_FIRST), strict=True))
    plain = {}
    for position, (column, source) in sources.items():
        order = orders.get((source.time_form or TimeForm()).format or "", kernels.NO_ORDER)
        plain[position] = PlainColumn(forms.get(column.kind, kernels.NUMBER), order)

    def named(parsed: dict[int, pa.Array]) -> dict[str, pa.Array] | None:
        cells: dict[str, pa.Array] = {}
        for position, (column, source) in sources.items():
            values = _checked(column, source, parsed[position])
            if values is None:
                return None
            cells |= {f"cells_{column.name}": parsed[position], f"value_{column.name}": values}
        return cells

    return read_pieces(layout, dialect, plain, named)


def starts_of_cells(layout: FileLayout) -> Iterator[tuple[int, pa.Array | pa.ChunkedArray]]:
    """Yield the used columns by position, in batches. A cell may be cut to its first ten
    characters, and may be left out if it then equals the one above."""
    dialect, positions = _plain_dialect(layout), layout.positions()
    if dialect and _text_bytes(layout) >= _LARGE_BYTES_WITH_ORDER:
        from lossmart.intake.plain.kernels import START
        from lossmart.intake.plain.pieces import PlainColumn, read_pieces

        plain = dict.fromkeys(positions, PlainColumn(START))
        batches = read_pieces(
            layout, dialect, plain, lambda parsed: {f"cell_{p}": parsed[p] for p in parsed}
        )
    else:
        batches = read_batches(layout)
    for batch in batches:
        if batch.rows:
            for position in positions:
                cells = batch.rows[f"cell_{position}"]
                yield position, cells.chunk(0).dictionary if batch.is_plain else cells


def _text_bytes(layout: FileLayout) -> int:
    return Path(layout.path).stat().st_size if layout.format == "text" else 0


def _plain_dialect(layout: FileLayout) -> Dialect | None:
    dialect = layout.dialect
    if dialect is None or dialect.encoding not in _ENCODINGS:
        return None
    is_usual = dialect.separator in SEPARATORS.values()
    return dialect if is_usual and dialect.separator != layout.decimal_mark else None


def _has_plain_form(column: Column, source: Source) -> bool:
    if source.aliases or source.if_blank is not None:
        return False
    if column.kind in ("date", "time"):
        form = source.time_form or TimeForm()
        return form in [TimeForm(format=order) for order in (None, *_ORDERS)]
    return column.kind in (*PLAIN_TEXTS, "number", "speed", "money")


def _checked(column: Column, source: Source, parsed: pa.Array) -> pa.Array | None:
    """Return the column's values, or None if some cell needs the general conversion."""
    if column.kind in PLAIN_TEXTS:
        given = parsed.dictionary
        texts = convert_in_arrow(column, source, given, None)
        if texts is None:
            return None
        return parsed if texts is given else texts.take(parsed.indices)
    if parsed.null_count and column.role == "key":
        return None
    return in_dollars(parsed, source) if column.kind == "money" else parsed
