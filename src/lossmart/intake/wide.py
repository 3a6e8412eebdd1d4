"""Read files with a column a year, whose rows each stand for several."""

import re
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lossmart.catalog.columns import plain_name, squashed
from lossmart.catalog.spellings import alias_key
from lossmart.errors import LossmartError
from lossmart.intake.batches import cells_as_text
from lossmart.intake.capital_iq import EXPORT_LAYOUT
from lossmart.intake.discovery import bare_name
from lossmart.intake.layout import FileLayout
from lossmart.intake.mapping import HeaderMatch, WideColumn
from lossmart.intake.units import is_only_unit, without_unit
from lossmart.intake.values import MISSING_NUMBERS

_YEAR = re.compile(r"(?i)(?:\b[FC]?Y ?)?(?<![\d$,])((?:19|20)\d\d)(?:\.0| ?Y\b)?(?!\d)")
# What a date at the year's end has beside its year.
_YEAR_END = re.compile(
    r"(?<!\d)(?:12[-/.]31|31[-/.]12)[-/.](?=\d{4})|(?<=\d{4})-12-31(?: 00:00:00)?"
)
_MARKS = re.compile(r"(?i)\((?:\s*|\w|restated)\)|^A$")
_ONLY_YEARS = re.compile(r"(?:calendar|statement|report|development|accident)?(?:years?)?")


def year_fields(match: HeaderMatch, above: Sequence[str]) -> HeaderMatch | None:
    """Match again, taking each header such as `2014` or `Surplus 2014` as one year's column."""
    period = match.missing_period()
    if period is None:
        return None
    fields: list[WideColumn] = []
    left_out, heading = [], ""
    for position, header in enumerate(match.headers):
        text = above[position].strip() if position < len(above) else ""
        if len(years := _YEAR.findall(header)) != 1:
            continue
        heading = text or heading
        label = _MARKS.sub("", _YEAR.sub("", _YEAR_END.sub("", header))).strip(" _-")
        if is_only_unit(label):
            label = f"{heading} {label}".strip()
        is_bare = _ONLY_YEARS.fullmatch(squashed(without_unit(f" {label}")))
        name = _measure_of_bare_years(match) if is_bare else match.column_named(label)
        if name:
            fields.append(WideColumn(position, name, label, ((period, years[0]),)))
        else:
            left_out.append(f'"{heading} {header}"'.replace('" ', '"'))
    if not fields:
        return None
    notes = []
    if left_out:
        more = f" and {len(left_out) - 5:,} more" if len(left_out) > 5 else ""
        notes.append(f"Left out, as of no known measure: {', '.join(left_out[:5])}{more}.")
    return HeaderMatch(match.context, match.headers, fields, "a column a year", notes=notes)


def _measure_of_bare_years(match: HeaderMatch) -> str | None:
    context = match.context
    open_measures = [c for c in match.missing() if c.role == "measure"]
    title = "_" + plain_name(f"{bare_name(context.path)} {context.sheet or ''}")
    named = [
        column
        for column in open_measures
        if f"_{plain_name(context.config.column(column.name).header or column.name)}" in title
    ]
    candidates = named or open_measures
    return candidates[0].name if len(candidates) == 1 else None


def without_repeated_headers(rows: pa.Table, layout: FileLayout) -> pa.Table:
    """Drop repeats of the header. Years pass for amounts, so the usual test would miss them."""
    position = next((s.position for s in layout.sources if s.position is not None), None)
    if position is None or layout.dialect is None:
        return rows
    cells = pc.utf8_lower(pc.utf8_trim_whitespace(rows[f"cell_{position}"]))
    is_header = pc.equal(cells, layout.headers[position].lower())
    positions = layout.positions()
    for row in rows.filter(is_header).to_pylist():
        is_same = [alias_key(row[f"cell_{i}"]) == layout.headers[i].lower() for i in positions]
        if layout.known_layout == EXPORT_LAYOUT or not all(is_same):
            raise LossmartError(
                f"{layout.file}, line {row['line']:,}: another header starts here. Save each part "
                "as a file of its own."
            )
    return rows.filter(pc.invert(is_header))


def unpivot(rows: pa.Table, layout: FileLayout) -> pa.Table:
    """Make one row for each row and year, or year, state and line, that has a value.

    A spread source's cells become `spread_NAME`, and their columns' numbers `place_NAME`.
    """
    sources = layout.sources
    measures = [source for source in sources if source.spread_positions]
    count, columns = len(measures[0].spread_positions), {}
    has_value = np.zeros(count * len(rows), dtype=bool)
    for source in measures:
        slices = [
            pa.nulls(len(rows), pa.string())
            if position is None
            else cells_as_text(rows[f"cell_{position}"], layout.decimal_mark)
            for position in source.spread_positions
        ]
        cells = pa.concat_arrays(slices)
        columns[f"spread_{source.column_name}"] = cells
        marks = pc.utf8_lower(pc.utf8_trim_whitespace(cells.fill_null("")))
        is_blank = pc.is_in(marks, pa.array(MISSING_NUMBERS)).to_numpy(zero_copy_only=False)
        has_value |= ~is_blank | (source.if_blank is not None)
    # Row by row, so that the first of two duplicates is the earlier line.
    row, field = np.nonzero(has_value.reshape(count, -1).T)
    columns = {name: cells.take(field * len(rows) + row) for name, cells in columns.items()}
    for source in sources:
        if source.spread_values:
            columns[f"spread_{source.column_name}"] = pa.array(source.spread_values).take(field)
        elif source.spread_positions:
            columns[f"place_{source.column_name}"] = pa.array(source.spread_positions).take(field)
    fixed = ["line", *(f"cell_{s.position}" for s in sources if s.position is not None)]
    return pa.table(columns | {name: rows[name].take(row) for name in fixed})
