"""Work out whether a file's dates have the day or the month first."""

import re
from collections.abc import Sequence
from dataclasses import replace

import pyarrow as pa
import pyarrow.compute as pc

from lossmart.catalog.columns import Input
from lossmart.errors import LossmartError
from lossmart.intake.layout import FileLayout, Source, TimeForm
from lossmart.intake.plain.choice import starts_of_cells
from lossmart.intake.time_forms import DateOrder, ask_for_order
from lossmart.intake.times import NUMERIC_DATE

_ORDERS = ("day_first", "month_first")


def with_date_forms(
    layout: FileLayout, declared: Input, rows: Sequence[Sequence[str]]
) -> FileLayout:
    """Return the layout with the order of day and month in each of its columns of dates.

    A column that does not show its order takes that of the file's other dates, if they agree.
    """
    names = {column.name for column in declared.columns if column.kind == "date"}
    dated = [source for source in layout.sources if source.column_name in names]
    unordered = [source for source in dated if not _format(source)]
    if not any(_has_numeric_dates(source, rows) for source in unordered):
        return layout
    evidence = _evidence(layout, unordered)
    places = {s: f'{layout.file}, column "{s.description}"' for s in unordered}
    own = {source: evidence[source].order(places[source]) for source in unordered}
    shown = {*own.values(), *map(_format, dated)}.intersection(_ORDERS)
    shared = shown.pop() if len(shown) == 1 else None
    ordered = {}
    for source in unordered:
        order, ambiguous = own[source], evidence[source].ambiguous
        if ambiguous and not (order or shared):
            raise LossmartError(f"{places[source]}: {ask_for_order(ambiguous, layout, source)}")
        if order := order or (shared if ambiguous else None):
            description = f"{source.description}, {order.replace('_', ' ')}"
            form = TimeForm(format=order)
            ordered[source] = replace(source, time_form=form, description=description)
    return replace(layout, sources=tuple(ordered.get(s, s) for s in layout.sources))


def _format(source: Source) -> str | None:
    return source.time_form.format if source.time_form else None


def _outside_rows(source: Source) -> list[str]:
    """Return the dates that come from headers, a file's name or `lossmart.yml`."""
    return [*source.spread_values, source.constant or ""]


def _has_numeric_dates(source: Source, rows: Sequence[Sequence[str]]) -> bool:
    """Tell from the first rows. A column that is blank in all of them may have any form later."""
    cells = {row[position].strip() for position in source.positions() for row in rows}
    filled = [cell for cell in (*cells, *_outside_rows(source)) if re.search(r"\d", cell)]
    return not filled or any(re.match(rf"{NUMERIC_DATE}\b", cell) for cell in filled)


def _evidence(layout: FileLayout, sources: Sequence[Source]) -> dict[Source, DateOrder]:
    """Look through the whole file, since one late date can settle the order."""
    found = {source: DateOrder() for source in sources}
    for source, evidence in found.items():
        evidence.add(_outside_rows(source))
    for position, cells in starts_of_cells(replace(layout, sources=tuple(sources))):
        for source, evidence in found.items():
            if position in source.positions() and not pa.types.is_temporal(cells.type):
                evidence.add_cells(pc.unique(cells).cast(pa.string()))
    return found
