"""Write the SQL that reads a time. DuckDB's own cast would silently drop an offset or a PM."""

from lossmart.intake.layout import TimeForm
from lossmart.intake.zones import ZONE_NAME, in_utc, named_in_utc

CLOCK = r"(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?(?:([AaPp])\.?[Mm]\.?)?"
ZONE = rf" ?(Z|UTC|GMT)? ?(?:([-+])([01]\d)(?::?([0-5]\d))?)?(?: ?({ZONE_NAME}))?"
#: What follows a date that was stored as a time.
MIDNIGHT = r"[T ](?:0?0:00(?::00(?:\.0+)?)?Z?|12:00(?::00)? ?AM)"
#: Day and month in either order, then the year.
NUMERIC_DATE = r"(\d\d?)[-/.](\d\d?)[-/.]((?:19|20)?\d\d)"
#: Days since 1899, from 1998 to 2099.
EXCEL_DAYS = (35_796, 73_051)

_DATED = rf"^(.+?)(?:T|,? +){CLOCK}{ZONE}$"
_PARTS = ["day", "hour", "minute", "second", "half", "utc", "sign", "hours", "minutes", "zone"]
_WORDED_DATES = "['%d %b %Y', '%d %B %Y', '%b %d %Y', '%B %d %Y', '%d %b %y']"
# From 1998 to 2099. A count outside them is more likely a date written without punctuation.
_EPOCH_SECONDS = (900_000_000, 4_100_000_000)
_UNKNOWN_ZONE = (
    "may name a zone that is unknown, or that has several meanings: give the column a "
    '"zone:" in lossmart.yml, such as America/Chicago'
)


def sql_text(text: str) -> str:
    """Return the text as a SQL literal."""
    return "'" + text.replace("'", "''") + "'"


def time_value(text: str, form: TimeForm) -> str:
    """Return SQL for the time that the SQL `text` holds, which is NULL if it holds none."""
    if form.format and "%" in form.format:
        time = f"make_timestamp(epoch_us(try_strptime({text}, {sql_text(form.format)})))"
        zone = None if "%z" in form.format.lower() else form.zone
        return f"case when year({time}) between 1900 and 2200 then {in_utc(time, zone)} end"
    hour = "try_cast(part.hour as integer)"
    hour = f"""case
        when part.half = '' then if({hour} < 24, {hour}, null)
        when {hour} between 1 and 12 then {hour} % 12 + if(upper(part.half) = 'P', 12, 0)
    end"""
    offset = """if(part.sign = '-', -1, 1)
        * (60 * ('0' || part.hours)::integer + ('0' || part.minutes)::integer)"""
    second = "try_cast('0' || replace(part.second, ',', '.') as decimal(12, 9))"
    written = f"""case when part.minute between '00' and '59' and {second} < 61 then
        {day_value("part.day", form.format)}
        + to_minutes(60 * {hour} + part.minute::integer)
        + to_microseconds(trunc({second} * 1000000)::bigint)
    end"""
    dated = f"""list_transform([{written}], lambda clock: case
        when part.utc <> '' or part.sign <> '' then clock - to_minutes({offset})
        when part.zone <> '' then {named_in_utc("clock", "part.zone", form.zone)}
        else {in_utc("clock", form.zone)}
    end)[1]"""
    return rf"""case
        when regexp_full_match({text}, '\d+([.,]\d+)?') then {_serial_time(text, form)}
        else list_transform([regexp_extract({text}, '{_DATED}', {_PARTS})], lambda part: {dated})[1]
    end"""


def time_reason(text: str, form: TimeForm) -> str:
    """Return SQL for the reason why `text` is not a time."""
    if form.format and "%" in form.format:
        return sql_text(f'is not a time in the format "{form.format}"')
    order = (form.format or "").replace("_", " ")
    unordered = (
        f"is not a time with the {order}"
        if "first" in order
        else 'reads two ways: give "format: day_first" or "format: month_first" in lossmart.yml'
    )
    return rf"""case
        when regexp_full_match({text}, '\d{{4}}-\d\d-\d\d|{NUMERIC_DATE}') then 'has no time of day'
        when regexp_full_match({text}, '{CLOCK}{ZONE}')
            then 'has no date: put one such as 2024-05-06 in the file''s name'
        when regexp_matches({text}, ':\d\d.* (?:{ZONE_NAME})$')
            and {text} not similar to '.*(UTC|GMT)' then '{_UNKNOWN_ZONE}'
        when regexp_matches({text}, '^{NUMERIC_DATE}\b') then '{unordered}'
        else 'is not a time such as 2024-05-06 08:30:00, nor an epoch or Excel time'
    end"""


def day_value(text: str, order: str | None) -> str:
    """Return SQL for the midnight that starts the day in `text`, which has no time of day."""
    spaced = rf"regexp_replace({text}, '[-/., ]+', ' ', 'g')"

    def numeric(pattern: str) -> str:
        return rf"""if(
            regexp_matches({text}, '\d{{4}}$'),
            try_strptime({spaced}, '{pattern} %Y'),
            {f"try_strptime({spaced}, '{pattern} %y')" if order else "null"}
        )"""

    day_first, month_first = numeric("%d %m"), numeric("%m %d")
    either = f"if({day_first} <> {month_first}, null, coalesce({day_first}, {month_first}))"
    ordered = {"day_first": day_first, "month_first": month_first}.get(order or "", either)
    return rf"""(case
        when regexp_full_match({text}, '(18|19|20|21)\d\d[-/.]\d\d?[-/.]\d\d?')
            then try_strptime({spaced}, '%Y %m %d')
        when regexp_full_match({text}, '{NUMERIC_DATE}') then {ordered}
        when regexp_full_match({text}, '\d\d?[- ]\pL+[- ]\d\d')
            then try_strptime({spaced}, '%d %b %y')
        when regexp_matches({text}, '\pL.*\b(19|20)\d\d$')
            then try_strptime({spaced}, {_WORDED_DATES})
    end)"""


def _serial_time(text: str, form: TimeForm) -> str:
    """Return SQL that reads a count since the Unix epoch or since Excel's."""
    number = f"replace({text}, ',', '.')"
    count = f"try_cast({number} as decimal(25, 6))"
    epochs = " ".join(
        f"when {count} between {_EPOCH_SECONDS[0] * ticks} and {_EPOCH_SECONDS[1] * ticks} "
        f"then make_timestamp(cast({count} * {1_000_000 // ticks} as bigint))"
        for ticks in (1, 1000, 1_000_000)
    )
    # Excel shows five decimals of a day, which is just enough to tell the second.
    milliseconds = rf"""if(
        regexp_matches({text}, '[.,]\d{{8}}'),
        round({number}::double * 86400000),
        round({number}::double * 86400) * 1000
    )"""
    has_time = "true" if form.format == "excel" else f"{count} % 1 > 0"
    excel_time = f"timestamp '1899-12-30' + to_milliseconds({milliseconds})"
    return f"""case {epochs}
        when {count} between {EXCEL_DAYS[0]} and {EXCEL_DAYS[1]} and {has_time}
            then {in_utc(excel_time, form.zone)}
    end"""
