"""Write the SQL that turns a cell's text into a typed value, or into the reason why it cannot.

Nothing is left to a sniffer, so a wrong value on the last line is caught like one on the first.
"""

from dataclasses import dataclass

from lossmart.catalog.columns import Column, Kind
from lossmart.intake.dates import date_alone, date_reason, date_value, plain_date, year_of_date
from lossmart.intake.layout import Source, TimeForm
from lossmart.intake.times import sql_text, time_reason, time_value
from lossmart.intake.units import FACTORS

SQL_TYPES: dict[Kind, str] = {
    "text": "varchar",
    "identifier": "varchar",
    "naic_code": "varchar",
    "state": "varchar",
    "statement_line": "varchar",
    "year": "integer",
    "founding_year": "integer",
    "date": "date",
    "time": "timestamp",
    "number": "double",
    "speed": "double",
    "money": "double",
    "count": "integer",
    "level": "varchar",
    "choice": "varchar",
}

NUMERIC_KINDS = ("money", "number", "speed", "count")
TOTAL_WORDS = r"(?i)(?:grand |sub[- ]?)?totals?:?|sum|all"

_MISSING = ("", "na", "n/a", "#n/a", "<na>", "nan", "null", "none", "xxx", ".", "\\n")
# S&P's "not meaningful", which is a state in other columns.
_NO_NUMBER = ("nm",)
MISSING_NUMBERS = _MISSING + _NO_NUMBER
_SPACES = "' ' || chr(9) || chr(10) || chr(13) || chr(160) || chr(8203) || chr(8239) || chr(65279)"
_FIRST_YEAR, _LAST_YEAR = 1800, 2200
# The oldest insurers still writing date from before 1800.
_FIRST_FOUNDING_YEAR = 1500
# Between these, no ratio of amounts, nor its fourth power, overflows. Below lies rounding dust.
SMALLEST_AMOUNT, LARGEST_AMOUNT = 1e-9, 1e15
_LARGEST_COUNT = 10**9
_OTHER_GROUPING = "\u2019\u00a0\u202f"

# No mark of a missing value has five characters, and only NA has two capitals.
_PLAIN_WORDS = "[!-~]{5,}( [!-~]+)*"
PLAIN_TEXTS: dict[Kind, str] = {
    "text": _PLAIN_WORDS,
    "level": f"[A-Za-z]{_PLAIN_WORDS}",
    "identifier": r"\d+|[\w-]{5,}",
    "naic_code": r"[1-9]\d*|[A-Z][\w-]{4,}",
    "state": f"[A-MO-Z][A-Z]|N[B-Z]|{_PLAIN_WORDS}",
    "statement_line": rf"\d[\d.]*|{_PLAIN_WORDS}",
}


@dataclass(frozen=True)
class Conversion:
    """SQL for a value, which is NULL for a missing or unreadable cell, and SQL for the reason."""

    value: str
    reason: str


def blanks_of(column: Column) -> tuple[str, ...]:
    """Return the marks of a missing value that this column has beyond the usual ones."""
    return column.blanks + (_NO_NUMBER if column.kind in NUMERIC_KINDS else ())


def missing_marks(column: Column) -> tuple[str, ...]:
    """Return every mark of a missing value in this column, in lower case."""
    return _MISSING + blanks_of(column)


def cleaned(cell: str, blanks: tuple[str, ...] = ()) -> str:
    """Return SQL for the trimmed cell, which is NULL if it is blank or marks a missing value."""
    trimmed = f"trim(cast({cell} as varchar), {_SPACES})"
    marks = ", ".join(map(sql_text, _MISSING + blanks))
    return f"case when lower({trimmed}) not in ({marks}) then {trimmed} end"


def number_pattern(decimal_mark: str) -> str:
    """Return a pattern for an unsigned number whose thousands, if grouped, are grouped rightly."""
    grouping = rf"[{',' if decimal_mark == '.' else '.'} \x27{_OTHER_GROUPING}]"
    whole = rf"(?:[1-9]\d{{0,2}}(?:{grouping}\d{{3}})+|\d+)"
    return rf"(?:{whole}(?:[{decimal_mark}]\d*)?|[{decimal_mark}]\d+)(?:[eE][-+]?\d+)?"


