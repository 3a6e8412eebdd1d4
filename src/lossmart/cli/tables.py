"""Rows as aligned text. Nothing is cut or wrapped, so the output can be piped and searched."""

from collections.abc import Iterator, Sequence


def table_lines(
    header: Sequence[str], rows: Sequence[Sequence[object]], is_numeric: Sequence[bool] = ()
) -> Iterator[str]:
    """Yield a table's lines, with numbers aligned to the right.

    `is_numeric` marks the columns of numbers, for rows whose values are text already.
    """
    if not is_numeric:
        columns = zip(header, *rows, strict=True)
        is_numeric = [any(isinstance(value, int | float) for value in each) for each in columns]
    texts = [[_printable(str(value)) for value in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(header, *texts, strict=True)]
    for row in (header, ["-" * width for width in widths], *texts):
        cells = [
            text.rjust(width) if is_number else text.ljust(width)
            for text, width, is_number in zip(row, widths, is_numeric, strict=True)
        ]
        yield "  ".join(cells).rstrip()


def _printable(text: str) -> str:
    """Write a line break or a control character as its escape, so that a row keeps to a line."""
    if text.isprintable():
        return text
    return "".join(each if each.isprintable() else repr(each)[1:-1] for each in text)
