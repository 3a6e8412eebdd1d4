"""Date the cells of a block: each one's origin period, and its valuation."""

import math
import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise

from lossmart.catalog.inputs.triangles import DEVELOPING
from lossmart.errors import LossmartError
from lossmart.intake.triangles.ages import age_rule, ages_in_months
from lossmart.intake.triangles.cells import Cell, is_blank
from lossmart.intake.triangles.labels import (
    Period,
    day_before,
    month_of,
    parse_age,
    parse_period,
    unit_of,
)
from lossmart.intake.triangles.measures import UNDER_COLUMNS, UNDER_INPUT
from lossmart.intake.triangles.plans import Plan
from lossmart.intake.triangles.titles import title_texts

_LENGTHS = (1, 3, 6, 12)
_NO_PERIOD = "is no period, such as 2020, 2020Q1 or 2020-07, nor the first or last day of a month"
_TWO_YEARS = re.compile(r"\s*\d\d(\d\d)[-/](\d\d)\s*")


def date_cells(plan: Plan, cells: Sequence[Cell]) -> list[str]:
    """Date the cells, and return how the origins and the valuations were understood."""
    # Lines may differ in their periods.
    lines = defaultdict(list)
    for cell in cells:
        if cell.is_used():
            lines[cell.keys.get("line")].append(cell)
    periods = _origin_periods(plan, {cell.origin for own in lines.values() for cell in own})
    readings = []
    for own in lines.values():
        _date_origins(plan, own, periods)
        dated = [cell for cell in own if cell.is_used()]
        if dated:
            readings.append(_date_valuations(plan, dated))
            _leave_out_padding(dated)
            _end_at_last_valuation(plan, [cell for cell in dated if cell.is_used()])
    _refuse_early_amounts(plan, cells)
    return list(dict.fromkeys(filter(None, readings)))


def _origin_periods(plan: Plan, labels: Collection[str]) -> dict[str, Period]:
    date_format = plan.grid.context.config.column("origin_date").format
    found = {label: parse_period(label, date_format) for label in labels}
    # 2011-12 is a month by itself, but a year among 2010-11 and 2012-13.
    spans = {label: _TWO_YEARS.fullmatch(label) for label in labels}
    if len(labels) > 1 and all(m and (int(m[1]) + 1) % 100 == int(m[2]) for m in spans.values()):
        found = {t: Period(12 * (int(t.strip()[:4]) + 1), "fiscal_year", 12) for t in labels}
    return {label: _fiscal(plan, period, label) for label, period in found.items() if period}


def _fiscal(plan: Plan, period: Period, label: str) -> Period:
    """Move a year that is named for its end to its true start."""
    end = plan.grid.context.config.fiscal_year_end
    if period.form == "fiscal_year" and end is None:
        raise LossmartError(
            f'{plan.place}: when does the year "{label}" end? If in June, write '
            f'"fiscal_year_end: 6" {UNDER_INPUT}.'
        )
    if end and period.form in ("year", "fiscal_year"):
        return Period(period.month + end - 12, "year", 12)
    return period


def _date_origins(plan: Plan, cells: Sequence[Cell], periods: Mapping[str, Period]) -> None:
    own = {periods[cell.origin] for cell in cells if cell.origin in periods}
    stated = {cell.keys["origin_months"] for cell in cells if "origin_months" in cell.keys}
    months = _origin_months(plan, own, set(periods.values()), stated) if own else 0
    marks_end = _months_mark_ends(plan, own, months)
    for cell in cells:
        if period := periods.get(cell.origin):
            is_end = period.form == "last_day" or (period.form == "month" and marks_end)
            cell.start, cell.months = period.month - (months - 1) * is_end, months
        else:
            cell.reject("origin_date", cell.origin, _NO_PERIOD)


def _origin_months(
    plan: Plan, own: Collection[Period], everywhere: Collection[Period], stated: Collection[str]
) -> int:
    header = plan.block.header
    lengths = {period.months for period in own if period.months}
    lengths |= {int(age.number) if (age := parse_age(text)) else 0 for text in stated}
    if not lengths:
        months = sorted({period.month for period in (own if len(own) > 1 else everywhere)})
        spacing = math.gcd(*(later - earlier for earlier, later in pairwise(months)))
        named = None if header.is_transposed else unit_of(header.cells[header.stub])
        lengths = {named if named and spacing % named == 0 else spacing}
    if len(lengths) > 1:
        raise LossmartError(
            f"{plan.place}: its origins are periods of {min(lengths)} and of {max(lengths)} "
            "months. Give each triangle periods of one length."
        )
    if (length := lengths.pop()) not in _LENGTHS:
        raise LossmartError(
            f"{plan.place}: is each origin a period of 12, 6, 3 or 1 months? Write "
            f'"origin_months: {{value: 12}}", or the right length, {UNDER_COLUMNS}.'
        )
    return length


