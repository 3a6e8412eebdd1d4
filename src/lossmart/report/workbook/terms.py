"""A piece of a formula together with its value, so that the arithmetic is written only once.

A workbook stores each formula's value too, for the programs that show it without calculating.
"""

import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Term:
    text: str
    #: It is None where a spreadsheet would have a blank or an error.
    value: Any

    def __add__(self, other: "Term") -> "Term":
        return self._with("+", operator.add, other)

    def __sub__(self, other: "Term") -> "Term":
        return self._with("-", operator.sub, other)

    def __mul__(self, other: "Term") -> "Term":
        return self._with("*", operator.mul, other)

    def __truediv__(self, other: "Term") -> "Term":
        return self._with("/", lambda above, below: above / below if below else None, other)

    def _with(self, sign: str, apply: Callable[[float, float], Any], other: "Term") -> "Term":
        is_known = self.value is not None and other.value is not None
        value = apply(self.value, other.value) if is_known else None
        return Term(f"({self.text}{sign}{other.text})", value)

    def or_else(self, other: "Term") -> "Term":
        """Return this cell if something is typed in it, and else the other term."""
        value = other.value if self.value is None else self.value
        return Term(f'IF({self.text}="",{other.text},{self.text})', value)

    def unless_zero(self, test: "Term") -> "Term":
        """Return this term, or 0 where `test` is 0."""
        return Term(f"IF({test.text}=0,0,{self.text})", 0 if test.value == 0 else self.value)

    def on_sheet(self, quoted_name: str) -> "Term":
        """Return this cell or range as another sheet refers to it."""
        return Term(f"{quoted_name}!{self.text}", self.value)


ONE = Term("1", 1)


def total(terms: Sequence[Term]) -> Term:
    """Add up terms. The sum of none, or of any that is unknown, is unknown."""
    values = [term.value for term in terms]
    is_known = bool(values) and None not in values
    return Term(f"({'+'.join(term.text for term in terms)})", sum(values) if is_known else None)


def cell_range(cells: Sequence[Term]) -> Term:
    """Return the range from the first of some cells to the last, with the values in it."""
    return Term(f"{cells[0].text}:{cells[-1].text}", [cell.value for cell in cells])
