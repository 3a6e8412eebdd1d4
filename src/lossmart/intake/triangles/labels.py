"""Read the labels of a triangle's rows and columns: periods, dates and ages.

A month is counted from the year 0, so that January 2020 is 12 * 2020. A period is known by the
month in which it starts, and a valuation by the month that follows it. An age is their difference.
"""

import calendar
import datetime as dt
import re
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

Form = Literal["period", "year", "fiscal_year", "month", "first_day", "last_day"]

_FIRST_YEAR, _LAST_YEAR = 1900, 2200
# Books that close on the last working day are still a month's end.
_EARLIEST_LAST_DAY = 28
_EXCEL_EPOCH, _EXCEL_DAYS = dt.date(1899, 12, 30), range(20_000, 73_051)
_MONTH_NAMES = ("january", "february", "march", "april", "may", "june", "july", "august",
                "september", "october", "november", "december")  # fmt: skip
_PART_MONTHS = {"q": 3, "h": 6, "s": 6}
_TIME_OF_DAY = re.compile(r"[t ]\d\d?:\d\d(?::\d\d(?:\.\d+)?)? ?(?:[ap]m|z|utc|[-+]\d\d:?\d\d)?$")
# Schedule P numbers its rows, and a star points to a footnote.
_ORNAMENTS = re.compile(r"^\d\d?\. +(?=\d{4}$)|^(?:[acpud]y|uwy|as (?:of|at))[ _]?(?=\d)|[ *]+$")
_YEAR = r"(?P<year>\d{4}|\d\d)"
_PARTS = (
    rf"{_YEAR}[ _/-]?(?P<letter>[qhs])(?P<part>\d)",
    rf"(?P<letter>[qhs])(?P<part>\d)[ _/'-]?{_YEAR}",
    rf"(?P<part>\d)(?P<letter>[qh])[ _/'-]?{_YEAR}",
)
_MONTHS = (
    r"(?P<year>\d{4})[-/_ m](?P<month>\d\d?)",
    r"(?P<year>\d{4})(?P<month>\d\d)(?:\.0)?",
    r"(?P<month>\d\d?)[-/.](?P<year>\d{4})",
    rf"(?P<month>[a-z]{{3,9}})\.?[ ,/'-]*{_YEAR}",
    r"(?P<year>\d{4})[ -](?P<month>[a-z]{3,9})",
)
_DAYS = (
    r"(?P<year>\d{4})[-/._](?P<month>\d\d?)[-/._](?P<day>\d\d?)",
    r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
    rf"(?P<day>\d\d?)(?:st|th)?[ -]?(?P<month>[a-z]{{3,9}})\.?[ ,-]*{_YEAR}",
    rf"(?P<month>[a-z]{{3,9}})\.? (?P<day>\d\d?)(?:st|th)?,? {_YEAR}",
)
_ORDERS = {
    "month_first": rf"(?P<month>\d\d?)[-/.](?P<day>\d\d?)[-/.]{_YEAR}",
    "day_first": rf"(?P<day>\d\d?)[-/.](?P<month>\d\d?)[-/.]{_YEAR}",
}
_AGE = re.compile(
    r"(?P<before>(?:(?:dev|development|lag|age|months?|years?|yr|quarter|qtr|d[yqm]?|[mx])[ _.]*)*)"
    r"(?P<number>\d{1,3}(?:\.(?:0+|25|50?|75))?) ?(?P<after>m|mos?|mths?|months?|y|yrs?|years?)?\.?"
)
_UNIT_WORDS = {
    6: r"half|halves|semi",
    3: r"quarter|qtr|^[ad]q\b",
    1: r"month|\bm(?:os?|ths?)?\b|^[ad]m\b",
    12: r"year|\by(?:rs?)?\b|^(?:[adpu]|uw)y\b",
}


@dataclass(frozen=True)
class Period:
    """A label that names a time. `months` is None unless the label itself gives a length."""

    month: int
    form: Form
    months: int | None = None


@dataclass(frozen=True)
class Age:
    """A label that counts development. `unit` is in months, if the label gives one."""

    number: float
    unit: int | None


@lru_cache(maxsize=1 << 14)
def parse_period(label: str, date_format: str | None = None) -> Period | None:
    """Return the period or date that a label names, or None if it names none."""
    if date_format and "%" in date_format:
        with suppress(ValueError):
            date = dt.datetime.strptime(label.strip(), date_format).date()
            return _edge_of_month(date) if "%d" in date_format else Period(month_of(date), "month")
    text = _ORNAMENTS.sub("", _TIME_OF_DAY.sub("", " ".join(label.lower().split())))
    period = _year(text) or _part_of_year(text) or _month(text) or _day(text, date_format)
    period = period or _range_of_days(text, date_format)
    return period if period and _FIRST_YEAR <= period.month // 12 <= _LAST_YEAR else None


