"""Work out what a file's times leave unsaid: the order of day and month, or the date."""

import datetime as dt
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from lossmart.errors import LossmartError
from lossmart.intake.config import CONFIG_FILE
from lossmart.intake.layout import FileLayout, Source
from lossmart.intake.plain.choice import starts_of_cells
from lossmart.intake.times import CLOCK, EXCEL_DAYS, NUMERIC_DATE, ZONE

_DATE_HEADER = re.compile(r"(?i)(?<!up)date(?![a-z])|^day$")
_DATE_IN_NAME = re.compile(r"(?<!\d)((?:19|20)\d\d)([-_. ]?)(\d\d)\2(\d\d)(?!\d)")
_YEAR_LAST_IN_NAME = re.compile(r"(?<!\d)(\d\d?)([-_. ])(\d\d?)\2((?:19|20)\d\d)(?!\d)")


class DateOrder:
    """What the dates of one column show of the order of day and month."""

    def __init__(self) -> None:
        self._examples: dict[str, str] = {}
        #: The first date that could be read either way.
        self.ambiguous: str | None = None

    def add_cells(self, cells: pa.Array | pa.ChunkedArray) -> None:
        """Take note of a column of text."""
        starts = pc.utf8_slice_codeunits(pc.utf8_ltrim_whitespace(cells), 0, 10)
        self.add(pc.unique(starts).drop_null().to_pylist())

    def add(self, dates: Iterable[str]) -> None:
        """Take note of texts that may start with a date."""
        for date in dates:
            if match := re.match(rf"{NUMERIC_DATE}(?!\d)", date):
                first, second, year = map(int, match.groups())
                # 24/05/06 may also be 6 May 2024.
                if first > 12 >= second and year > 99:
                    self._examples.setdefault("day_first", match[0])
                elif second > 12 >= first:
                    self._examples.setdefault("month_first", match[0])
                elif min(first, second) <= 12 and (first != second or year <= 99):
                    self.ambiguous = self.ambiguous or match[0]

    def order(self, place: str) -> str | None:
        """Return `day_first` or `month_first`, if the dates show it. Errors name `place`."""
        if len(self._examples) > 1:
            raise LossmartError(
                f"{place}: {self._examples['day_first']} has the day first, but "
                f"{self._examples['month_first']} has the month first. Write all dates one way."
            )
        return next(iter(self._examples), None)


def with_time_form(layout: FileLayout, source: Source, rows: Sequence[Sequence[str]]) -> Source:
    """Return the source with the form of its times, as the file's first `rows` show it."""
    form, position = source.time_form, source.position
    if form is None or position is None:
        return source
    cells = [row[position].strip() for row in rows]
    date_note = ""
    if any(re.fullmatch(CLOCK + ZONE, cell) for cell in cells):
        headers = enumerate(layout.headers)
        dates = [i for i, header in headers if _DATE_HEADER.search(header) and i != position]
        if form.date_position is None and len(dates) > 1:
            raise LossmartError(
                f'{layout.file}: several columns could date "{source.description}". Name one as '
                f'"{source.column_name}: {{date: HEADER}}" among its columns in {CONFIG_FILE}.'
            )
        if form.date_position is None and not dates:
            form = replace(form, date=_date_in_path(layout, source, form.format))
            date_note = f"on {form.date}, from the file's path"
        else:
            position = dates[0] if form.date_position is None else form.date_position
            form = replace(form, date_position=position)
            cells = [row[position] for row in rows]
            date_note = f'on the date in "{layout.headers[position]}"'
    if not form.format and any(re.match(rf"\s*{NUMERIC_DATE}\b", cell) for cell in cells):
        whole = replace(layout, sources=(replace(source, time_form=form),))
        form = replace(form, format=_order(whole, position))
    elif not form.format and any(map(_is_excel_time, cells)):
        form = replace(form, format="excel")
    format_note = (form.format or "").replace("_first", " first")
    description = ", ".join(filter(None, [source.description, format_note, date_note]))
    return replace(source, time_form=form, description=description)


def _is_excel_time(cell: str) -> bool:
    match = re.fullmatch(r"(\d{5})[.,]0*[1-9]\d*", cell)
    return match is not None and EXCEL_DAYS[0] <= int(match[1]) < EXCEL_DAYS[1]


def _order(layout: FileLayout, position: int) -> str | None:
    """Find the order of day and month from the whole file, since one late date can settle it."""
    evidence = DateOrder()
    for found_at, cells in starts_of_cells(layout):
        if found_at == position:
            evidence.add_cells(cells)
    place = f'{layout.file}, column "{layout.headers[position]}"'
    order = evidence.order(place)
    if evidence.ambiguous and not order:
        question = ask_for_order(evidence.ambiguous, layout, layout.sources[0])
        raise LossmartError(f"{place}: {question}")
    return order


def ask_for_order(date: str, layout: FileLayout, source: Source) -> str:
    """Return the message that asks for the order of day and month."""
    return (
        f"day and month cannot be told apart in {date}. In {CONFIG_FILE}, under "
        f'inputs.{layout.input}.columns, write "{source.column_name}: {{format: month_first}}" '
        'or "{format: day_first}".'
    )


def _date_in_path(layout: FileLayout, source: Source, order: str | None) -> str:
    sheet, path = layout.dialect and layout.dialect.sheet, Path(layout.path)
    for name in (sheet or "", path.name, path.parent.name):
        candidates = [(y, m, d) for y, _, m, d in _DATE_IN_NAME.findall(name)]
        for first, _, second, year in _YEAR_LAST_IN_NAME.findall(name):
            if order != "day_first":
                candidates.append((year, first, second))
            if order != "month_first":
                candidates.append((year, second, first))
        dates = set()
        for year, month, day in candidates:
            with suppress(ValueError):
                dates.add(dt.date(int(year), int(month), int(day)))
        if len(dates) == 1:
            return dates.pop().isoformat()
        if dates and len(_YEAR_LAST_IN_NAME.findall(name)) == 1:
            raise LossmartError(f"{layout.file}: {ask_for_order(name, layout, source)}")
    raise LossmartError(
        f'{layout.file}: "{source.description}" holds times of day without a date. Put one date, '
        "such as 2024-05-06, in the file's name, or add a column named date."
    )
