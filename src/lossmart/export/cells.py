"""A table's rows as a worksheet's XML, and what a worksheet cannot hold."""

from collections.abc import Mapping, Sequence

from duckdb import DuckDBPyConnection
from duckdb.sqltypes import DuckDBPyType
from xlsxwriter.utility import xl_col_to_name

from lossmart.export.catalog import Table
from lossmart.export.sql import FRACTIONS, INTEGERS, digits, identifier, literal

MAX_ROWS = 1_048_575  # Below the header.
MAX_CELL_LENGTH = 32_767

# Spreadsheets round a longer integer, and disagree on earlier days.
_LARGEST_INTEGER = 10**15 - 1
_FIRST_DAY, _LAST_DAY = "1900-03-01", "9999-12-31"
_SERIAL_OF_1970 = 25_569

_FORBIDDEN_IN_XML = [*range(9), 11, 12, *range(14, 32), 0xFFFE, 0xFFFF]
_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;", "\n": "&#10;"}


def misfit(session: DuckDBPyConnection, table: Table) -> str | None:
    """Why the table cannot be a sheet, if it cannot."""
    if table.rows > MAX_ROWS:
        return f"It has {table.rows:,} rows, and a sheet holds {MAX_ROWS:,}."
    rows = session.sql(f"from {table.relation}")
    for name, kind in zip(rows.columns, rows.types, strict=True):
        if style_of(kind) != "text":
            continue
        text = f"cast({identifier(name)} as varchar)"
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


def style_of(kind: DuckDBPyType) -> str | None:
    if kind.id in INTEGERS:
        return "integer"
    if kind.id in FRACTIONS or kind.id == "boolean":
        return None
    return kind.id if kind.id in ("date", "timestamp") else "text"


def rows_sql(relation: str, kinds: Sequence[DuckDBPyType], styles: Mapping[str, int]) -> str:
    """A query for each row's element. `styles` has the workbook's index of each `style_of`."""
    row = f"#{len(kinds) + 1}"
    cells = ", ".join(
        f"""'<c r="{xl_col_to_name(index)}' || {row} || {_cell(f"#{index + 1}", kind, styles)}"""
        for index, kind in enumerate(kinds)
    )
    return f"""
        select concat('<row r="', {row}, '">', {cells}, '</row>')
        from (select *, cast(row_number() over () + 1 as varchar) from {relation})
    """


def _cell(value: str, kind: DuckDBPyType, styles: Mapping[str, int]) -> str:
    """The element from the end of its address on. It is NULL for NULL, which leaves no cell."""
    style = style_of(kind)
    text = f"cast({value} as varchar)"
    opening = literal(f'" s="{styles["text"]}" t="inlineStr"><is><t xml:space="preserve">')
    if style == "text":
        return f"{opening} || {_escaped(text)} || '</t></is></c>'"
    if kind.id == "boolean":
        return f"""'" t="b"><v>' || cast({value} as integer) || '</v></c>'"""
    if style == "integer":
        fits, number = f"{value} between -{_LARGEST_INTEGER} and {_LARGEST_INTEGER}", text
    elif style is None:
        fits, number = f"isfinite({value})", digits(value, kind)
    else:
        fits = f"cast({value} as date) between date '{_FIRST_DAY}' and date '{_LAST_DAY}'"
        number = f"(epoch({value}) / 86400 + {_SERIAL_OF_1970})"
    start = literal(f'" s="{styles[style]}"><v>' if style else '"><v>')
    return f"if({fits}, {start} || {number} || '</v></c>', {opening} || {text} || '</t></is></c>')"


def _escaped(text: str) -> str:
    # A workbook spells a control character as _x0001_, so text of that form needs escaping too.
    escaped = rf"regexp_replace({text}, '_(x[0-9A-Fa-f]{{4}})', '_x005F_\1', 'g')"
    spellings = {ord(character): entity for character, entity in _ENTITIES.items()}
    spellings |= {code: f"_x{code:04X}_" for code in _FORBIDDEN_IN_XML}
    for code, spelling in spellings.items():
        escaped = f"replace({escaped}, chr({code}), '{spelling}')"
    special = "[" + "".join(rf"\x{{{code:X}}}" for code in spellings) + "]|_x"
    return f"if(regexp_matches({text}, '{special}'), {escaped}, {text})"