@lru_cache(maxsize=1 << 14)
def parse_age(label: str) -> Age | None:
    """Return the age or lag that a label gives, as in `12`, `24 months` or `Dev 3`."""
    match = _AGE.fullmatch(" ".join(label.lower().split()))
    if match is None:
        return None
    return Age(float(match["number"]), unit_of(f"{match['before']} {match['after'] or ''}"))


def unit_of(header: str) -> int | None:
    """Return the months in the unit of time that a header speaks of, if it speaks of one."""
    text = header.lower().replace("_", " ").strip()
    return next((months for months, words in _UNIT_WORDS.items() if re.search(words, text)), None)


def month_of(date: dt.date) -> int:
    """Return the count of a date's month."""
    return 12 * date.year + date.month - 1


def first_day(month: int) -> dt.date:
    """Return the first day of a period that starts in this month."""
    return dt.date(month // 12, month % 12 + 1, 1)


def day_before(month: int) -> dt.date:
    """Return the date of the valuation that this month follows."""
    return first_day(month) - dt.timedelta(days=1)


def _year(text: str) -> Period | None:
    if match := re.fullmatch(r"([12])[,. ]?(\d{3})(?:[.,]0+)?", text):
        return Period(12 * int(match[1] + match[2]), "year", 12)
    if match := re.fullmatch(rf"fye?[ _-]?{_YEAR}", text):
        return Period(12 * _full_year(match["year"]), "fiscal_year", 12)
    match = re.fullmatch(rf"(?:fy ?)?(\d{{4}}) ?[-/\u2013] ?{_YEAR}", text)
    # 2011-12 is left to be a month. Its neighbours tell if it is a fiscal year.
    if match and _full_year(match["year"]) == int(match[1]) + 1 and not _month(text):
        return Period(12 * (int(match[1]) + 1), "fiscal_year", 12)
    return None


def _part_of_year(text: str) -> Period | None:
    for pattern in _PARTS:
        if match := re.fullmatch(pattern, text):
            months = _PART_MONTHS[match["letter"]]
            start = months * (int(match["part"]) - 1)
            if 0 <= start < 12:
                return Period(12 * _full_year(match["year"]) + start, "period", months)
    return None


def _month(text: str) -> Period | None:
    for pattern in _MONTHS:
        if (match := re.fullmatch(pattern, text)) and (month := _month_number(match["month"])):
            return Period(12 * _full_year(match["year"]) + month - 1, "month")
    return None


def _day(text: str, date_format: str | None) -> Period | None:
    """Only one order of day and month can give a month's first or last day, so none is guessed."""
    if re.fullmatch(r"\d{5}(?:\.0)?", text) and int(text[:5]) in _EXCEL_DAYS:
        return _edge_of_month(_EXCEL_EPOCH + dt.timedelta(days=int(text[:5])))
    orders = [_ORDERS[date_format]] if date_format in _ORDERS else _ORDERS.values()
    for pattern in (*_DAYS, *orders):
        if match := re.fullmatch(pattern, text):
            with suppress(ValueError):
                year, month = _full_year(match["year"]), _month_number(match["month"])
                if period := _edge_of_month(dt.date(year, month, int(match["day"]))):
                    return period
    return None


def _range_of_days(text: str, date_format: str | None) -> Period | None:
    ends = [_day(end, date_format) for end in re.split(r" (?:-|\u2013|to) ", text)]
    if len(ends) != 2 or ends[0] is None or ends[1] is None or ends[0].form != "first_day":
        return None
    months = ends[1].month - ends[0].month + (ends[1].form == "last_day")
    return Period(ends[0].month, "period", months) if months in (1, 3, 6, 12) else None


def _edge_of_month(date: dt.date) -> Period | None:
    if date.day == 1:
        return Period(month_of(date), "first_day")
    last = calendar.monthrange(date.year, date.month)[1]
    is_last = date.day >= min(_EARLIEST_LAST_DAY, last - 2)
    return Period(month_of(date), "last_day") if is_last else None


def _month_number(text: str) -> int:
    """Return 0 for what is no month."""
    if text.isdigit():
        return int(text) if int(text) <= 12 else 0
    return next((n for n, name in enumerate(_MONTH_NAMES, 1) if name.startswith(text)), 0)


def _full_year(digits: str) -> int:
    year = int(digits)
    return year if len(digits) == 4 else year + (2000 if year < 60 else 1900)
