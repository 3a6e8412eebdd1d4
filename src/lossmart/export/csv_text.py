"""CSV in which text is always quoted, and never a formula to a spreadsheet."""

import re
from collections.abc import Sequence
from pathlib import Path

from duckdb import DuckDBPyConnection
from duckdb.sqltypes import DuckDBPyType

from lossmart.export.values import kind_of, text_sql
from lossmart.warehouse.database import literal

# Text with apostrophes before such a sign gains one too, so that the rule can be undone.
_FORMULA = r"^'*[=+\-@\t\r\n]"


def header_line(names: Sequence[str]) -> str:
    """Return the first line, in which only names that need quotes have them."""
    fields = []
    for name in names:
        field = f"'{name}" if re.match(_FORMULA, name) else name
        if not re.fullmatch(r"\w+", field):
            field = '"' + field.replace('"', '""') + '"'
        fields.append(field)
    return ",".join(fields)


def row_sql(data_types: Sequence[DuckDBPyType]) -> str:
    """Return SQL for a row's line. It takes columns by position, since names can repeat."""
    fields = (_field(f"#{position}", each) for position, each in enumerate(data_types, 1))
    return "concat(" + ", ',', ".join(fields) + ")"


def write_csv(session: DuckDBPyConnection, relation: str, path: Path) -> None:
    """Write a table as UTF-8, with a line feed after each row."""
    rows = session.sql(f"from {relation}")
    header, newline = header_line(rows.columns) + "\n", literal("\n")
    ((written,),) = session.execute(
        f"copy (select {row_sql(rows.types)} from {relation}) to {literal(path)} (format csv, "
        f"header false, quote '', escape '', prefix {literal(header)}, suffix {newline})"
    ).fetchall()
    if not written:  # The suffix ends the last row, and would here make a blank one.
        path.write_bytes(header.encode())


def _field(value: str, data_type: DuckDBPyType) -> str:
    text = text_sql(value, data_type)
    if kind_of(data_type) != "text":
        return text
    quote, guarded_quote = literal('"'), literal("\"'")
    opening = f"if(regexp_matches({text}, {literal(_FORMULA)}), {guarded_quote}, {quote})"
    return f"{opening} || replace({text}, {quote}, {quote} || {quote}) || {quote}"
