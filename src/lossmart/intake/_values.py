"""SQL that turns one cell's text into a typed value, or into the reason why it cannot.

Nothing is left to a sniffer, so a wrong value on the last line is caught like one on the first.
"""

from dataclasses import dataclass

from lossmart.intake._config import Unit
from lossmart.intake._declarations import Column, Kind

SQL_TYPES: dict[Kind, str] = {
    "text": "varchar",
    "identifier": "varchar",
    "naic_code": "varchar",
    "state": "varchar",
    "statement_line": "varchar",
    "year": "integer",
    "founding_year": "integer",
    "time": "timestamp",
    "number": "double",
    "money": "double",
    "count": "integer",
    "level": "varchar",
    "choice": "varchar",
}

_MISSING = ("", "na", "n/a", "#n/a", "<na>", "nan", "null", "none", "xxx", ".", "\\n")
_SPACES = "' ' || chr(9) || chr(10) || chr(13) || chr(160) || chr(8203) || chr(8239) || chr(65279)"
_DOLLARS: dict[Unit, int] = {"dollars": 1, "thousands": 1000, "millions": 1_000_000}
_FIRST_YEAR, _LAST_YEAR = 1800, 2200
# The oldest insurers still writing date from before 1800.
_FIRST_FOUNDING_YEAR = 1500
# Between these, no ratio of amounts, nor its fourth power, overflows. Below lies rounding dust.
_SMALLEST_AMOUNT, _LARGEST_AMOUNT = 1e-9, 1e15
_LARGEST_COUNT = 10**9

# No mark of a missing value has five characters, and only NA has two capitals.
_PLAIN_WORDS = "[!-~]{5,}( [!-~]+)*"
_PLAIN_TEXTS: dict[Kind, str] = {
    "text": _PLAIN_WORDS,
    "level": f"[A-Za-z]{_PLAIN_WORDS}",
    "identifier": r"\d+|[\w-]{5,}",
    "naic_code": r"[1-9]\d*|[A-Z][\w-]{4,}",
    "state": f"[A-MO-Z][A-Z]|N[B-Z]|{_PLAIN_WORDS}",
    "statement_line": rf"\d[\d.]*|{_PLAIN_WORDS}",
}

_LOCAL_TIME = r"\d{4}-\d\d-\d\d[T ]\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?"
_OFFSET = r"([-+])([01]\d)(?::?([0-5]\d))?"
# From 1998 to 2099. A count outside them is more likely a date written without punctuation.
_FIRST_EPOCH_SECOND, _LAST_EPOCH_SECOND = 900_000_000, 4_100_000_000


@dataclass(frozen=True)
class Conversion:
    """`value` is NULL if the cell is missing or unreadable. `reason` then explains the second."""

    value: str
    reason: str


