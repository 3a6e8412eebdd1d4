"""Bring the cells of all blocks together. An amount that two of them give must agree."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from lossmart.catalog.columns import Basis
from lossmart.catalog.inputs.triangles import DEVELOPING, TRIANGLES
from lossmart.errors import LossmartError
from lossmart.intake.limits import YEAR_SPAN
from lossmart.intake.triangles.basis import Book
from lossmart.intake.triangles.cells import Cell
from lossmart.intake.triangles.labels import day_before, first_day
from lossmart.intake.triangles.measures import UNDER_COLUMNS, Measure
from lossmart.intake.triangles.plans import Plan
from lossmart.intake.triangles.titles import Found


@dataclass
class ReadBlock:
    """A block's plan and cells, and how its valuations were understood."""

    plan: Plan
    cells: list[Cell]
    readings: list[str] = field(default_factory=list)

    def used(self) -> list[Cell]:
        """Return the cells that are neither unreadable nor left out."""
        return [cell for cell in self.cells if cell.is_used()]

    def develops(self) -> bool:
        """Return whether it holds more than premiums and exposures."""
        return any(measure.name in DEVELOPING for measure in self.plan.measures())


def name_the_unnamed(blocks: Sequence[ReadBlock]) -> None:
    """Give an insurer and a line to the blocks that have none."""
    for column in TRIANGLES.columns:
        if column.default is None:
            continue
        name = column.name
        names = {c.keys[name] for b in blocks if b.develops() for c in b.used() if name in c.keys}
        for block in blocks:
            if name in block.plan.positions or name in block.plan.constants or not block.used():
                continue
            # Premiums can belong only to the losses, but other losses may be another book's.
            if len(names) > 1 or (names and block.develops()):
                raise LossmartError(
                    f'{block.plan.place}: nothing names its {name}, but "{min(names)}" is named '
                    f"elsewhere. Name it too, in a column or a title, or give all one with "
                    f'"{name}: {{value: {min(names)}}}" {UNDER_COLUMNS}.'
                )
            found = Found(min(names), "the triangle") if names else Found(column.default, "")
            block.plan.constants[name] = found
            for cell in block.cells:
                cell.keys[name] = found.value


def join_cells(blocks: Sequence[ReadBlock]) -> dict[str, dict[Book, Basis]]:
    """Keep each amount once, and return the basis that is stated of each measure and book."""
    seen: dict[tuple[Book, int | None, int | None, str], tuple[Plan, Cell, Basis | None]] = {}
    bases: dict[tuple[str, Book], tuple[Basis | None, Plan]] = {}
    lengths: dict[Book, tuple[int | None, Plan]] = {}
    # Increments come last, so that they give way to the same cells' sums.
    for block in sorted(blocks, key=_has_increments):
        plan = block.plan
        for cell in block.used():
            book = cell.keys["insurer_id"], cell.keys["line"]
            if lengths.setdefault(book, (cell.months, plan))[0] != cell.months:
                raise _unlike_periods(plan, cell, *lengths[book])
            repeated = []
            for measure, _ in cell.texts:
                name, basis = measure.name, measure.basis
                if name not in cell.amounts:
                    continue
                key = book, cell.start, cell.valuation, name
                earlier = seen.setdefault(key, (plan, cell, basis))
                if earlier[1] is not cell:
                    repeated.append(name)
                    if (basis == "incremental") == (earlier[2] == "incremental"):
                        _refuse_difference(name, (earlier[0], earlier[1]), (plan, cell))
                elif name in DEVELOPING:
                    other, other_plan = bases.setdefault((name, book), (basis, plan))
                    if (other == "incremental") != (basis == "incremental"):
                        raise LossmartError(
                            f"{other_plan.place} and {plan.place} give {name} of {book[1]}, one "
                            "as increments and one not. Give all of it one way."
                        )
            cell.is_duplicate = bool(repeated) and set(repeated) == set(cell.amounts)
            if not cell.is_duplicate:
                cell.amounts = {n: v for n, v in cell.amounts.items() if n not in repeated}
    given = {name for name, _ in bases}
    return {
        name: {book: said for (n, book), (said, _) in bases.items() if n == name and said}
        for name in DEVELOPING
        if name in given
    }


