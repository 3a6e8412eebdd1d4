"""What the database holds of one triangle, and the choices that its sheet offers."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from lossmart.report.reader import Reader, Row
from lossmart.report.workbook.terms import Term

MEASURES = ("paid", "incurred")


@dataclass(frozen=True)
class Book:
    """One line of one insurer, at its valuation."""

    insurer_id: str
    line: str
    valuation_date: date
    origin_months: int
    #: Cumulative losses, by measure and then by origin and age.
    cells: dict[str, dict[tuple[date, int], float]]
    #: The rows of `development_factors` by measure, in order of age.
    steps: dict[str, list[Row]]
    #: The rows of `reserve_estimates` by method, and of its origins by method and origin.
    estimates: dict[str, Row]
    origins: dict[str, dict[date, Row]]
    #: What was selected, by kind, measure, origin and age.
    selected: dict[tuple[str, str | None, date | None, int | None], Any]

    def label(self, origin: date) -> str:
        is_year = self.origin_months == 12 and origin.month == 1
        return origin.strftime("%Y" if is_year else "%Y-%m")


@dataclass(frozen=True, kw_only=True)
class Choice:
    """A row of the sheet `selections`, which is blank unless `applies` is true."""

    selection: str
    #: A condition, in which {sheet} stands before each reference to the line's sheet.
    applies: Term
    measure: str | None = None
    origin: date | None = None
    age_months: int | None = None
    #: A cell of the line's sheet.
    value: Term | None = None
    method: Term | None = None


def books_of(reader: Reader, insurer_id: str) -> list[Book]:
    """Return the insurer's lines, the largest first."""
    lines = reader.rows(
        """
        select line, max(valuation_date) as valuation_date from reserves.reserve_estimates
        where insurer_id = ? group by line order by max(ultimate) desc, line
        """,
        insurer_id,
    )
    return [_book(reader, insurer_id, each.line, each.valuation_date) for each in lines]


def _book(reader: Reader, insurer_id: str, line: str, valuation_date: date) -> Book:
    def rows(table: str, rest: str = "") -> list[Row]:
        query = f"from {table} where insurer_id = ? and line = ? and valuation_date <= ? {rest}"
        return reader.rows(query, insurer_id, line, valuation_date)

    triangle = rows("core.triangles", "order by origin_date, age_months")
    factors = rows("reserves.development_factors", "order by age_months")
    origins: dict[str, dict[date, Row]] = {}
    for row in rows("reserves.reserve_estimates_by_origin", "order by origin_date"):
        origins.setdefault(row.method, {})[row.origin_date] = row
    cells = {
        measure: {
            (row.origin_date, row.age_months): amount
            for row in triangle
            if (amount := getattr(row, f"{measure}_loss")) is not None
        }
        for measure in MEASURES
    }
    return Book(
        insurer_id,
        line,
        valuation_date,
        triangle[0].origin_months,
        {measure: own for measure, own in cells.items() if own},
        {one: [row for row in factors if row.method == f"{one}_chain_ladder"] for one in MEASURES},
        {row.method: row for row in rows("reserves.reserve_estimates")},
        origins,
        {
            (row.selection, row.measure, row.origin_date, row.age_months): row.method or row.value
            for row in rows("reserves.reserve_selections")
        },
    )
