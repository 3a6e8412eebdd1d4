"""Load an input's files into one typed DuckDB table, in which every row has a status."""

from collections.abc import Sequence

import pyarrow as pa
import pyarrow.compute as pc
from duckdb import ConstantExpression, DuckDBPyConnection, DuckDBPyRelation, StarExpression

from lossmart.catalog.columns import Column, Input
from lossmart.catalog.spellings import alias_key
from lossmart.intake.arrow_values import convert_in_arrow
from lossmart.intake.batches import (
    RaggedRow,
    cells_as_text,
    read_ahead,
    read_batches,
    rough_row_count,
)
from lossmart.intake.dates import date_alone
from lossmart.intake.inspection import naming_the_file
from lossmart.intake.labels import SHOWN_CHARACTERS, standardize_labels
from lossmart.intake.layout import FileLayout, Source, with_found_columns
from lossmart.intake.plain.choice import is_large, typed_batches
from lossmart.intake.reconciling import (
    drop_footnotes,
    join_files,
    mark_duplicates,
    roll_over_midnight,
)
from lossmart.intake.stored_cells import as_meant
from lossmart.intake.times import CLOCK, MIDNIGHT, ZONE
from lossmart.intake.transactions import lent, one_transaction
from lossmart.intake.values import (
    SQL_TYPES,
    TOTAL_WORDS,
    blanks_of,
    cleaned,
    convert,
    in_mph,
    plain_value,
)
from lossmart.intake.wide import unpivot, without_repeated_headers
from lossmart.numerics.progress import Progress

ANOTHER_HEADER = "is part of another header, with other columns or another order"
#: Rows that are rejected for these reasons held no data, so any number of them is allowed.
SAME_HEADER, TOTAL_ROW = "is part of the header, repeated", "is in a row of totals"
_NO_FAULT = "when false then {column_name: '', value: '', reason: ''}"


def create_table(session: DuckDBPyConnection, declared: Input, table: str) -> None:
    """Create the input's table, empty. `status` will be `kept`, `duplicate` or `rejected`."""
    stored = (*declared.columns, *declared.derived)
    columns = ", ".join(f"{column.name} {SQL_TYPES[column.kind]}" for column in stored)
    columns += "".join(f", {c.name}_is_date boolean" for c in declared.columns if c.may_be_date)
    session.execute(f"""
        create or replace table {table} (
            source_file varchar,
            source_line bigint,
            status varchar,
            rejection struct(column_name varchar, value varchar, reason varchar),
            unreadable_cells struct(column_name varchar, value varchar, reason varchar)[],
            {columns}
        )
    """)


def load_table(
    session: DuckDBPyConnection, declared: Input, layouts: Sequence[FileLayout], table: str
) -> dict[str, str]:
    """Create the input's table, and load every row of the files. Return notes by file."""
    declared = with_found_columns(declared, layouts)
    create_table(session, declared, table)
    uses_kernel = is_large(layouts)
    # A commit after each batch sets off checkpoints, which compress the same rows again and again.
    with one_transaction(session), Progress(sum(map(rough_row_count, layouts))) as progress:
        footnotes = [
            _load_file(session, table, declared, one, uses_kernel, progress) for one in layouts
        ]
    # Arrow would keep the batches' memory, which DuckDB cannot use.
    pa.default_memory_pool().release_unused()
    notes = standardize_labels(session, table, declared)
    for layout, lines in zip(layouts, footnotes, strict=True):
        drop_footnotes(session, table, layout.file, lines)
        roll_over_midnight(session, table, layout)
    join_files(session, table, declared, layouts)
    if not declared.rows_may_repeat:
        mark_duplicates(session, table, declared)
    return notes


def loaded_rows(
    session: DuckDBPyConnection, table: str, layouts: Sequence[FileLayout]
) -> DuckDBPyRelation:
    """Return the table's rows, to be grouped by file. With one file, that then costs nothing."""
    rows = session.sql(f"from {table}")
    if len(layouts) != 1:
        return rows
    file = ConstantExpression(layouts[0].file).alias("source_file")
    return rows.select(StarExpression(exclude=["source_file"]), file)


def _load_file(
    session: DuckDBPyConnection,
    table: str,
    declared: Input,
    layout: FileLayout,
    uses_kernel: bool,
    progress: Progress,
) -> list[int]:
    """Insert the file's rows, and return the lines that may be footnotes."""
    count = layout.dialect.footnotes if layout.dialect else 0
    lines = []
    with naming_the_file(layout.file):
        batches = typed_batches(declared, layout) if uses_kernel else read_batches(layout)
        for batch in read_ahead(batches):
            if batch.rows:
                lines += batch.rows["line"][max(0, len(batch.rows) - count) :].to_pylist()
                rows = batch.rows
                progress.advance(len(rows))
                if rows := rows if batch.is_plain else _prepare_batch(declared, layout, rows):
                    _insert_rows(session, table, declared, layout, rows)
            if batch.ragged and layout.dialect:
                lines += [row.line for row in batch.ragged]
                _insert_ragged(session, table, layout.file, layout.dialect.width, batch.ragged)
    return sorted(lines, reverse=True)[:count]


