"""One measure's triangle, link ratios and factors, down to each age's share of the ultimate."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from functools import partial
from typing import Any

from xlsxwriter.utility import xl_rowcol_to_cell

from lossmart.report.reader import Row
from lossmart.report.workbook.books import Book, Choice
from lossmart.report.workbook.sheets import Sheet, between
from lossmart.report.workbook.terms import ONE, Term, cell_range

# Each kind of average, as a formula of the amounts, the links in use and their ratios.
_AVERAGES = {
    "volume": "SUMPRODUCT({used},{after})/SUMPRODUCT({used},{before})",
    "simple": "AVERAGE({ratios})",
    "medial": "IF(COUNT({ratios})>2,(SUM({ratios})-MAX({ratios})-MIN({ratios}))"
    "/(COUNT({ratios})-2),AVERAGE({ratios}))",
    "geometric": "GEOMEAN({ratios})",
    "regression": "SUMPRODUCT({used},{before},{after})/SUMPRODUCT({used},{before},{before})",
}
_AVERAGE_NAMES = {"volume": "Volume-weighted"}
# From the row of Lossmart's factors to that of the factors that are used.
_ROWS_TO_USED = 2

_Grid = dict[tuple[date, int], Term]


@dataclass(frozen=True)
class Development:
    #: Each origin's latest amount and its age.
    latest: dict[date, tuple[Term, int]]
    #: The share of the ultimate at each age.
    developed: dict[int, Term]
    choices: list[Choice]


class MeasureBlock:
    """Writes the blocks of one measure. Each age has the same column in all of them."""

    def __init__(self, sheet: Sheet, book: Book, measure: str, settings: Row) -> None:
        self._sheet, self._book, self._measure, self._settings = sheet, book, measure, settings
        self._amounts = book.cells[measure]
        self._steps = {step.age_months: step for step in book.steps[measure]}
        self._origins = sorted({origin for origin, _ in self._amounts})
        ages = sorted({age for _, age in self._amounts} | self._steps.keys())
        self._columns = {age: column for column, age in enumerate(ages, 1)}
        self._choices: list[Choice] = []

    def write(self) -> Development:
        name = self._measure.capitalize()
        self._head(f"{name} losses, cumulative")
        cells = self._grid(
            lambda origin, age, column: self._sheet.put(
                column, self._amounts.get((origin, age)), "money"
            )
        )
        self._head(f"{name} links in use: type 0 to leave one out")
        used = self._grid(self._switch)
        self._head(f"{name} link ratios, from each age to the next")
        ratios = self._grid(lambda *place: self._ratio(cells, used, *place))
        self._head(f"{name} factors")
        developed = self._developed(self._factors(cells, used, ratios), used)
        latest = {origin: (cells[origin, age], age) for origin, age in self._amounts}
        return Development(latest, developed, self._choices)

    def _head(self, heading: str) -> None:
        self._sheet.say(heading, "heading")
        self._sheet.headers(["Age in months", *self._columns])

    def _grid(self, write: Callable[[date, int, int], Term]) -> _Grid:
        cells: _Grid = {}
        for origin in self._origins:
            self._sheet.put(0, self._book.label(origin))
            cells |= {(origin, age): write(origin, age, at) for age, at in self._columns.items()}
            self._sheet.row += 1
        return cells

    def _linked(self, age: int) -> list[date]:
        """Return the origins that have a link from this age, the latest first."""
        step = self._steps.get(age)
        if step is None or not step.links + step.links_excluded:
            return []
        ends = [((one, age), (one, step.next_age_months)) for one in reversed(self._origins)]
        return [start[0] for start, end in ends if start in self._amounts and end in self._amounts]

    def _switch(self, origin: date, age: int, column: int) -> Term:
        if origin not in self._linked(age)[: self._settings.latest_links]:
            return self._sheet.put(column, None)
        is_out = ("exclude_link", self._measure, origin, age) in self._book.selected
        allowed = {"validate": "list", "source": [0, 1], "ignore_blank": False}
        cell = self._sheet.ask(column, int(not is_out), "whole", allowed)
        applies = Term(f"{{sheet}}{cell.text}=0", is_out)
        self._offer("exclude_link", applies, origin=origin, age_months=age)
        return cell

    def _ratio(self, cells: _Grid, used: _Grid, origin: date, age: int, column: int) -> Term:
        if origin not in self._linked(age) or self._amounts[origin, age] <= 0:
            return self._sheet.put(column, None)
        ratio = cells[origin, self._steps[age].next_age_months] / cells[origin, age]
        # A ratio that is left out becomes text, which no average counts.
        text = f'IF({used[origin, age].text}=1,{ratio.text},"left out")'
        value = ratio.value if used[origin, age].value else "left out"
        return self._sheet.put(column, Term(text, value), "factor")

    def _row(self, label: str, write: Callable[[Row, int], Term]) -> dict[int, Term]:
        self._sheet.put(0, label)
        cells = {age: write(step, self._columns[age]) for age, step in self._steps.items()}
        self._sheet.row += 1
        return cells

    def _factors(self, cells: _Grid, used: _Grid, ratios: _Grid) -> dict[int, Term]:
        """Write the averages, and return the factor that Lossmart would take for each step."""

        def down(grid: _Grid, age: int) -> str:
            return cell_range([grid[origin, age] for origin in self._origins]).text

        def average(kind: str, step: Row, column: int) -> Term:
            age, value = step.age_months, getattr(step, f"{kind}_average")
            if value is None:
                return self._sheet.put(column, None)
            formula = _AVERAGES[kind].format(
                used=down(used, age),
                before=down(cells, age),
                after=down(cells, step.next_age_months),
                ratios=down(ratios, age),
            )
            return self._sheet.put(column, Term(formula, value), "factor")

        averages = {}
        for kind in dict.fromkeys(["volume", "simple", self._settings.link_average]):
            label = f"{_AVERAGE_NAMES.get(kind, kind.capitalize())} average"
            averages[kind] = self._row(label, partial(average, kind))
        chosen = averages[self._settings.link_average]

        def computed(step: Row, column: int) -> Term:
            live, stored = chosen[step.age_months], step.computed_factor
            is_live = None not in (live.value, stored) and math.isclose(live.value, stored)
            content = live if is_live else self._interpolated(step) or stored
            return self._sheet.put(column, content, "factor")

        return self._row("Lossmart's factor", computed)

    def _interpolated(self, step: Row) -> Term | None:
        """Return a short step's factor from the whole step around it, whose row comes later."""
        around = [
            other
            for other in self._steps.values()
            if other.next_age_months == step.next_age_months and other.age_months < step.age_months
        ]
        if not (step.next_age_months and around and around[0].factor and step.computed_factor):
            return None
        whole = around[0]
        place = xl_rowcol_to_cell(self._sheet.row + _ROWS_TO_USED, self._columns[whole.age_months])
        start = ONE / Term(place, whole.factor)
        months = step.age_months - whole.age_months, whole.next_age_months - whole.age_months
        passed = Term("{}/{}".format(*months), months[0] / months[1])
        factor = ONE / (start + (ONE - start) * passed)
        return factor if math.isclose(factor.value, step.computed_factor) else None

    def _developed(self, computed: dict[int, Term], used: _Grid) -> dict[int, Term]:
        """Write the reviewer's factors, those that are used, and what they add up to."""
        sheet, tails = (
            self._sheet,
            [age for age, one in self._steps.items() if not one.next_age_months],
        )

        def yours(step: Row, column: int) -> Term:
            if step.age_months in tails[1:]:  # One selected tail serves every series of ages.
                return sheet.put(column, None)
            key = ("tail", None) if step.age_months in tails else ("factor", step.age_months)
            given = self._book.selected.get((key[0], self._measure, None, key[1]))
            return sheet.ask(column, given, "factor", between(0.01, 1e6))

        typed = self._row("Your factor", yours)
        typed |= dict.fromkeys(tails, typed[tails[0]]) if tails else {}
        factors = self._row(
            "Factor used",
            lambda step, column: sheet.put(
                column, typed[step.age_months].or_else(computed[step.age_months]), "factor", "total"
            ),
        )
        self._row(
            "To the age",
            lambda step, at: sheet.put(at, step.next_age_months or "ultimate", "whole"),
        )
        self._row(
            "Its source in the database", lambda step, at: sheet.put(at, step.source, "whole")
        )

        sheet.put(0, "Share of the ultimate")
        developed: dict[int, Term] = {}
        for age, step in reversed(self._steps.items()):
            later = developed.get(step.next_age_months) if step.next_age_months else ONE
            # An age inside a tail has no step after it, so its share stands as it was built.
            share = (
                later / factors[age]
                if later
                else Term(repr(1 / step.cumulative_factor), 1 / step.cumulative_factor)
            )
            known = Term(f"IFERROR({share.text},0)", share.value or 0)
            developed[age] = sheet.put(self._columns[age], known, "share")
        sheet.row += 1
        self._offer_factors(typed, factors, used, tails)
        return developed

    def _offer_factors(
        self, typed: dict[int, Term], factors: dict[int, Term], used: _Grid, tails: list[int]
    ) -> None:
        for age, cell in typed.items():
            applies = Term(f'{{sheet}}{cell.text}<>""', cell.value is not None)
            if age not in tails:
                self._offer("factor", applies, age_months=age, value=factors[age])
            elif age == tails[0]:
                if len(tails) == 1:
                    # A build would refit the tail to changed factors, and give another reserve.
                    row, grid = cell_range(list(typed.values())), cell_range(list(used.values()))
                    changes = f"COUNT({{sheet}}{row.text})+COUNTIF({{sheet}}{grid.text},0)>0"
                    applies = Term(changes, any(row.value) or 0 in grid.value)
                self._offer("tail", applies, value=factors[age])

    def _offer(self, selection: str, applies: Term, **more: Any) -> None:
        self._choices.append(
            Choice(selection=selection, applies=applies, measure=self._measure, **more)
        )
