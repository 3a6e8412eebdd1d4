"""Write the SQL that reads a date. A time of day or a zone after it never moves it."""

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


def date_reason(text: str, form: TimeForm) -> str:
    """Return SQL for the reason why `text` is not a date."""
    if form.format and "%" in form.format:
        return sql_text(f'is not a date in the format "{form.format}"')
    usual = "'is not a date such as 2024-05-06'"
    if form.format not in _PATTERNS:
        return usual
    ordered = f"'is not a date with the {form.format.replace('_', ' ')}'"
    return rf"if(regexp_matches({text}, '^{NUMERIC_DATE}\b'), {ordered}, {usual})"