def sql_text(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


def cleaned(cell: str, blanks: tuple[str, ...] = ()) -> str:
    """The cell without the space around it, or NULL if it is blank or marks a missing value."""
    trimmed = f"trim(cast({cell} as varchar), {_SPACES})"
    marks = ", ".join(map(sql_text, _MISSING + blanks))
    return f"case when lower({trimmed}) not in ({marks}) then {trimmed} end"


def number_pattern(decimal_mark: str) -> str:
    """An unsigned number whose thousands, if it groups them, are grouped correctly."""
    grouping = "[, \u00a0\u202f]" if decimal_mark == "." else "[. \u00a0\u202f]"
    whole = rf"(?:[1-9]\d{{0,2}}(?:{grouping}\d{{3}})+|\d+)"
    return rf"(?:{whole}(?:[{decimal_mark}]\d*)?|[{decimal_mark}]\d+)(?:[eE][-+]?\d+)?"


def plain_value(column: Column, cell: str, decimal_mark: str | None, unit: Unit | None) -> str:
    """What `convert` would give for a cell in the commonest form, but cheaply. Otherwise NULL."""
    match column.kind:
        case kind if kind in _PLAIN_TEXTS and not column.vocabulary:
            return f"case when regexp_full_match({cell}, '{_PLAIN_TEXTS[kind]}') then {cell} end"
        case "year":
            return rf"case when regexp_full_match({cell}, '(19|20)\d\d') then {cell}::integer end"
        case "money":
            is_plain = rf"regexp_full_match({cell}, '-?\d{{1,9}}')"
            return f"case when {is_plain} then {cell}::double * {_DOLLARS[unit or 'dollars']} end"
        case "count":
            is_plain = rf"regexp_full_match({cell}, '\d{{1,6}}(\.0)?')"
            return f"case when {is_plain} then {cell}::double::integer end"
        case "time":
            is_plain = rf"regexp_full_match({cell}, '20\d\d-\d\d-\d\d[T ]\d\d:\d\d:\d\d')"
            return f"case when {is_plain} then try_cast({cell} as timestamp) end"
        case "number" if decimal_mark == ".":
            # DuckDB would also take 1_000, +-3, NaN and infinity.
            number = f"try_cast({cell} as double)"
            is_odd = f"contains({cell}, '_') or contains({cell}, '+')"
            return (
                f"case when abs({number}) <= {_LARGEST_AMOUNT} and not ({is_odd}) then {number} end"
            )
    return f"cast(null as {SQL_TYPES[column.kind]})"


def convert(column: Column, text: str, decimal_mark: str | None, unit: Unit | None) -> Conversion:
    """`text` is SQL for a cleaned cell."""
    match column.kind:
        case "text" | "state" | "statement_line":
            return Conversion(_translated(_tidied(text), column), "null")
        case "identifier" | "naic_code":
            # Spreadsheets write the code 43 as 43.0, and round a long code to 1.23E+11.
            number = r"^(\d+)\.0+$" if column.kind == "identifier" else r"^0*(\d+)(?:\.0+|,00?)?$"
            return Conversion(
                rf"""case when not regexp_full_match({text}, '\d(\.\d+)?[eE]\+\d+')
                then regexp_replace({_tidied(text)}, '{number}', '\1') end""",
                "'is a code that a spreadsheet has rounded: save the column as text'",
            )
        case "year" | "founding_year":
            first = _FIRST_YEAR if column.kind == "year" else _FIRST_FOUNDING_YEAR
            year = rf"try_cast(regexp_extract({text}, '^(\d{{4}})(?:[.,]0+)?$', 1) as integer)"
            return Conversion(
                f"case when {year} between {first} and {_LAST_YEAR} then {year} end",
                f"'is not a year from {first} to {_LAST_YEAR}'",
            )
        case "time":
            return _time(text)
        case "count":
            count = _quantity(text, decimal_mark, 1, 0, "a count").value
            return Conversion(
                f"case when {count} between 0 and {_LARGEST_COUNT} and ({count}) % 1 = 0 "
                f"then cast({count} as integer) end",
                "'is not a whole number from 0 to a billion'",
            )
        case "level":
            # A number gets one spelling, so that 1 and 1.0 are one level. A long code stays a code.
            number = _quantity(text, decimal_mark, 1, 0, "a level").value
            spelt = rf"regexp_replace(cast({number} as varchar), '\.0$', '')"
            return Conversion(f"coalesce({spelt}, {_tidied(text)})", "null")
        case "choice":
            choices = list(dict.fromkeys(column.vocabulary.values()))
            value = _translated(text, column)
            return Conversion(
                f"case when {value} in ({', '.join(map(sql_text, choices))}) then {value} end",
                sql_text(f"is not {', '.join(choices)} or blank"),
            )
        case "number":
            return _quantity(_translated(text, column), decimal_mark, 1, 0, "a measurement")
        case "money":
            dollars = _DOLLARS[unit or "dollars"]
            return _quantity(text, decimal_mark, dollars, _SMALLEST_AMOUNT, "an amount of money")


def _tidied(text: str) -> str:
    """Labels that look alike must be equal, or one line or insurer would split in two."""
    return rf"nfc_normalize(regexp_replace({text}, '[\s\pZ]+', ' ', 'g'))"


def _translated(text: str, column: Column) -> str:
    if not column.vocabulary:
        return text
    cases = " ".join(f"when {sql_text(k)} then {sql_text(v)}" for k, v in column.vocabulary.items())
    return rf"case regexp_replace(lower({text}), '[^\pL\pN]+', '', 'g') {cases} else {text} end"


def _time(text: str) -> Conversion:
    """DuckDB's own cast would drop an offset or a PM without a word."""
    local = rf"try_cast(replace(regexp_extract({text}, '{_LOCAL_TIME}'), ',', '.') as timestamp)"
    sign, hours, minutes = (f"regexp_extract({text}, '{_OFFSET}$', {part})" for part in (1, 2, 3))
    offset = (
        f"cast({sign} || '1' as integer) * (60 * {hours}::integer + ('0' || {minutes})::integer)"
    )
    count = f"try_cast(replace({text}, ',', '.') as decimal(19, 6))"
    epochs = " ".join(
        f"when {count} between {_FIRST_EPOCH_SECOND * ticks} and {_LAST_EPOCH_SECOND * ticks} "
        f"then make_timestamp(cast({count} * {1_000_000 // ticks} as bigint))"
        for ticks in (1, 1000)
    )
    value = rf"""case
        when regexp_full_match({text}, '\d+([.,]\d+)?') then case {epochs} end
        when left({text}, 4) not between '{_FIRST_YEAR}' and '{_LAST_YEAR}' then null
        when regexp_full_match({text}, '{_LOCAL_TIME} ?(Z|UTC)?') then {local}
        when regexp_full_match({text}, '{_LOCAL_TIME} ?{_OFFSET}')
            then {local} - to_minutes({offset})
    end"""
    reason = rf"""if(
        regexp_full_match({text}, '\d{{4}}-\d\d-\d\d'),
        'has no time of day',
        'is not a time such as 2024-05-06 08:30:00, nor epoch seconds or milliseconds'
    )"""
    return Conversion(value, reason)


def _quantity(
    text: str, decimal_mark: str | None, unit: float, smallest: float, noun: str
) -> Conversion:
    point, comma = _number(text, "."), _number(text, ",")
    if decimal_mark:
        number = point if decimal_mark == "." else comma
    else:
        number = f"case when {point} <> {comma} then null else coalesce({point}, {comma}) end"
    value = f"""case
        when abs({number}) * {unit} < {smallest} then 0
        when abs({number}) * {unit} <= {_LARGEST_AMOUNT} then {number} * {unit}
    end"""
    doubt = (
        f'is not a number with the decimal mark "{decimal_mark}" of this file'
        if decimal_mark
        else 'reads two ways: give "decimal_mark:" in lossmart.yml'
    )
    reason = f"""case
        when {number} is not null then 'is too large to be {noun}'
        when coalesce({point}, {comma}) is not null then '{doubt}'
        else 'is not a number'
    end"""
    return Conversion(value, reason)


def _number(text: str, decimal_mark: str) -> str:
    unsigned = rf"{number_pattern(decimal_mark)}"
    minus = "[-\u2212]"
    negative = rf"{minus} *\$? *{unsigned}|\$ *{minus}{unsigned}|\$? *\( *\$? *{unsigned} *\)"
    digits = rf"regexp_extract({text}, '{unsigned}')"
    plain = rf"replace(regexp_replace({digits}, '[^-+0-9eE{decimal_mark}]', '', 'g'), ',', '.')"
    return rf"""(case
        when regexp_full_match({text}, '-?\d+') then try_cast({text} as double)
        when regexp_full_match({text}, '\+?\$? *{unsigned}') then try_cast({plain} as double)
        when regexp_full_match({text}, '{negative}') then -try_cast({plain} as double)
    end)"""
