"""Files with a column a year, whose rows each stand for several."""

import re
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lossmart._reference import squashed
from lossmart.intake._discovery import bare_name
from lossmart.intake._layout import Source
from lossmart.intake._mapping import Field, HeaderMatch
from lossmart.intake._units import without_unit
from lossmart.intake._values import MISSING_NUMBERS

_YEAR = re.compile(r"(?i)(?:\b[FC]?Y ?)?(?<![\d$,])((?:19|20)\d\d)(?:\.0| ?Y\b)?(?!\d)")


def year_fields(match: HeaderMatch, above: Sequence[str]) -> HeaderMatch | None:
    """`match` again, with its headers such as `2014` or `Surplus 2014` taken as one year's."""
    period = match.missing_period()
    if period is None:
        return None
    fields, heading = [], ""
    for position, header in enumerate(match.headers):
        heading = (above[position].strip() if position < len(above) else "") or heading
        if len(years := _YEAR.findall(header)) == 1:
            label = re.sub(r"\(\s*\)", "", _YEAR.sub("", header)).strip(" _-")
            if squashed(without_unit(f" {label}")):
                name = match.column_named(label)
            elif name := match.column_named(heading):
                label = f"{heading} {label}".strip()
            else:
                name = _measure_of_bare_years(match)
            if name:
                fields.append(Field(position, name, label, ((period, years[0]),)))
    if not fields:
        return None
    return HeaderMatch(match.subject, match.headers, fields, "a column a year")


def _measure_of_bare_years(match: HeaderMatch) -> str | None:
    subject = match.subject
    open_measures = [c for c in match.missing() if c.role == "measure"]
    title = squashed(f"{bare_name(subject.path)} {subject.sheet or ''}")
    named = [
        column
        for column in open_measures
        if squashed(subject.config.column(column.name).header or column.name) in title
    ]
    candidates = named or open_measures
    return candidates[0].name if len(candidates) == 1 else None


def lengthened(rows: pa.Table, sources: Sequence[Source]) -> pa.Table:
    """One row for each row and year, or year, state and line, that has a value.

    A spread source's cells become `spread_NAME`, and their columns' numbers `place_NAME`.
    """
    measures = [source for source in sources if source.spread_positions]
    count, columns = len(measures[0].spread_positions), {}
    has_value = np.zeros(count * len(rows), dtype=bool)
    for source in measures:
        parts = [
            pa.nulls(len(rows), pa.string())
            if position is None
            else rows[f"cell_{position}"].cast(pa.string()).combine_chunks()
            for position in source.spread_positions
        ]
        columns[f"spread_{source.column_name}"] = cells = pa.concat_arrays(parts)
        marks = pc.utf8_lower(pc.utf8_trim_whitespace(cells.fill_null("")))
        is_blank = pc.is_in(marks, pa.array(MISSING_NUMBERS)).to_numpy(zero_copy_only=False)
        has_value |= ~is_blank | (source.if_blank is not None)
    # Row by row, so that the first of two duplicates is the earlier line.
    row, part = np.nonzero(has_value.reshape(count, -1).T)
    columns = {name: cells.take(part * len(rows) + row) for name, cells in columns.items()}
    for source in sources:
        if source.spread_values:
            columns[f"spread_{source.column_name}"] = pa.array(source.spread_values).take(part)
        elif source.spread_positions:
            columns[f"place_{source.column_name}"] = pa.array(source.spread_positions).take(part)
    fixed = ["line", *(f"cell_{s.position}" for s in sources if s.position is not None)]
    return pa.table(columns | {name: rows[name].take(row) for name in fixed})
