"""Turn a block into cells: one for each of its rows and each age or valuation in that row."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from lossmart.catalog.inputs.triangles import DEVELOPING
from lossmart.catalog.spellings import alias_key
from lossmart.errors import LossmartError
from lossmart.intake.layout import Record
from lossmart.intake.triangles.blocks import FIGURE
from lossmart.intake.triangles.headers import PRIOR
from lossmart.intake.triangles.labels import parse_period
from lossmart.intake.triangles.measures import MEASURES, Measure
from lossmart.intake.triangles.names import LINK_RATIOS, OTHER_MEASURE
from lossmart.intake.triangles.plans import Plan
from lossmart.intake.values import MISSING_NUMBERS
from lossmart.intake.workbook_formats.formats import sheet_markup

_TOTAL = re.compile(r"(?i)\W*(?:(?:grand|sub)[ -]?)?(?:totals?|sums?|all(?: years)?$)\b.*|.* total")
_LINK_WORDS = re.compile(
    r"(?i)\b(?:avg|average|mean|median|medial|selected|selection|ldfs?|cdfs?|factors?|link|ata"
    r"|ratios?|weighted|wtd|tail|age.to.\w+|to ult\w*|developed|pattern)\b|%"
)
_RATIO = re.compile(r"\s*(?:\d\d?[.,]\d+|[01]|[\d.,]+ ?%)\s*")
_DASHES = ("-", "--", "\u2013", "\u2014")
_BLANKS = frozenset(MISSING_NUMBERS)


@dataclass(slots=True)
class Cell:
    """One row of the input's table. Its labels are text until `timing` has dated it."""

    source_line: int
    #: The text of each key, by the name of its column.
    keys: dict[str, str]
    origin: str = ""
    development: str = ""
    texts: list[tuple[Measure, str]] = field(default_factory=list)
    amounts: dict[str, float] = field(default_factory=dict)
    #: The column, the value and the reason, if it is unreadable.
    rejection: tuple[str | None, str, str] | None = None
    excluded_by: str | None = None
    is_duplicate: bool = False
    #: These count months, as `labels` does.
    start: int | None = None
    months: int | None = None
    valuation: int | None = None

    def is_used(self) -> bool:
        """Return whether it is still on its way into a triangle."""
        return self.rejection is None and self.excluded_by is None

    def reject(self, column: str | None, value: str, reason: str) -> None:
        """Mark it as unreadable, unless it is already left out."""
        if self.is_used():
            self.rejection = column, value, reason


def cells_of(plan: Plan) -> list[Cell]:
    """Return the cells of a block. A row that is left out, or unreadable as a whole, is one."""
    if plan.block.header.has_spans:
        _refuse_spans_of_amounts(plan)
    constants = {name: found.value for name, found in plan.constants.items()}
    is_wide = bool(plan.block.header.across)
    cells: list[Cell] = []
    for record in plan.block.rows:
        keys = constants | {n: plan.block.cell(record, i) for n, i in plan.positions.items()}
        whole = Cell(record.first_line, keys, plan.block.cell(record, plan.block.header.stub))
        _screen(plan, record, whole)
        if whole.is_used():
            cells += _spread(plan, record, whole) if is_wide else [_long(plan, record, whole)]
        else:
            cells.append(whole)
    if plan.grid.format == "workbook":
        _refuse_serials_of_1904(plan, cells)
    return cells


def _refuse_serials_of_1904(plan: Plan, cells: list[Cell]) -> None:
    """Periods are found among the amounts, where a count of days cannot be moved to 1899."""
    labels = (label.strip() for cell in cells for label in (cell.origin, cell.development))
    serial = next((label for label in labels if re.fullmatch(r"\d{5}", label)), None)
    context = plan.grid.context
    if serial and sheet_markup(context.path, context.sheet or "").day_offset:
        raise LossmartError(
            f"{plan.place}: {serial} is a bare count of days, in a workbook on the 1904 date "
            "system. Give those cells a date's format, and save it."
        )


def is_blank(text: str) -> bool:
    """Return whether a cell is empty, or marks a missing value."""
    return text.strip().lower() in _BLANKS


def _screen(plan: Plan, record: Record, whole: Cell) -> None:
    """Mark a row that is no part of the triangle, or that has too many or too few cells."""
    header, config = plan.block.header, plan.grid.context.config
    measures = {column.measure.name for column in plan.fields if column.measure and column.label}
    if measures and measures.isdisjoint(MEASURES):
        whole.excluded_by = "link_ratio_row" if LINK_RATIOS in measures else OTHER_MEASURE
    elif header.is_transposed:
        whole.excluded_by = None if re.search(r"\d", whole.origin) else _rule(plan, record, whole)
    elif not parse_period(whole.origin, config.column("origin_date").format):
        whole.excluded_by = _rule(plan, record, whole)
    if whole.is_used() and plan.labelled and whole.keys["measure"].strip() not in plan.labelled:
        whole.excluded_by = OTHER_MEASURE
    if plan.grid.format == "text" and len(record.cells) != len(header.cells):
        width = max(i for i, text in enumerate(header.cells) if text) + 1
        is_short = len(record.cells) < width and not header.across
        if is_short or any(cell.strip() for cell in record.cells[len(header.cells) :]):
            reason = f"has {len(record.cells)} values where {len(header.cells)} are expected"
            whole.reject(None, (plan.grid.separator or "").join(record.cells), reason)


