"""Find rows of link ratios that no title announces, by working them out from the amounts above."""

from collections.abc import Sequence
from itertools import groupby, pairwise

from lossmart.intake.triangles.cells import Cell
from lossmart.intake.units import FACTORS

# Ratios are printed to two decimals or more.
_ROUNDING = 0.0051


def leave_out_link_ratios(cells: Sequence[Cell]) -> None:
    """Mark each row of a grid that repeats an origin, with the ratios of that origin's amounts."""
    above: dict[tuple[str | None, ...], list[list[float]]] = {}
    for _, group in groupby(cells, key=lambda cell: (cell.source_line, cell.origin)):
        row = [cell for cell in group if cell.is_used() and cell.amounts and cell.development]
        if not row:
            continue
        figures = [_as_written(cell) for cell in row]
        key = row[0].origin, row[0].keys.get("insurer_id"), row[0].keys.get("line")
        if any(_are_ratios_of(figures, amounts) for amounts in above.get(key, ())):
            for cell in row:
                cell.excluded_by = "link_ratio_row"
        elif len(row) > 1:
            above.setdefault(key, []).append(figures)


def _as_written(cell: Cell) -> float:
    measure = cell.texts[0][0]
    return cell.amounts.get(measure.name, 0) / FACTORS[measure.unit or "dollars"]


def _are_ratios_of(figures: Sequence[float], amounts: Sequence[float]) -> bool:
    ratios = [later / earlier for earlier, later in pairwise(amounts) if earlier]
    return len(ratios) == len(figures) and all(
        abs(figure - ratio) <= _ROUNDING for figure, ratio in zip(figures, ratios, strict=True)
    )
