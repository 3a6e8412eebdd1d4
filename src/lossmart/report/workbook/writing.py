"""The whole workbook: a summary, a sheet for each line, and the selections that a build reads."""

import io
import re
from collections.abc import Sequence

from duckdb import DuckDBPyConnection
from xlsxwriter import Workbook

from lossmart.errors import LossmartError
from lossmart.report.findings.reserve_answer import BACKTEST, TOTALS, TRIANGLES, answer_for
from lossmart.report.insurers import examples, find_insurer, insurer_names
from lossmart.report.origins import source_of_table
from lossmart.report.reader import Reader, Row
from lossmart.report.wording import method_name
from lossmart.report.workbook.books import Book, books_of
from lossmart.report.workbook.development import MeasureBlock
from lossmart.report.workbook.methods import FIXED_METHODS, MethodsBlock, Totals
from lossmart.report.workbook.sheets import Sheet
from lossmart.report.workbook.terms import Term

_LONGEST_SHEET_NAME = 31
_SELECTIONS = (
    "selection",
    "insurer_id",
    "line",
    "measure",
    "origin",
    "age_months",
    "value",
    "method",
)


def reserve_workbook(session: DuckDBPyConnection, insurer: str | None) -> bytes:
    """Return the xlsx file for an insurer. None stands for the database's only one."""
    reader = Reader(session, "reserves")
    insurer_id, name = _chosen(reader, insurer)
    books, origin = books_of(reader, insurer_id), source_of_table(reader, "reserve_estimates").label
    settings = Row(
        link_average=reader.setting("link_average"), latest_links=reader.setting("latest_links")
    )
    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as workbook:
        summary, lines = Sheet(workbook, "Summary"), []
        for book, sheet_name in zip(books, _sheet_names(books), strict=True):
            sheet = Sheet(workbook, sheet_name)
            sheet.say(f"{name}: {book.line}, at {book.valuation_date}", "title")
            sheet.say(f"{origin}, in dollars. The yellow cells are yours to change.")
            sheet.sheet.freeze_panes(0, 1)
            lines.append((book, sheet, _line(sheet, book, settings)))
        summary.say(f"{name}: reserves", "title")
        summary.say(f"{origin}, in dollars, not discounted.")
        _recommended(summary, reader, insurer_id)
        for book, sheet, totals in lines:
            _methods(summary, book, sheet, totals)
        _selections(Sheet(workbook, "selections"), lines)
    return file.getvalue()


def _chosen(reader: Reader, given: str | None) -> tuple[str, str]:
    estimated = reader.rows_if_present("select distinct insurer_id from reserves.reserve_estimates")
    if not estimated or not reader.rows_if_present(
        "select count(*) from reserves.reserve_selections"
    ):
        raise LossmartError(
            "The database holds no reserve estimates. Build it from triangles or claims."
        )
    keys, names = {row.insurer_id for row in estimated}, insurer_names(reader)
    if given is None and len(keys) > 1:
        listed = examples(names, [key for key in names if key in keys])
        raise LossmartError(f"A workbook is for one insurer. Give --insurer with one of {listed}.")
    key = min(keys) if given is None else find_insurer(names, given)
    if key not in keys:
        raise LossmartError(f"The insurer {key} has no reserve estimate. audit.skipped says why.")
    return key, names[key]


def _sheet_names(books: Sequence[Book]) -> list[str]:
    """Return names that Excel allows, and that differ from each other in more than case."""
    taken, names = {"summary", "selections", "history"}, []
    for number, book in enumerate(books, 1):
        name = re.sub(r"[^\w ,&()+-]", " ", book.line)[:_LONGEST_SHEET_NAME]
        name = " ".join(name.split())
        while not name or name.casefold() in taken:
            name = f"{number} {name}"[:_LONGEST_SHEET_NAME].strip()
        taken.add(name.casefold())
        names.append(name)
    return names


