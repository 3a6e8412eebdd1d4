"""CSV in which text is always quoted, and never a formula to a spreadsheet."""

import re
from collections.abc import Sequence
from pathlib import Path

from duckdb import DuckDBPyConnection
from duckdb.sqltypes import DuckDBPyType

from lossmart.export.sql import digits, is_number, literal

# Text with apostrophes before such a sign gains one too, so that the rule can be undone.
_FORMULA = r"^'*[=+\-@\t\r\n]"


def header_line(names: Sequence[str]) -> str:
    guarded = (f"'{name}" if re.match(_FORMULA, name) else name for name in names)
    return ",".join(
        name if re.fullmatch(r"\w+", name) else '"' + name.replace('"', '""') + '"'
        for name in guarded
    )


def row_sql(kinds: Sequence[DuckDBPyType]) -> str:
    """An expression for a row's line. It takes columns by position, since names can repeat."""
    fields = (_field(f"#{position}", kind) for position, kind in enumerate(kinds, 1))
    return "concat(" + ", ',', ".join(fields) + ")"


def write_csv(session: DuckDBPyConnection, relation: str, path: Path) -> None:
    rows = session.sql(f"from {relation}")
    header, newline = header_line(rows.columns) + "\n", literal("\n")
    ((written,),) = session.execute(
        f"copy (select {row_sql(rows.types)} from {relation}) to {literal(path)} (format csv, "
        f"header false, quote '', escape '', prefix {literal(header)}, suffix {newline})"
    ).fetchall()
    if not written:  # The suffix ends the last row, and would here make a blank one.
        path.write_bytes(header.encode())


def _field(value: str, kind: DuckDBPyType) -> str:
    if is_number(kind):
        return digits(value, kind)
    text = f"cast({value} as varchar)"
    if kind.id in ("boolean", "date", "timestamp"):
        return text
    quote, guarded_quote = literal('"'), literal("\"'")
    opening = f"if(regexp_matches({text}, {literal(_FORMULA)}), {guarded_quote}, {quote})"
    return f"{opening} || replace({text}, {quote}, {quote} || {quote}) || {quote}"
