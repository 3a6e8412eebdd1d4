"""Write the SQL that reads a date. A time of day or a zone after it never moves it."""

import re

from lossmart.intake.layout import TimeForm
from lossmart.intake.times import CLOCK, NUMERIC_DATE, ZONE, day_value, sql_text

#: Days since 1899, from 1927 to 2099. A count with fewer digits is more likely a year.
_EXCEL_DAYS = (10_000, 73_051)
_TIME_OF_DAY = rf"(?:T|,? +){CLOCK}(?:{ZONE}| [A-Z]{{2,5}})$"
_PATTERNS = {"day_first": "%d/%m/%Y", "month_first": "%m/%d/%Y"}


def plain_date(cell: str, form: TimeForm) -> str:
    """Return cheap SQL for a date in the commonest form, which is NULL for any other."""
    if form.format in _PATTERNS:
        is_plain = rf"regexp_full_match({cell}, '\d\d?/\d\d?/(19|20)\d\d')"
        value = f"try_strptime({cell}, '{_PATTERNS[form.format]}')::date"
    elif "%" in (form.format or ""):
        return "null::date"
    else:
        is_plain = rf"regexp_full_match({cell}, '(19|20)\d\d-\d\d-\d\d([T ]\d\d:\d\d:\d\d)?')"
        value = f"try_cast(left({cell}, 10) as date)"
    return f"case when {is_plain} then {value} end"


def date_value(text: str, form: TimeForm) -> str:
    """Return SQL for the date that the SQL `text` holds, which is NULL if it holds none."""
    if form.format and "%" in form.format:
        date = f"try_strptime({text}, {sql_text(form.format)})::date"
        return f"case when year({date}) between 1800 and 2200 then {date} end"
    serial = rf"try_cast(left({text}, 5) as integer)"
    return rf"""case
        when regexp_full_match({text}, '(19|20)\d{{6}}(\.0)?')
            then try_strptime(left({text}, 8), '%Y%m%d')::date
        when regexp_full_match({text}, '\d{{5}}([.,]\d+)?') then case
            when {serial} between {_EXCEL_DAYS[0]} and {_EXCEL_DAYS[1]}
                then date '1899-12-30' + {serial}
        end
        when regexp_full_match({text}, '\d\d?\pL{{3}}(19|20)\d\d')
            then try_strptime({text}, '%d%b%Y')::date
        else list_transform(
            [regexp_replace({text}, '{_TIME_OF_DAY}', '')],
            lambda written: {day_value("written", form.format)}
        )[1]::date
    end"""


def date_alone(text: str, form: TimeForm | None) -> str:
    """Return SQL for the date in a column of times, which is NULL if `text` has a time of day."""
    order = form.format if form else None
    if re.search("%-?[HI]", order or ""):
        order = None
    has_time = rf"regexp_matches({text}, ':|^\d+[.,]0*[1-9]\d*$')"
    return f"case when not {has_time} then {date_value(text, TimeForm(format=order))} end"


def year_of_date(text: str, takes_new_year: bool) -> str:
    """Return SQL for the year of 31 December, or of 1 January too. NULL for any other date."""
    days = [("12", "31", "dec"), *([("0?1", "0?1", "jan")] if takes_new_year else [])]
    ends = "|".join(rf"[-/.]{month}[-/.]{day}" for month, day, _ in days)
    starts = "|".join(
        rf"{month}[-/.]{day}[-/.]|{day}[-/.]{month}[-/.]|"
        rf"{day}[- ]?{name}\pL*[- ]?|{name}\pL*\.? {day},? "
        for month, day, name in days
    )
    compact = "|1231|0101" if takes_new_year else "|1231"
    written = rf"(?i)^(?:(\d{{4}})(?:{ends}{compact})|(?:{starts})(\d{{4}}|\d\d))(?:[T ]\d\d?:.*)?$"
    digits = rf"regexp_replace({text}, '{written}', '\1\2')"
    return f"""case when regexp_matches({text}, '{written}') then
        if(length({digits}) = 2, year(try_strptime({digits}, '%y')), try_cast({digits} as integer))
    end"""


def date_reason(text: str, form: TimeForm) -> str:
    """Return SQL for the reason why `text` is not a date."""
    if form.format and "%" in form.format:
        return sql_text(f'is not a date in the format "{form.format}"')
    usual = "'is not a date such as 2024-05-06'"
    if form.format not in _PATTERNS:
        return usual
    ordered = f"'is not a date with the {form.format.replace('_', ' ')}'"
    return rf"if(regexp_matches({text}, '^{NUMERIC_DATE}\b'), {ordered}, {usual})"
