"""Write cells from the top of a sheet down. Text is always written as text, never as a formula."""

from collections.abc import Iterable
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.utility import quote_sheetname, xl_rowcol_to_cell

from lossmart.report.workbook.terms import Term

_NUMBERS = {
    "money": "#,##0;-#,##0",
    "factor": "0.000",
    "share": "0.0%",
    "decimal": "0.0",
    "whole": "0",
    "plain": "General",
}
_ROLES: dict[str, dict[str, Any]] = {
    "usual": {},
    "yours": {
        "bg_color": "#FFF8D6",
        "font_color": "#0000FF",
        "border": 1,
        "border_color": "#D9D2A9",
    },
    "total": {"bold": True, "top": 1},
    "header": {"bold": True, "bottom": 1, "text_wrap": True, "valign": "bottom"},
    "title": {"bold": True, "font_size": 14},
    "heading": {"bold": True, "font_size": 12, "font_color": "#0072B2"},
    "note": {"italic": True, "font_color": "#566070"},
}


class Sheet:
    """A worksheet, and the row that is being written."""

    def __init__(self, book: Workbook, name: str) -> None:
        self.sheet = book.add_worksheet(name)
        self.quoted_name: str = quote_sheetname(name)
        self.row = 0
        self._book = book
        self._formats: dict[tuple[str, str, bool], Any] = {}
        self.sheet.hide_gridlines(2)
        self.sheet.set_landscape()
        self.sheet.fit_to_pages(1, 0)
        self.sheet.set_column(0, 0, 32)
        self.sheet.set_column(1, 400, 18)

    def say(self, text: str, role: str = "note") -> None:
        """Write a line of text. A heading gets an empty row above it."""
        self.row += role == "heading"
        self.put(0, text, role=role)
        self.row += 1

    def headers(self, labels: Iterable[str | int]) -> list[Term]:
        cells = [self.put(column, label, role="header") for column, label in enumerate(labels)]
        self.row += 1
        return cells

    def put(self, column: int, content: Any, kind: str = "plain", role: str = "usual") -> Term:
        """Write a number, a text, a term or nothing in the current row, and return that cell."""
        place = self.row, column
        style = self._format(kind, role, column > 0 and (role == "header" or kind != "plain"))
        value = content.value if isinstance(content, Term) else content
        if isinstance(content, Term):
            # An empty value would mark the formula as never calculated.
            self.sheet.write_formula(*place, content.text, style, " " if value is None else value)
        elif isinstance(content, str):
            self.sheet.write_string(*place, content, style)
        elif content is None:
            self.sheet.write_blank(*place, None, style)
        else:
            self.sheet.write_number(*place, content, style)
        return Term(xl_rowcol_to_cell(*place), value)

    def ask(self, column: int, given: Any, kind: str, allowed: dict[str, Any]) -> Term:
        """Write a cell for the reviewer to fill, which takes only what `allowed` describes."""
        self.sheet.data_validation(self.row, column, self.row, column, allowed)
        return self.put(column, given, kind, "yours")

    def _format(self, kind: str, role: str, is_right: bool) -> Any:
        if (key := (kind, role, is_right)) not in self._formats:
            options = {"num_format": _NUMBERS[kind], "align": "right" if is_right else "left"}
            self._formats[key] = self._book.add_format(options | _ROLES[role])
        return self._formats[key]


def between(low: float, high: float) -> dict[str, Any]:
    """Describe the numbers that a cell takes."""
    return {"validate": "decimal", "criteria": "between", "minimum": low, "maximum": high}
