"""Sum increments along each origin period. A period that is not listed added nothing."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from lossmart.errors import LossmartError
from lossmart.intake.limits import TRIANGLE_CELLS


@dataclass(frozen=True, slots=True)
class Increment:
    """One amount of one measure. `row` is its place in the table, or None if it has none."""

    row: int | None
    file: str
    insurer_id: str
    line: str
    #: These count months, as `labels` does.
    start: int
    months: int
    valuation: int
    amount: float | None


@dataclass
class Sums:
    """The cumulative cells, and pairs of a file and a note about them."""

    cells: list[Increment] = field(default_factory=list)
    notes: list[tuple[str, str]] = field(default_factory=list)


def accumulate(increments: Sequence[Increment]) -> Sums:
    """Return each cell with its origin's sum so far, and a cell for each quiet period."""
    books: dict[tuple[str, str], dict[int, dict[int, Increment]]] = defaultdict(dict)
    for cell in increments:
        origin = books[cell.insurer_id, cell.line].setdefault(cell.start, {})
        if cell.amount is not None or cell.valuation not in origin:
            origin[cell.valuation] = cell
    sums = Sums()
    for origins in books.values():
        _accumulate_book(origins, sums)
    return sums


def _accumulate_book(origins: dict[int, dict[int, Increment]], sums: Sums) -> None:
    known = [c for cells in origins.values() for c in cells.values() if c.amount is not None]
    if not known:
        return
    file = known[0].file
    first, last = min(cell.valuation for cell in known), max(cell.valuation for cell in known)
    gaps = [(b - a, b) for cells in origins.values() for a, b in pairwise(sorted(cells))]
    # The last diagonal may be short.
    step = math.gcd(*(gap for gap, end in gaps if end < last)) or math.gcd(*(g for g, _ in gaps))
    step = math.gcd(step, 12)
    oldest = [max(cells) - start for start, cells in origins.items()]
    # A triangle that stops at some age says nothing of later ones.
    last_age = max(oldest) if oldest.count(max(oldest)) > 1 else math.inf
    sums.notes.append((file, "was given as increments, and is summed."))
    for start, cells in origins.items():
        sample = cells[min(cells)]
        if start + sample.months <= first - step:
            sums.cells += [replace(cell, amount=None) for cell in cells.values()]
            note = "is unknown for the origins whose first increments are older than the data."
            sums.notes.append((file, note))
            continue
        grid = {*range(sample.valuation, start, -step), *range(sample.valuation, last, step), last}
        grid = {valuation for valuation in grid if 0 < valuation - start <= last_age}
        total = 0.0
        for valuation in sorted(grid | {valuation for valuation in cells if valuation <= last}):
            cell = cells.get(valuation) or replace(
                sample, row=None, valuation=valuation, amount=None
            )
            if cell.amount is None:
                sums.notes.append((file, "did not move where an increment is blank or not listed."))
            total += cell.amount or 0
            sums.cells.append(replace(cell, amount=total))
        if len(sums.cells) > TRIANGLE_CELLS:
            raise LossmartError(
                f"{file}: its increments make triangles of more than the limit of "
                f"{TRIANGLE_CELLS:,} cells. Is a date mistyped?"
            )