def _prepare_batch(declared: Input, layout: FileLayout, rows: pa.Table) -> pa.Table:
    """Name each source's cells `cells_NAME`, and add `value_NAME` if Arrow can convert them."""
    columns = {column.name: column for column in declared.columns}
    if any(source.spread_positions for source in layout.sources):
        rows = unpivot(without_repeated_headers(rows, layout), layout)
    for position in layout.date_positions():
        dates = rows[f"cell_{position}"]
        if getattr(dates.type, "tz", None):
            index = rows.column_names.index(f"cell_{position}")
            rows = rows.set_column(index, f"cell_{position}", pc.local_timestamp(dates))
    for source in layout.sources:
        if not rows or source.constant is not None:
            continue
        name = source.column_name
        given = f"spread_{name}" if source.position is None else f"cell_{source.position}"
        cells = _apply_aliases(as_meant(columns[name], rows[given]), source, layout.decimal_mark)
        if columns[name].kind == "date" and getattr(cells.type, "tz", None):
            # The date is that of the column's own zone, and not that of this machine.
            cells = pc.local_timestamp(cells)
        rows = rows.append_column(f"cells_{name}", cells)
        if (
            value := convert_in_arrow(columns[name], source, cells, layout.decimal_mark)
        ) is not None:
            rows = rows.append_column(f"value_{name}", value)
    return rows


def _apply_aliases(cells: pa.ChunkedArray, source: Source, decimal_mark: str | None) -> pa.Array:
    if not source.aliases or source.spread_values:
        return cells.combine_chunks()
    meanings = source.meanings()
    coded = pc.dictionary_encode(cells_as_text(cells, decimal_mark))
    meant = [meanings.get(alias_key(cell), cell) for cell in coded.dictionary.to_pylist()]
    return pa.array(meant, pa.string()).take(coded.indices)


def _insert_rows(
    session: DuckDBPyConnection, table: str, declared: Input, layout: FileLayout, rows: pa.Table
) -> None:
    """Convert a batch in SQL, and insert each row as kept or rejected.

    For a column NAME, `NAME__cell` is the cell as text, `NAME__plain` is its value if it has the
    commonest form, and `NAME__text` is the cleaned text that otherwise needs converting.
    """
    # What a user wrote reaches DuckDB as data or as a parameter, never as SQL. A family member's
    # name is reduced to letters, digits and single `_`, and a time's format is a quoted literal.
    parameters: dict[str, object] = {"file": layout.file}
    columns = {column.name: column for column in declared.columns}
    cells, texts, values, flags = [], [], [], []
    rejections: list[str] = []
    losses: list[str] = []
    for source in layout.sources:
        name, column = source.column_name, columns[source.column_name]
        decimal_mark: str | None = layout.decimal_mark
        if source.constant is None:
            cell, stored = f"cells_{name}", rows[f"cells_{name}"].type
            if pa.types.is_floating(stored) or pa.types.is_decimal(stored):
                decimal_mark = "."
        else:
            parameters[name] = source.meanings().get(alias_key(source.constant), source.constant)
            cell, decimal_mark = f"${name}", "."
        cells.append(f"cast({cell} as varchar) as {name}__cell")
        if f"value_{name}" in rows.column_names:
            flags += [f"false as {name}_is_date"] if column.may_be_date else []
            value = in_mph(f"value_{name}", source) if column.kind == "speed" else f"value_{name}"
            cells.append(f"{value} as {name}")
            continue
        plain = plain_value(column, f"{name}__cell", decimal_mark, source)
        cells.append(f"{plain} as {name}__plain")
        text = _dated(cleaned(f"{name}__cell", blanks_of(column)), column, source)
        if source.if_blank is not None:
            text = f"coalesce({text}, ${name}__blank)"
            parameters[f"{name}__blank"] = source.if_blank
        conversion = convert(column, f"{name}__text", decimal_mark, source)
        texts.append(f"if({name}__plain is null, {text}, null) as {name}__text")
        values.append(f"if({name}__text is null, {name}__plain, {conversion.value}) as {name}")
        reason = f"({conversion.reason})"
        if source.spread_positions:
            reason += f" || ', in column ' || (place_{name} + 1)"
        (losses if column.is_dispensable else rejections).append(_rejection(column, reason))
        if column.may_be_date:
            is_date = f"{date_alone(f'{name}__text', source.time_form)} is not null"
            flags.append(f"{is_date} as {name}_is_date")
    checked = "select *, null as rejection from cells"
    if texts:
        first_fault = f"case {' '.join(rejections) or _NO_FAULT} end"
        parameters["headers"] = [header.lower() for header in dict.fromkeys(layout.headers)]
        checked = f"""
            with texts as (select *, {", ".join(texts)} from cells),
            typed as (select *, {", ".join(values)} from texts),
            first_faults as (select *, {first_fault} as fault from typed)
            select *, {_rejected_as(declared, layout, parameters)} as rejection from first_faults
        """
    cells += [name for name in rows.column_names if name.startswith("place_")]
    cells += [f"cell_{position}" for position in layout.date_positions()]
    with lent(session, "batch", rows):
        session.execute(
            f"""
            insert into {table} by name
            with cells as (select line as source_line, {", ".join(cells)} from batch),
            checked as ({checked})
            select
                $file as source_file,
                source_line,
                if(rejection is null, 'kept', 'rejected') as status,
                rejection,
                {_unreadable_cells(losses)} as unreadable_cells,
                {", ".join([*(source.column_name for source in layout.sources), *flags])}
            from checked
            """,
            parameters,
        )