def plain_value(column: Column, cell: str, decimal_mark: str | None, source: Source) -> str:
    """Return cheap SQL for what `convert` gives a cell of the commonest form, or else NULL."""
    factor = FACTORS[source.unit or "dollars"]
    match column.kind:
        case kind if kind in PLAIN_TEXTS and not column.vocabulary:
            return f"case when regexp_full_match({cell}, '{PLAIN_TEXTS[kind]}') then {cell} end"
        case "year":
            return rf"case when regexp_full_match({cell}, '(19|20)\d\d') then {cell}::integer end"
        case "money":
            cents = r"(\.\d\d?)?" if decimal_mark == "." else ""
            is_plain = rf"regexp_full_match({cell}, '-?\d{{1,9}}{cents}')"
            return f"case when {is_plain} then {cell}::double * {factor} end"
        case "count":
            is_plain = rf"regexp_full_match({cell}, '\d{{1,6}}(\.0)?')"
            return f"case when {is_plain} then {cell}::double::integer end"
        case "date":
            return plain_date(cell, source.time_form or TimeForm())
        case "time" if (source.time_form or TimeForm()).takes_iso_as_it_is():
            is_plain = (
                rf"regexp_full_match({cell}, '20\d\d-\d\d-\d\d[T ]([01]\d|2[0-3]):\d\d:[0-5]\d')"
            )
            return f"case when {is_plain} then try_cast({cell} as timestamp) end"
        case "number" | "speed" if decimal_mark == ".":
            # DuckDB would also take 1_000, +-3, NaN and infinity.
            number = f"try_cast({cell} as double)"
            is_odd = f"contains({cell}, '_') or contains({cell}, '+')"
            is_sound = f"abs({number}) * {factor} <= {LARGEST_AMOUNT} and not ({is_odd})"
            return in_mph(f"case when {is_sound} then {number} end", source)
    return f"cast(null as {SQL_TYPES[column.kind]})"


def convert(column: Column, text: str, decimal_mark: str | None, source: Source) -> Conversion:
    """Return the conversion of any form of cell. `text` is SQL for the cleaned cell."""
    factor = FACTORS[source.unit or "dollars"]
    match column.kind:
        case "text" | "state" | "statement_line":
            return Conversion(_translated(_tidied(text), column), "null")
        case "identifier" | "naic_code":
            # Spreadsheets write the code 43 as 43.0, and round a long code to 1.23E+11.
            number = r"^(\d+)(?:\.0+|,00?)$"
            if column.kind == "naic_code":
                number = r"^0*(\d+)(?:\.0+|,00?)?$"
            # They keep its zeros by ="007" or '007.
            code = rf"""regexp_replace({_tidied(text)}, '^(?:="(.+)"|''(\d+))$', '\1\2')"""
            return Conversion(
                rf"""case when not regexp_full_match({text}, '\d([.,]\d+)?[eE]\+\d+')
                then regexp_replace({code}, '{number}', '\1') end""",
                "'is a code that was rounded as a number: save the column as text'",
            )
        case "year" | "founding_year":
            first = _FIRST_YEAR if column.kind == "year" else _FIRST_FOUNDING_YEAR
            written = r"(?i)^(?:[FC]?Y ?)?([12])[,.]?(\d{3})(?:[.,]0+| ?Y)?$"
            year = rf"""if(
                regexp_matches({text}, '{written}'),
                try_cast(regexp_replace({text}, '{written}', '\1\2') as integer),
                {year_of_date(text, takes_new_year=not column.is_valuation)}
            )"""
            is_known = f"year between {first} and {_LAST_YEAR}"
            is_date = rf"regexp_matches({text}, '\d[-/.]\w+[-/.]\d')"
            return Conversion(
                f"list_transform([{year}], lambda year: if({is_known}, year, null))[1]",
                f"if({is_date}, 'is not a year, nor 31 December of one', "
                f"'is not a year from {first} to {_LAST_YEAR}')",
            )
        case "date":
            form = source.time_form or TimeForm()
            return Conversion(date_value(text, form), date_reason(text, form))
        case "time":
            form = source.time_form or TimeForm()
            time = time_value(text, form)
            if column.may_be_date:
                time = f"coalesce({date_alone(text, form)}::timestamp, {time})"
            return Conversion(time, time_reason(text, form))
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
            canonical = rf"regexp_replace(cast({number} as varchar), '\.0$', '')"
            return Conversion(f"coalesce({canonical}, {_tidied(text)})", "null")
        case "choice":
            choices = list(dict.fromkeys(column.vocabulary.values()))
            value = _translated(text, column)
            return Conversion(
                f"case when {value} in ({', '.join(map(sql_text, choices))}) then {value} end",
                sql_text(f"is not {', '.join(choices)} or blank"),
            )
        case "number":
            bare = f"regexp_replace({_translated(text, column)}, ' ?%$', '')"
            found = _quantity(bare, decimal_mark, 1, 0, "a measurement")
            return Conversion(
                f"({found.value}) / if({text} like '%\\%' escape '\\', 100, 1)", found.reason
            )
        case "speed":
            speed = _quantity(text, decimal_mark, 1, 0, "a speed")
            return Conversion(in_mph(speed.value, source), speed.reason)
        case "money":
            return _quantity(text, decimal_mark, factor, SMALLEST_AMOUNT, "an amount of money")