def _line(sheet: Sheet, book: Book, settings: Row) -> Totals:
    measures = {one: MeasureBlock(sheet, book, one, settings).write() for one in book.cells}
    totals = MethodsBlock(sheet, book, measures).write()
    totals.choices[:0] = [choice for each in measures.values() for choice in each.choices]
    return totals


def _recommended(sheet: Sheet, reader: Reader, insurer_id: str) -> None:
    lines, totals = (
        reader.rows(f"from ({query}) where insurer_id = ?", insurer_id)
        for query in (TRIANGLES, TOTALS)
    )
    if not lines:
        return
    sheet.say("The recommended reserve, which your selections do not move", "heading")
    answer = answer_for(lines, totals, reader.row(BACKTEST))
    sheet.say(answer.result, "usual")
    sheet.say(answer.certainty, "usual")
    sheet.headers(
        ["Line", "Unpaid", "90% range from", "90% range to", "Ultimate", "Booked", "Its percentile"]
    )
    for row in (*lines, *totals):
        role = "usual" if hasattr(row, "line") else "total"
        sheet.put(0, getattr(row, "line", f"All at {row.valuation_date}"), role=role)
        amounts = row.unpaid, row.unpaid_p5, row.unpaid_p95, row.ultimate, row.booked_reserve
        for column, amount in enumerate(amounts, 1):
            sheet.put(column, amount, "money", role)
        sheet.put(6, row.booked_percentile, "decimal", role)
        sheet.put(7, row.reason, role="note")
        sheet.row += 1


def _methods(sheet: Sheet, book: Book, own: Sheet, totals: Totals) -> None:
    """Set each method's live total beside the database's, so that any change shows."""
    sheet.say(f"{book.line}, by method", "heading")
    sheet.headers(["Method", "Unpaid", "Ultimate", "Ultimate as built", "Change"])
    for method, cell in totals.ultimates.items():
        role, ultimate = (
            "total" if method == "selected" else "usual",
            cell.on_sheet(own.quoted_name),
        )
        stored = book.estimates.get(method)
        if ultimate.value is None:
            continue
        sheet.put(0, method_name(method) + " (fixed)" * (method in FIXED_METHODS), role=role)
        sheet.put(
            1, totals.paid and ultimate - totals.paid.on_sheet(own.quoted_name), "money", role
        )
        live = sheet.put(2, ultimate, "money", role)
        built = sheet.put(3, stored and stored.ultimate, "money", role)
        change = live - built
        rounded = (
            None
            if change.value is None
            else Term(f"ROUND({change.text},2)", round(change.value, 2))
        )
        sheet.put(4, rounded, "money", role)
        sheet.put(5, stored and stored.reason, role="note")
        sheet.row += 1


def _selections(sheet: Sheet, lines: Sequence[tuple[Book, Sheet, Totals]]) -> None:
    """Give every choice a row, which stays blank until the choice is made."""
    sheet.headers(_SELECTIONS)
    sheet.sheet.autofilter(0, 0, sum(len(totals.choices) for *_, totals in lines), 0)
    for book, own, totals in lines:
        # A formula's own text is limited in length, so a user's names stand in cells.
        own.say("This triangle's names in the input", "heading")
        names = [
            own.put(at, text).on_sheet(own.quoted_name)
            for at, text in enumerate([book.insurer_id, book.line])
        ]
        for choice in totals.choices:
            condition = choice.applies.text.replace("{sheet}", f"{own.quoted_name}!")
            fixed = choice.selection, choice.measure, choice.origin and choice.origin.isoformat()
            kind, measure, origin = (text and Term(f'"{text}"', text) for text in fixed)
            age = choice.age_months and Term(str(choice.age_months), choice.age_months)
            cells = (
                cell and cell.on_sheet(own.quoted_name) for cell in (choice.value, choice.method)
            )
            for column, term in enumerate([kind, *names, measure, origin, age, *cells]):
                if term:
                    value = term.value if choice.applies.value else None
                    sheet.put(column, Term(f'IF({condition},{term.text},"")', value))
            sheet.row += 1