def _months_mark_ends(plan: Plan, periods: Collection[Period], months: int) -> bool:
    """`Mar 2020` may be the quarter that ends then, or a fiscal one that starts then."""
    header, given = plan.block.header, plan.grid.context.config.origin_label
    named = [period.month for period in periods if period.form == "month"]
    if given or not named or months == 1:
        return given == "last_month"
    if edge := re.search(r"(?i)\b(end)|start|begin", header.cells[header.stub].replace("_", " ")):
        return bool(edge[1])
    if all((month + 1) % 3 == 0 for month in named):
        raise LossmartError(
            f"{plan.place}: does the origin {day_before(min(named) + 1):%Y-%m} start or end in "
            f'that month? Write "origin_label: first_month" or "origin_label: last_month" '
            f"{UNDER_INPUT}."
        )
    return False


def _date_valuations(plan: Plan, cells: Sequence[Cell]) -> str | None:
    has_source = {"valuation_date", "age_months"} & {*plan.positions, *plan.constants}
    if not (has_source or plan.block.header.across):
        return _date_lone_diagonal(plan, cells)
    # A premium needs no valuation.
    cells = [cell for cell in cells if _develops(cell) or not is_blank(cell.development)]
    date_format = plan.grid.context.config.column("valuation_date").format
    labels = {cell.development for cell in cells}
    periods = {t: p for t in labels if (p := parse_period(t, date_format))}
    ages = {label: age for label in labels if (age := parse_age(label))}
    if sum(cell.development in ages for cell in cells) > len(cells) / 2:
        for cell in cells:
            if cell.development not in ages:
                cell.reject("age_months", cell.development, "is no age or lag")
        return _date_by_age(plan, [cell for cell in cells if cell.is_used()])
    for cell in cells:
        if cell.development not in periods:
            cell.reject("valuation_date", cell.development, _NO_PERIOD)
    periods = {label: _fiscal(plan, period, label) for label, period in periods.items()}
    reading = _date_by_period(plan, [cell for cell in cells if cell.is_used()], periods)
    _refuse_other_ages(plan, cells)
    return reading


def _date_lone_diagonal(plan: Plan, cells: Sequence[Cell]) -> str | None:
    if not any(map(_develops, cells)):
        return None
    given, dated = plan.grid.context.config.last_valuation, plan.subject.dated
    if dated:
        dated = _fiscal(plan, dated, "in its name")
        valuation = dated.month + (dated.months or dated.form != "first_day")
    elif given:
        valuation = month_of(given) + 1
    else:
        raise LossmartError(
            f"{plan.place}: no column gives an age or a valuation. Write "
            f'"age_months: HEADER" or "valuation_date: HEADER" {UNDER_COLUMNS}. If all the amounts '
            f'are of one date, write it as "last_valuation: 2023-12-31" {UNDER_INPUT}.'
        )
    for cell in cells:
        cell.valuation = valuation
    return f"all at {day_before(valuation)}"


def _date_by_age(plan: Plan, cells: Sequence[Cell]) -> str:
    ages = {t: age for t in {cell.development for cell in cells} if (age := parse_age(t))}
    numbers = {age.number for age in ages.values()}
    rule = plan.grid.context.config.ages
    if rule is None:
        oldest: dict[int, float] = {}
        for cell in cells:
            if _has_loss(cell) and cell.start is not None:
                oldest[cell.start] = max(oldest.get(cell.start, 0), ages[cell.development].number)
        units = [age.unit for age in ages.values()] + [unit_of(_development_header(plan))]
        stated = next(filter(None, units), None)
        rule = age_rule(numbers, oldest, cells[0].months or 12, stated, plan.place)
    months = ages_in_months(numbers, rule)
    for cell in cells:
        elapsed = months[ages[cell.development].number]
        if elapsed % 1 or elapsed > 2400:
            cell.reject("age_months", cell.development, "is no whole number of months up to 2,400")
        elif cell.start is not None:
            cell.valuation = cell.start + int(elapsed)
    return f"ages in {rule.replace('_', ' ')}"


