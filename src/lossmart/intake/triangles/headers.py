"""Tell whether a row is the header of one or more triangles, and where each has its origins."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from lossmart.catalog.columns import squashed
from lossmart.intake.layout import Record
from lossmart.intake.mapping import FileContext
from lossmart.intake.triangles.labels import parse_age, parse_period
from lossmart.intake.triangles.names import read_name
from lossmart.intake.units import without_remark

_GRAIN = r"(?:year|yr|quarter|qtr|half|halfyear|semester|month|period|date)s?"
_EDGE = r"(?:end|ending|ended|start|starting|beginning)?"
_ORIGIN = (
    rf"(?:accident|acc|origin|loss|policy|underwriting|uw|occurrence|injury|incident|program"
    rf"|incurred|treaty){_GRAIN}{_EDGE}|a[yqm]|accyr|py|uy|uwy|origin|yoa|yearof(?:account|origin"
    r"|loss|accident)|yearsinwhich\w+"
)
# These are the origin only where no other column is.
_LOOSE_ORIGIN = rf"(?:report|fiscal)?{_GRAIN}{_EDGE}|fy|cohort"
#: Patterns for squashed headers, the likeliest first.
KEY_HEADERS = {
    "insurer_id": (r"insurerid", r"grcode|(?:insurer|company|entity)(?:id|code)?|naic(?:code)?"),
    "insurer_name": (r"insurername", r"grname|(?:company|entity)name"),
    "line": (
        r"line",
        r"lob|lineofbusiness|linename|businessline",
        r"segment|(?:reserving)?class|classofbusiness|coverage|product",
    ),
    "origin_date": (r"origindate", _ORIGIN, _LOOSE_ORIGIN),
    "origin_months": (r"originmonths",),
    "valuation_date": (
        r"valuationdate",
        rf"(?:e?valuation|eval|val|asof|asat|valued|valuedat|calendar|cal|report|statement|payment"
        rf"|transaction)(?:{_GRAIN})?{_EDGE}|cy",
        rf"(?:development|dev)(?:{_GRAIN})?|d[yqm]",
    ),
    "age_months": (
        r"agemonths",
        rf"(?:development|dev)?(?:age|lag|maturity|delay|duration)(?:in)?(?:{_GRAIN}|mos)?"
        rf"|{_GRAIN}(?:of)?(?:development|maturity)|months",
    ),
    "measure": (r"measure|metric|variable|(?:data|amount|value|loss)?type|item|triangle",),
}
_SPAN = re.compile(r"(?i)\s*\d{1,3} ?(?:-|\u2013|:|/|to) ?(?:\d{1,3}|ult\w*\.?)\s*")
PRIOR = re.compile(r"(?i).*\b(?:prior|earlier|older)\b.*|\W*(?:pre|before|<=?) ?-? ?\d{4}")


@dataclass(frozen=True)
class Across:
    """A column that is headed by an age or a date, and perhaps by a measure before it."""

    position: int
    label: str
    prefix: str = ""


@dataclass(frozen=True)
class Header:
    """The part of a header row that belongs to one table. Tables may stand side by side."""

    cells: tuple[str, ...]
    columns: range
    #: The column whose cells say which period each row is.
    stub: int
    across: tuple[Across, ...]
    #: Whether the columns are headed as `12-24` is.
    has_spans: bool = False
    #: Whether the origins run across, and the ages down.
    is_transposed: bool = False


def find_headers(context: FileContext, row: Sequence[str], below: Sequence[Record]) -> list[Header]:
    """Return the tables that this row is the header of. `below` are the next rows."""
    cells = tuple(" ".join(cell.split()) for cell in row)
    stubs = positions_named(context, "origin_date", dict(enumerate(cells)))
    # Two kinds of origin are one table, and a question for the user.
    stubs = [stub for stub in stubs if squashed(cells[stub]) == squashed(cells[stubs[0]])]
    is_named = bool(stubs)
    stubs = stubs or _unnamed_stubs(context, cells, below)
    starts = [0]
    for before, stub in pairwise(stubs):
        starts.append(max((i for i in range(before + 1, stub) if not cells[i]), default=stub))
    headers = []
    for stub, (start, end) in zip(stubs, pairwise([*starts, len(cells)]), strict=False):
        columns = range(start, end)
        spans = tuple(Across(i, cells[i]) for i in columns if _SPAN.fullmatch(cells[i]))
        across = spans or _across(cells, range(stub + 1, end))
        if is_named and not across and len(left := _across(cells, range(start, stub))) > 1:
            across = left
        is_turned = not is_named and bool(across) and _is_development(context, cells[stub])
        is_turned = is_turned and all(parse_period(column.label) for column in across)
        is_table = len(across) > 1 or (is_named and sum(bool(cells[i]) for i in columns) > 1)
        if is_table:
            headers.append(Header(cells, columns, stub, across, bool(spans), is_turned))
    return headers


def positions_named(context: FileContext, name: str, headers: dict[int, str]) -> list[int]:
    """Return the positions of the headers that stand for a key, or for the column of measures."""
    given = context.config.column(name)
    if given.header:
        return [i for i, text in headers.items() if squashed(text) == squashed(given.header)]
    if given.value is not None or given.from_path:
        return []
    taken = {squashed(other.header) for other in context.config.columns.values() if other.header}
    for pattern in KEY_HEADERS[name]:
        found = [
            position
            for position, text in headers.items()
            if text and re.fullmatch(pattern, _key(text)) and squashed(text) not in taken
        ]
        if found:
            return found
    return []


def is_origin(context: FileContext, cell: str) -> bool:
    """Return whether a cell labels a row of a triangle."""
    date_format = context.config.column("origin_date").format
    return bool(parse_period(cell, date_format) or PRIOR.fullmatch(cell))


@lru_cache(maxsize=1 << 12)
def _key(header: str) -> str:
    """A corner such as `AY / Age` names the rows first."""
    return squashed(re.split(r"\\| / |(?<=\w\w)/", without_remark(header))[0])


def _is_development(context: FileContext, header: str) -> bool:
    names = ("valuation_date", "age_months")
    return any(positions_named(context, name, {0: header}) for name in names)


def _unnamed_stubs(
    context: FileContext, cells: Sequence[str], below: Sequence[Record]
) -> list[int]:
    """Find a corner that is blank or holds a title: ages follow it, and origins lie below it."""
    stubs = []
    for position, (corner, first, second) in enumerate(zip(cells, cells[1:], cells[2:])):  # noqa: B905
        if _is_label(corner) or not all(
            _is_label(c) or _SPAN.fullmatch(c) for c in (first, second)
        ):
            continue
        under = [r.cells[position] for r in below if position < len(r.cells)]
        has_origins = any(is_origin(context, cell) for cell in under)
        has_ages = any(map(parse_age, under)) and _is_development(context, corner)
        if (has_origins or has_ages) and _is_series(first, second):
            stubs.append(position)
    return stubs


def _is_series(first: str, second: str) -> bool:
    """Tell the first two headers from amounts or ratios in a row that has no origin."""
    one, other = parse_age(first), parse_age(second)
    if one and other:
        step = other.number - one.number
        return step in (1, 3, 6, 12, -1, -3, -6, -12) or other.number == 2 * one.number > 0
    start, end = parse_period(first), parse_period(second)
    if start and end:
        return 0 < abs(end.month - start.month) <= 12
    return bool(_SPAN.fullmatch(first))


def _is_label(text: str) -> bool:
    return bool(text) and bool(parse_age(text) or parse_period(text))


def _across(cells: Sequence[str], positions: range) -> tuple[Across, ...]:
    found = [_split(position, cells[position]) for position in positions]
    return tuple(column for column in found if column)


def _split(position: int, header: str) -> Across | None:
    """Take `24`, `24 ($000)`, `Paid 24` or `paid_2021` apart."""
    if _is_label(header):
        return Across(position, header)
    if _is_label(label := without_remark(header).strip()):
        return Across(position, label)
    for gap in re.finditer(r"[ _]+(?:at |@ ?)?|(?<=[a-z])(?=\d)", header):
        left, right = header[: gap.start()], header[gap.end() :]
        for prefix, label in ((left, right), (right, left)):
            name = read_name(prefix)
            is_unit = label.strip("0") == "" and len(label) > 1
            if (name.measure or name.is_bare_amount()) and _is_label(label) and not is_unit:
                return Across(position, label, prefix)
    return None
