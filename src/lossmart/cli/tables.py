"""Rows as aligned text. Nothing is cut or wrapped, so the output can be piped and searched."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any


def table_lines(header: Sequence[str], rows: Sequence[Sequence[Any]]) -> Iterator[str]:
    texts = [[_text(value) for value in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(header, *texts, strict=True)]
    is_numeric = [any(_is_number(row[i]) for row in rows) for i in range(len(header))]
    for row in (header, ["-" * width for width in widths], *texts):
        cells = zip(row, widths, is_numeric, strict=True)
        yield "  ".join(t.rjust(w) if right else t.ljust(w) for t, w, right in cells).rstrip()


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float | Decimal) and not isinstance(value, bool)


def _text(value: Any) -> str:
    if value is None:
        return "NULL"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f"{value:.15g}"
    text = str(value)
    return (
        text
        if text.isprintable()
        else "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)
    )