def _date_by_period(plan: Plan, cells: Sequence[Cell], periods: Mapping[str, Period]) -> str | None:
    """A month or a first day may name the start of a period whose end is meant."""
    months = sorted({period.month for period in periods.values()})
    step = math.gcd(*(later - earlier for earlier, later in pairwise(months)))
    step = step or unit_of(_development_header(plan)) or 0
    gaps = {periods[cell.development].month - (cell.start or 0) for cell in cells}
    losses = {periods[c.development].month - (c.start or 0) for c in cells if _has_loss(c)}
    are_starts = step in _LENGTHS and all(gap % step == 0 for gap in gaps)
    added = {
        "month": step if are_starts else 1,
        "first_day": (step or cells[0].months or 0) if 0 in losses else 0,
        "last_day": 1,
    }
    for cell in cells:
        period = periods[cell.development]
        cell.valuation = period.month + (period.months or added[period.form])
    longest = max((added.get(period.form, 0) for period in periods.values()), default=0)
    return f"each the start of {longest} months, valued at their end" if longest > 1 else None


def _development_header(plan: Plan) -> str:
    header = plan.block.header
    if header.is_transposed:
        return header.cells[header.stub]
    if header.across:
        above = [text for text in title_texts(plan.block) if re.search(r"(?i)dev|\bage|lag", text)]
        return next((t for t in reversed(above) if not re.search("(?i)accident|origin", t)), "")
    position = plan.positions.get("valuation_date", plan.positions.get("age_months"))
    return "" if position is None else header.cells[position]


def _refuse_other_ages(plan: Plan, cells: Sequence[Cell]) -> None:
    """An age in months must agree with the valuation beside it."""
    position = plan.positions.get("age_months")
    if position is None or unit_of(plan.block.header.cells[position]) != 1:
        return
    for cell in cells:
        age = parse_age(cell.keys["age_months"])
        if age and cell.valuation and cell.start and age.number != cell.valuation - cell.start:
            raise LossmartError(
                f"{plan.grid.place(cell.source_line)}: the age is {age.number:g} months, but "
                f"{cell.development} is {cell.valuation - cell.start} months into {cell.origin}. "
                f'To go by the ages, write "valuation_date: {{value: NA}}" {UNDER_COLUMNS}.'
            )


def _leave_out_padding(cells: Sequence[Cell]) -> None:
    """Zeros that fill a triangle up to a rectangle lie in the future, and are no amounts."""
    dated = [(cell.start, cell.valuation, cell) for cell in cells if _develops(cell)]
    known = [(start, end, cell) for start, end, cell in dated if start and end]
    last = max((end for _, end, cell in known if _has_loss(cell)), default=None)
    if last is None:
        return
    newest = max(start for start, _, _ in known)
    ages = [end - start for start, end, _ in known if start == newest]
    if len(ages) > 1 and max(ages) == max(end - start for start, end, _ in known):
        for start, end, cell in known:
            if end > max(last, newest + min(ages)) and start < end:
                cell.excluded_by = cell.excluded_by or "zero_after_last_valuation"


def _end_at_last_valuation(plan: Plan, cells: Sequence[Cell]) -> None:
    """Ages and years do not show that the last diagonal is short, but a title or the user may."""
    valuations = sorted({cell.valuation for cell in cells if cell.valuation and _develops(cell)})
    given, as_of = plan.grid.context.config.last_valuation, plan.subject.as_of
    if not valuations:
        return
    last = valuations[-1]
    if given is None:
        stated = as_of and as_of.month + (as_of.months or as_of.form != "first_day")
        if stated and stated != last:
            raise LossmartError(
                f"{plan.place}: the title says {day_before(stated)}, but the last diagonal falls "
                f"on {day_before(last)}. {UNDER_INPUT.capitalize()}, write "
                f'"last_valuation: {day_before(min(stated, last))}" if that is its date, and the '
                f'others are whole. If the years end in that month, write "fiscal_year_end: '
                f'{day_before(stated).month}". Otherwise give the ages in months.'
            )
        return
    end = month_of(given) + 1
    if len(valuations) > 1 and valuations[-2] >= end:
        raise LossmartError(
            f"{plan.place}: last_valuation is {given}, but two diagonals reach that date. To "
            "estimate at an earlier date, use the setting valuation_date."
        )
    for cell in cells:
        if cell.valuation == last > end:
            cell.valuation = end


def _refuse_early_amounts(plan: Plan, cells: Sequence[Cell]) -> None:
    losses = [cell for cell in cells if cell.is_used() and _has_loss(cell)]
    early = [cell for cell in losses if (cell.valuation or math.inf) <= (cell.start or 0)]
    if len(early) > len(losses) / 5:
        raise LossmartError(
            f"{plan.grid.place(early[0].source_line)}: {early[0].origin} has an amount at "
            f"{early[0].development}, before it begins, and so have {len(early) - 1:,} more cells. "
            "Are origins and valuations swapped? If the origins run across, head the first column "
            '"Valuation".'
        )


def _develops(cell: Cell) -> bool:
    return any(measure in DEVELOPING for measure in cell.amounts)


def _has_loss(cell: Cell) -> bool:
    return any(cell.amounts.get(measure) for measure in DEVELOPING)
