"""A table's rows as a worksheet's XML, and what a worksheet cannot hold."""

from collections.abc import Mapping, Sequence

from duckdb import DuckDBPyConnection
from duckdb.sqltypes import DuckDBPyType
from xlsxwriter.utility import xl_col_to_name

from lossmart.export.tables import Table
from lossmart.export.values import kind_of, text_sql
from lossmart.warehouse.database import literal, quoted

MAX_ROWS = 1_048_575  # Below the header.
MAX_CELL_LENGTH = 32_767

# Spreadsheets round a longer integer, and disagree on earlier days.
_LARGEST_INTEGER = 10**15 - 1
_FIRST_DAY, _LAST_DAY = "1900-03-01", "9999-12-31"
_SERIAL_OF_1970 = 25_569

_FORBIDDEN_IN_XML = [*range(9), 11, 12, *range(14, 32), 0xFFFE, 0xFFFF]
_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;", "\n": "&#10;"}


def why_too_large(session: DuckDBPyConnection, table: Table) -> str | None:
    """Return a sentence on why the table does not fit in a sheet, or None if it fits."""
    if table.rows > MAX_ROWS:
        return f"It has {table.rows:,} rows, and a sheet holds {MAX_ROWS:,}."
    rows = session.sql(f"from {table.relation}")
    for name, data_type in zip(rows.columns, rows.types, strict=True):
        if kind_of(data_type) != "text":
            continue
        text = f"cast({quoted(name)} as varchar)"
        # Excel counts UTF-16 units, and there are never more of those than of bytes.
        units = rf"length(regexp_replace({text}, '[\x{{10000}}-\x{{10FFFF}}]', '..', 'g'))"
        ((longest,),) = session.sql(
            f"select max({units}) from {table.relation} where strlen({text}) > {MAX_CELL_LENGTH}"
        ).fetchall()
        if longest and longest > MAX_CELL_LENGTH:
            return (
                f"A value of {name} has {longest:,} characters, "
                f"and a cell holds {MAX_CELL_LENGTH:,}."
            )
    return None


def rows_sql(relation: str, data_types: Sequence[DuckDBPyType], styles: Mapping[str, int]) -> str:
    """Return a query for each row's XML. `styles` has the workbook's style for a kind of value."""
    row = f"#{len(data_types) + 1}"
    cells = []
    for index, data_type in enumerate(data_types):
        rest = _cell(f"#{index + 1}", data_type, styles)
        cells.append(f"""'<c r="{xl_col_to_name(index)}' || {row} || {rest}""")
    return f"""
        select concat('<row r="', {row}, '">', {", ".join(cells)}, '</row>')
        from (select *, cast(row_number() over () + 1 as varchar) from {relation})
    """


def _cell(value: str, data_type: DuckDBPyType, styles: Mapping[str, int]) -> str:
    """Return SQL for a cell's XML after its address. A NULL gives NULL, which leaves no cell."""
    kind = kind_of(data_type)
    text = text_sql(value, data_type)
    opening = literal(f'" s="{styles["text"]}" t="inlineStr"><is><t xml:space="preserve">')
    if kind == "text":
        return f"{opening} || {_escaped(text)} || '</t></is></c>'"
    if kind == "boolean":
        return f"""'" t="b"><v>' || cast({value} as integer) || '</v></c>'"""
    if kind == "integer":
        fits, number = f"{value} between -{_LARGEST_INTEGER} and {_LARGEST_INTEGER}", text
    elif kind == "fraction":
        fits, number = f"isfinite({value})", text
    else:
        fits = f"cast({value} as date) between date '{_FIRST_DAY}' and date '{_LAST_DAY}'"
        number = f"(epoch({value}) / 86400 + {_SERIAL_OF_1970})"
    start = literal(f'" s="{styles[kind]}"><v>' if kind in styles else '"><v>')
    return f"if({fits}, {start} || {number} || '</v></c>', {opening} || {text} || '</t></is></c>')"


def _escaped(text: str) -> str:
    """Return SQL that makes text safe in a workbook's XML."""
    # A workbook writes a control character as _x0001_, so text of that form needs escaping too.
    escaped = rf"regexp_replace({text}, '_(x[0-9A-Fa-f]{{4}})', '_x005F_\1', 'g')"
    escapes = {ord(character): entity for character, entity in _ENTITIES.items()}
    escapes |= {code: f"_x{code:04X}_" for code in _FORBIDDEN_IN_XML}
    for code, escape in escapes.items():
        escaped = f"replace({escaped}, chr({code}), '{escape}')"
    special = "[" + "".join(rf"\x{{{code:X}}}" for code in escapes) + "]|_x"
    return f"if(regexp_matches({text}, '{special}'), {escaped}, {text})"