def refuse_unlike_names(blocks: Sequence[ReadBlock]) -> None:
    """Raise an error if the titles of one line's triangles show that they do not go together."""
    named: dict[str, list[tuple[Measure, Plan]]] = {}
    for block in blocks:
        for line in {cell.keys["line"] for cell in block.used()}:
            own = [(m, block.plan) for m in block.plan.measures() if m.name in DEVELOPING]
            named.setdefault(line, []).extend(own)
    for measures in named.values():
        net, gross, losses = (
            next((plan for measure, plan in measures if word in measure.words), None)
            for word in ("net", "gross", "losses")
        )
        if net and gross:
            raise LossmartError(
                f"{net.place} is net, and {gross.place} is gross. Keep the triangles of one kind."
            )
        for measure, plan in measures:
            says_claims = {"reported", "claims"} <= measure.words and "losses" not in measure.words
            if losses and says_claims and measure.name == "incurred_loss":
                raise LossmartError(
                    f"{plan.place}: are reported claims money or a count? In {measure.source}, "
                    'call them "Reported losses" or "Reported claim counts".'
                )


def refuse_long_span(blocks: Sequence[ReadBlock]) -> None:
    """Raise an error if the dates lie further apart than any real triangle's."""
    dated = [
        (month, block.plan, cell)
        for block in blocks
        for cell in block.used()
        for month in (cell.start, cell.valuation and cell.valuation - 1)
        if month
    ]
    ends = [extreme(dated, key=lambda entry: entry[0]) for extreme in (min, max) if dated]
    if ends and ends[1][0] - ends[0][0] > 12 * YEAR_SPAN:
        first, last = (f"{p.grid.place(c.source_line)} has {m // 12}" for m, p, c in ends)
        raise LossmartError(
            f"{first}, and {last}. The limit is a span of {YEAR_SPAN} years. Is one mistyped?"
        )


def _has_increments(block: ReadBlock) -> bool:
    return any(measure.basis == "incremental" for measure in block.plan.measures())


def _unlike_periods(plan: Plan, cell: Cell, months: int | None, other: Plan) -> LossmartError:
    return LossmartError(
        f"{other.place} gives {cell.keys['line']} in origin periods of {months} months, and "
        f"{plan.place} in periods of {cell.months}. Keep one, or name them as two lines."
    )


def _refuse_difference(name: str, first: tuple[Plan, Cell], second: tuple[Plan, Cell]) -> None:
    (first_plan, one), (plan, other) = first, second
    # One amount in two units can differ in its last binary digit.
    if math.isclose(one.amounts[name], other.amounts[name], rel_tol=1e-12):
        return
    advice = "Keep one version, or give each triangle a title that names its measure and line."
    if column := _telling_column(first, second):
        advice = f'If "{column}" tells triangles apart, write "line: {column}" {UNDER_COLUMNS}.'
    elif first_plan.grid is not plan.grid:
        kind = "sheet" if first_plan.grid.context.path == plan.grid.context.path else "file"
        advice = (
            f'Keep one version. If each {kind} is a line, write "line: {{from_path: {kind}}}" '
            f"{UNDER_COLUMNS}."
        )
    when = f" at {day_before(other.valuation)}" if other.valuation else ""
    raise LossmartError(
        f"{first_plan.grid.place(one.source_line)} and {plan.grid.place(other.source_line)} both "
        f"report {other.keys['line']} from {first_day(other.start or 0)}{when}, but {name} is "
        f"{one.amounts[name]:,.15g} in the first and {other.amounts[name]:,.15g} in the second. "
        f"{advice}"
    )


def _telling_column(first: tuple[Plan, Cell], second: tuple[Plan, Cell]) -> str | None:
    """Return the header of a column of words that is not read, and in which two rows differ."""
    plan, block = second[0], second[0].block
    rows = [r for r in block.rows if r.first_line in (first[1].source_line, second[1].source_line)]
    for position, header in enumerate(block.header.cells):
        texts = {block.cell(row, position) for row in rows}
        has_words = any(character.isalpha() for character in "".join(texts))
        if first[0] is plan and header in plan.spare and len(texts) > 1 and has_words:
            return header
    return None
