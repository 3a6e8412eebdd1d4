"""Each origin's ultimate by every method, and the reviewer's selection among them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

from xlsxwriter.utility import xl_cell_to_rowcol

from lossmart.report.wording import method_name
from lossmart.report.workbook.books import Book, Choice
from lossmart.report.workbook.development import Development
from lossmart.report.workbook.sheets import Sheet, between
from lossmart.report.workbook.terms import ONE, Term, cell_range, total

# These rest on a simulation or on other insurers' data, so a sheet cannot work them out.
FIXED_METHODS = ("paid_bootstrap", "recommended")

_Column = dict[date, Term]


@dataclass(frozen=True)
class Totals:
    #: The ultimate by method, with `selected` last.
    ultimates: dict[str, Term]
    paid: Term | None
    choices: list[Choice]


class MethodsBlock:
    """Writes tables with a row for each origin, one column after another."""

    def __init__(self, sheet: Sheet, book: Book, developments: Mapping[str, Development]) -> None:
        self._sheet, self._book, self._developments = sheet, book, developments
        self._facts = {o: row for own in book.origins.values() for o, row in own.items()}
        self._origins = sorted(self._facts)
        self._choices: list[Choice] = []
        self._top = self._width = 0
        self._headers: dict[str, Term] = {}

    def write(self) -> Totals:
        self._table("Where each origin stands")
        premium = self._column("Earned premium", lambda o: self._facts[o].earned_premium, "money")
        latest, developed = {}, {}
        for measure, own in self._developments.items():
            cells = {origin: cell for origin, (cell, _) in own.latest.items()}
            shares = {origin: own.developed.get(age) for origin, (_, age) in own.latest.items()}
            name = measure.capitalize()
            latest[measure] = self._column(f"{name} losses", cells.get, "money")
            developed[measure] = self._column(
                f"{name} share of ultimate", self._or_stored(shares, measure), "share"
            )
        ladders = {
            measure: {
                o: (amounts[o] / developed[measure][o]).unless_zero(amounts[o]) for o in amounts
            }
            for measure, amounts in latest.items()
        }
        ratios = self._loss_ratios(premium, latest, ladders)
        formulas = {"expected_loss_ratio": {o: ratios[o] * premium[o] for o in self._origins}}
        for measure, amounts in latest.items():
            by_family = self._by_premium(measure, amounts, developed[measure], premium, ratios)
            for family, column in {"chain_ladder": ladders[measure], **by_family}.items():
                formulas[f"{measure}_{family}"] = column

        self._table("Ultimate losses by method")
        ultimates = {}
        for method in (*formulas, *FIXED_METHODS):
            if stored := self._book.origins.get(method):
                fixed = {origin: row.ultimate for origin, row in stored.items()}
                ultimates[method] = self._column(
                    method_name(method), formulas.get(method, fixed).get, "money"
                )
        ultimates["selected"] = self._selected(ultimates)
        paid = self._column("Paid so far", lambda o: _known(latest.get("paid", {}).get(o)), "money")
        has_paid = all(cell.value is not None for cell in paid.values())
        unpaid = {o: ultimates["selected"][o] - paid[o] for o in self._origins} if has_paid else {}
        columns = [*ultimates.values(), paid, self._column("Selected unpaid", unpaid.get, "money")]
        *sums, paid_total, _ = self._total_row(columns)
        return Totals(
            dict(zip(ultimates, sums, strict=True)), paid_total if has_paid else None, self._choices
        )

    def _table(self, heading: str) -> None:
        self._sheet.say(heading, "heading")
        self._top, self._width = self._sheet.row, 0
        self._sheet.sheet.set_row(self._top, 48)
        self._column("Origin", self._book.label, "plain")

    def _column(
        self,
        header: str,
        content: Callable[[date], object],
        kind: str,
        allowed: dict[str, Any] | None = None,
    ) -> _Column:
        """Add a column to the table. With `allowed`, it is for the reviewer to fill."""
        sheet, cells = self._sheet, {}
        sheet.row = self._top
        self._headers[header] = sheet.put(self._width, header, role="header")
        for origin in self._origins:
            sheet.row += 1
            own = content(origin)
            cells[origin] = (
                sheet.ask(self._width, own, kind, allowed)
                if allowed
                else sheet.put(self._width, _known(own), kind)
            )
        sheet.row += 1
        self._width += 1
        return cells

    def _or_stored(
        self, shares: Mapping[date, Term | None], measure: str
    ) -> Callable[[date], object]:
        """Give an age that no step starts at the share that the build interpolated for it."""
        stored = self._book.origins.get(f"{measure}_chain_ladder", {})

        def share(origin: date) -> object:
            factor = stored[origin].cumulative_factor if origin in stored else None
            return shares.get(origin) or (1 / factor if factor else None)

        return share

    def _loss_ratios(
        self, premium: _Column, latest: Mapping[str, _Column], ladders: Mapping[str, _Column]
    ) -> _Column:
        """The expected loss ratio is the chain ladder's for the older half of the origins."""
        usual = None
        for measure, ultimates in ladders.items():  # Incurred losses come last, and so prevail.
            rated = [o for o in self._rated(premium) if latest[measure][o].value is not None]
            older = [o for o in rated[: (len(rated) + 1) // 2] if ultimates[o].value is not None]
            if older:
                usual = total([ultimates[o] for o in older]) / total([premium[o] for o in older])
        computed = self._column("Lossmart's expected loss ratio", lambda _: usual, "share")
        typed = self._column("Your loss ratio", self._given("loss_ratio"), "share", between(0, 10))
        for origin, cell in typed.items():
            applies = Term(f'{{sheet}}{cell.text}<>""', cell.value is not None)
            self._choices.append(
                Choice(selection="loss_ratio", applies=applies, origin=origin, value=cell)
            )
        return self._column("Loss ratio used", lambda o: typed[o].or_else(computed[o]), "share")

    def _rated(self, premium: _Column) -> list[date]:
        return [origin for origin in self._origins if (premium[origin].value or 0) > 0]

    def _given(self, selection: str) -> Callable[[date], object]:
        return lambda origin: self._book.selected.get((selection, None, origin, None))

    def _by_premium(
        self, measure: str, amounts: _Column, developed: _Column, premium: _Column, ratios: _Column
    ) -> dict[str, _Column]:
        rated = [
            o for o in self._rated(premium) if None not in (amounts[o].value, developed[o].value)
        ]
        used_up = total([premium[o] * developed[o] for o in rated])
        whole = total([amounts[o] for o in rated]) / used_up
        cape_cod = self._column(
            f"{measure.capitalize()} Cape Cod loss ratio", lambda _: whole, "share"
        )
        columns: dict[str, _Column] = {"bornhuetter_ferguson": {}, "benktander": {}, "cape_cod": {}}
        for origin, amount in amounts.items():
            to_come = ONE - developed[origin]
            exposed = (premium[origin] * to_come).unless_zero(to_come)
            columns["bornhuetter_ferguson"][origin] = first = amount + ratios[origin] * exposed
            columns["benktander"][origin] = amount + to_come * first
            columns["cape_cod"][origin] = amount + cape_cod[origin] * exposed
        return columns

    def _selected(self, ultimates: Mapping[str, _Column]) -> _Column:
        names = {method_name(method): method for method in ultimates}
        usual = method_name(min(ultimates, key=lambda method: "chain_ladder" not in method))
        headers = cell_range([self._headers[name] for name in names])
        given = self._given("method")
        typed = self._column(
            "Your method",
            lambda origin: given(origin) and method_name(str(given(origin))),
            "plain",
            {"validate": "list", "source": f"={headers.text}"},
        )
        used = self._column(
            "Method used", lambda o: typed[o].or_else(Term(f'"{usual}"', usual)), "plain"
        )
        self._sheet.sheet.set_column(self._width - 2, self._width - 1, 28)
        all_typed = cell_range(list(typed.values()))
        applies = Term(f"COUNTA({{sheet}}{all_typed.text})>0", any(all_typed.value))
        self._choices += [
            Choice(selection="method", applies=applies, origin=o, method=used[o]) for o in used
        ]

        def ultimate(origin: date) -> Term:
            row = cell_range([column[origin] for column in ultimates.values()])
            formula = f"INDEX({row.text},MATCH({used[origin].text},{headers.text},0))"
            return Term(formula, ultimates[names[used[origin].value]][origin].value)

        return self._column("Selected ultimate", ultimate, "money")

    def _total_row(self, columns: list[_Column]) -> list[Term]:
        self._sheet.put(0, "Total", role="total")
        sums = []
        for column in columns:
            cells = list(column.values())
            added = Term(f"SUM({cell_range(cells).text})", total(cells).value)
            sums.append(
                self._sheet.put(
                    xl_cell_to_rowcol(cells[0].text)[1], _known(added), "money", "total"
                )
            )
        self._sheet.row += 1
        return sums


def _known(content: object) -> object:
    """Leave a cell blank where its formula would have no value."""
    return None if isinstance(content, Term) and content.value is None else content