def in_mph(speed: str, source: Source) -> str:
    """Return SQL for a speed in miles an hour, from SQL for it in the source's unit."""
    factor = FACTORS[source.unit or "mph"]
    # Rounded, so that a speed on the edge of a band stays there.
    return speed if factor == 1 else f"round(({speed}) * {factor!r}::double, 9)"


def _tidied(text: str) -> str:
    """Labels that look alike must be equal, or one line or insurer would split in two."""
    return rf"nfc_normalize(regexp_replace({text}, '[\s\pZ]+', ' ', 'g'))"


def _translated(text: str, column: Column) -> str:
    if not column.vocabulary:
        return text
    cases = " ".join(f"when {sql_text(k)} then {sql_text(v)}" for k, v in column.vocabulary.items())
    return rf"case regexp_replace(lower({text}), '[^\pL\pN]+', '', 'g') {cases} else {text} end"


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
        when abs({number}) * {unit} <= {LARGEST_AMOUNT} then {number} * {unit}
    end"""
    wrong_mark = (
        f'is not a number with the decimal mark "{decimal_mark}" of this file'
        if decimal_mark
        else 'reads two ways: give "decimal_mark:" in lossmart.yml'
    )
    reason = f"""case
        when {number} is not null then 'is too large to be {noun}'
        when coalesce({point}, {comma}) is not null then '{wrong_mark}'
        else 'is not a number'
    end"""
    return Conversion(value, reason)


def _number(text: str, decimal_mark: str) -> str:
    unsigned = number_pattern(decimal_mark)
    minus = "[-\u2212]"
    dollar = r"(?:\$|US\$|USD)"
    amount = rf"(?:{dollar} *{unsigned}|{unsigned}(?:[ {_OTHER_GROUPING[1:]}]*{dollar})?)"
    negative = rf"{minus} *{amount}|\$ *{minus}{unsigned}|\$? *\( *{amount} *\)|{amount}{minus}"
    digits = rf"regexp_extract({text}, '{unsigned}')"
    plain = rf"replace(regexp_replace({digits}, '[^-+0-9eE{decimal_mark}]', '', 'g'), ',', '.')"
    return rf"""(case
        when regexp_full_match({text}, '-?\d+') then try_cast({text} as double)
        -- Excel's accounting format shows zero so.
        when regexp_full_match({text}, '\$ *-') then 0
        when regexp_full_match({text}, '\+? *{amount}') then try_cast({plain} as double)
        when regexp_full_match({text}, '{negative}') then -try_cast({plain} as double)
    end)"""