def _rule(plan: Plan, record: Record, whole: Cell) -> str | None:
    """Return the rule that leaves out a row with no origin. Without one, it is unreadable."""
    filled = plan.block.filled(record)
    words = " ".join(cell.strip() for cell in filled if not FIGURE.fullmatch(cell))
    figures = [cell for cell in filled if FIGURE.fullmatch(cell)]
    are_ratios = bool(figures) and all(map(_RATIO.fullmatch, figures))
    if _LINK_WORDS.search(words):
        return "link_ratio_row"
    if PRIOR.fullmatch(whole.origin) and not (are_ratios and "." in "".join(figures)):
        return "prior_row"
    if _TOTAL.fullmatch(whole.origin) or _TOTAL.fullmatch(filled[0]):
        return "total_row"
    is_mistyped_origin = bool(re.search(r"\d{3}", whole.origin))
    if are_ratios and plan.block.header.across and not is_mistyped_origin:
        return "link_ratio_row"
    is_last = record is plan.block.rows[-1]
    return "total_row" if is_last and not whole.origin.strip() and _is_sum(plan, record) else None


def _is_sum(plan: Plan, record: Record) -> bool:
    """Tell a row of totals that has no label, by the digits of its first amount."""

    def digits(row: Record, position: int) -> int:
        return int(re.sub(r"\D", "", plan.block.cell(row, position))[:18] or 0)

    position = min((column.position for column in plan.fields), default=0)
    above = sum(digits(row, position) for row in plan.block.rows[:-1])
    return above > 0 and abs(above - digits(record, position)) <= len(plan.block.rows) / 2


def _long(plan: Plan, record: Record, whole: Cell) -> Cell:
    whole.development = whole.keys.get("valuation_date") or whole.keys.get("age_months", "")
    for column in plan.fields:
        measure = column.measure or plan.labelled[whole.keys["measure"].strip()]
        if (text := _amount(plan, record, column.position, measure)) is not None:
            whole.texts.append((measure, text))
    return whole


def _spread(plan: Plan, record: Record, whole: Cell) -> Iterator[Cell]:
    beside: list[tuple[Measure, str]] = []
    by_label: dict[str, list[tuple[Measure, str]]] = {}
    # Dashes often fill the cells that are still in the future.
    marks = [(c.position, plan.block.cell(record, c.position).strip()) for c in plan.fields]
    dated = {column.position for column in plan.fields if column.label}
    last = max((i for i, m in marks if i in dated and m and m not in _DASHES), default=-1)
    for column in plan.fields:
        measure = column.measure or plan.labelled[whole.keys["measure"].strip()]
        text = _amount(plan, record, column.position, measure)
        is_dash = plan.block.cell(record, column.position).strip() in _DASHES
        if text is None or measure.name not in MEASURES:
            continue
        if column.label is None:
            beside.append((measure, text))
        elif column.position <= last or not is_dash:
            by_label.setdefault(column.label, []).append((measure, text))
    for label, texts in by_label.items():
        origin, development = whole.origin, label
        if plan.block.header.is_transposed:
            origin, development = development, origin
        yield Cell(whole.source_line, dict(whole.keys), origin, development, texts + beside)
    if not by_label:
        whole.texts = beside
        whole.excluded_by = None if beside else "no_amount"
        yield whole


def _amount(plan: Plan, record: Record, position: int, measure: Measure) -> str | None:
    text = plan.block.cell(record, position)
    given = plan.grid.context.config.column(measure.name)
    if given.aliases:
        text = given.aliases.get(alias_key(text), text)
    return given.if_blank if is_blank(text) else text


def _refuse_spans_of_amounts(plan: Plan) -> None:
    """Columns headed `0-12` may also hold what was paid between two ages."""
    texts = [plan.block.cell(row, c.position) for row in plan.block.rows for c in plan.fields]
    figures = [text for text in texts if FIGURE.fullmatch(text)]
    said = plan.subject.measure[0].measure if plan.subject.measure else None
    if (
        said in DEVELOPING
        and sum(not _RATIO.fullmatch(text) for text in figures) > len(figures) / 2
    ):
        raise LossmartError(
            f'{plan.place}: columns such as "{plan.fields[-1].label}" should hold link ratios, but '
            "these look like amounts. Head each column with the age at its end alone."
        )