def _unreadable_cells(branches: Sequence[str]) -> str:
    """Return SQL for the list of a row's cells that count as missing, or NULL if it has none."""
    if not branches:
        return "null"
    faults = ", ".join(f"case {branch} end" for branch in branches)
    found = f"list_filter([{faults}], lambda fault_of_cell: fault_of_cell is not null)"
    return f"case when (case {' '.join(branches)} end) is not null then {found} end"


def _dated(text: str, column: Column, source: Source) -> str:
    """Return SQL that puts its date before a bare time of day."""
    form = source.time_form
    if form is None or (form.date is None and form.date_position is None):
        return text
    date = f"'{form.date}'" if form.date else cleaned(f"cell_{form.date_position}")
    date = f"regexp_replace({date}, '{MIDNIGHT}$', '')"
    is_bare = f"regexp_full_match({text}, '{CLOCK}{ZONE}')"
    dated = f"if({is_bare}, concat_ws(' ', {date}, {text}), {text})"
    return f"coalesce({dated}, {date})" if column.may_be_date and not form.date else dated


def _rejected_as(declared: Input, layout: FileLayout, parameters: dict[str, object]) -> str:
    """Return SQL that tells a repeated header, another header or a total from a bad value."""
    sources = [source for source in layout.sources if source.position is not None]
    cells = ", ".join(f"lower({cleaned(f'{source.column_name}__cell')})" for source in sources)
    keys = [f"{s.column_name}__cell" for s in sources if s.column_name in declared.names("key")]
    parameters["own"] = [layout.headers[source.position or 0].lower() for source in sources]

    def because(reason: str) -> str:
        return f"{{column_name: fault.column_name, value: fault.value, reason: '{reason}'}}"

    return f"""case
        when fault is null then null
        when [{cells}]::varchar[] = $own::varchar[] then {because(SAME_HEADER)}
        when len(list_intersect([{cells}]::varchar[], $headers)) >= 2 then {because(ANOTHER_HEADER)}
        when regexp_full_match(trim(concat('', {", ".join([*keys, "''"])})), '{TOTAL_WORDS}')
            then {because(TOTAL_ROW)}
        else fault
    end"""


def _rejection(column: Column, reason: str) -> str:
    """Return the branches of CASE that reject a row because of this column."""

    def rejected(when: str, why: str) -> str:
        value = f"left(coalesce({column.name}__cell, ''), {SHOWN_CHARACTERS})"
        return f"when {when} then {{column_name: '{column.name}', value: {value}, reason: {why}}}"

    unreadable = rejected(f"{column.name} is null and {column.name}__text is not null", reason)
    if column.role != "key":
        return unreadable
    blank = rejected(f"{column.name} is null", "'is a missing value, but every row needs one'")
    return f"{unreadable} {blank}"


def _insert_ragged(
    session: DuckDBPyConnection, table: str, file: str, width: int, rows: Sequence[RaggedRow]
) -> None:
    ragged = {
        "source_line": [row.line for row in rows],
        "value": [row.text[:SHOWN_CHARACTERS] for row in rows],
        "reason": [
            f"has {row.cells} {'value' if row.cells == 1 else 'values'} where {width} are expected"
            for row in rows
        ],
    }
    session.register("ragged", pa.table(ragged))
    session.execute(
        f"""
        insert into {table} (source_file, source_line, status, rejection)
        select $file, source_line, 'rejected', {{column_name: null, value: value, reason: reason}}
        from ragged
        """,
        {"file": file},
    )
    session.unregister("ragged")
