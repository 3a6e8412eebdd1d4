"""Load an input's files into one typed DuckDB table, in which every row has a status."""

from collections.abc import Sequence

import pyarrow as pa
import pyarrow.compute as pc
from duckdb import DuckDBPyConnection

from lossmart.catalog.columns import Column, Input
from lossmart.intake.batches import RaggedRow, read_ahead
from lossmart.intake.inspection import blaming
from lossmart.intake.labels import SHOWN_CHARACTERS, settle_labels
from lossmart.intake.layout import FileLayout, Source, as_found
from lossmart.intake.quick import converted
from lossmart.intake.reconciling import drop_footnotes, join_files, mark_duplicates, pass_midnight
from lossmart.intake.spellings import alias_key
from lossmart.intake.times import CLOCK, ZONE
from lossmart.intake.values import SQL_TYPES, TOTAL_WORDS, blanks_of, cleaned, convert, plain_value
from lossmart.intake.wide import lengthened, without_repeated_headers

ANOTHER_HEADER = "is part of another header, with other columns or another order"
#: Rows that are rejected for these reasons held no data, so any number of them is allowed.
SAME_HEADER, TOTAL_ROW = "is part of the header, repeated", "is in a row of totals"


def load_rows(
    session: DuckDBPyConnection,
    declared: Input,
    layouts: Sequence[FileLayout],
    schema: str = "temp",
) -> str:
    """Returns the name of a table. `status` is `kept`, `duplicate` or `rejected`.

    A schema on disk compresses the rows, which a temporary table does not.
    """
    table = f"{schema}.{declared.name}_rows"
    load_table(session, declared, layouts, table)
    return table


def create_table(session: DuckDBPyConnection, declared: Input, table: str) -> None:
    """Create the input's table, empty. `status` will be `kept`, `duplicate` or `rejected`."""
    columns = ", ".join(f"{column.name} {SQL_TYPES[column.kind]}" for column in declared.columns)
    kind = "temporary table" if table.startswith("temp.") else "table"
    session.execute(f"""
        create or replace {kind} {table} (
            source_file varchar,
            source_line bigint,
            status varchar,
            rejection struct(column_name varchar, value varchar, reason varchar),
            {columns}
        )
    """)


def load_table(
    session: DuckDBPyConnection, declared: Input, layouts: Sequence[FileLayout], table: str
) -> None:
    """Create the input's table, and load every row of the files into it."""
    declared = as_found(declared, layouts)
    create_table(session, declared, table)
    footnotes = [_load_file(session, table, declared, layout) for layout in layouts]
    for column in declared.columns:
        settle_labels(session, table, column)
    for layout, lines in zip(layouts, footnotes, strict=True):
        drop_footnotes(session, table, layout.file, lines)
        pass_midnight(session, table, layout)
    join_files(session, table, declared, layouts)
    mark_duplicates(session, table, declared)


def _load_file(
    session: DuckDBPyConnection, table: str, declared: Input, layout: FileLayout
) -> list[int]:
    """Returns the lines that may be footnotes."""
    count, lines = layout.dialect.footnotes if layout.dialect else 0, []
    with blaming(layout.file):
        for batch in read_ahead(layout):
            if batch.rows:
                lines += batch.rows["line"][max(0, len(batch.rows) - count) :].to_pylist()
                if rows := _prepared(declared, layout, batch.rows):
                    _insert_rows(session, table, declared, layout, rows)
            if batch.ragged and layout.dialect:
                lines += [row.line for row in batch.ragged]
                _insert_ragged(session, table, layout.file, layout.dialect.width, batch.ragged)
    return sorted(lines, reverse=True)[:count]


def _prepared(declared: Input, layout: FileLayout, rows: pa.Table) -> pa.Table:
    """Each source's cells become `cells_NAME`, and also `value_NAME` if Arrow can convert them."""
    columns = {column.name: column for column in declared.columns}
    if any(source.spread_positions for source in layout.sources):
        rows = lengthened(without_repeated_headers(rows, layout), layout.sources)
    for source in (source for source in layout.sources if rows and source.constant is None):
        name = source.column_name
        given = f"spread_{name}" if source.position is None else f"cell_{source.position}"
        cells = _unaliased(rows[given].combine_chunks(), source)
        rows = rows.append_column(f"cells_{name}", cells)
        if (value := converted(columns[name], source, cells, layout.decimal_mark)) is not None:
            rows = rows.append_column(f"value_{name}", value)
    return rows


def _unaliased(cells: pa.Array, source: Source) -> pa.Array:
    if not source.aliases or source.spread_values:
        return cells
    meanings = source.meanings()
    coded = pc.dictionary_encode(cells.cast(pa.string()))
    meant = [meanings.get(alias_key(cell), cell) for cell in coded.dictionary.to_pylist()]
    return pa.array(meant, pa.string()).take(coded.indices)


def _insert_rows(
    session: DuckDBPyConnection, table: str, declared: Input, layout: FileLayout, rows: pa.Table
) -> None:
    # What a user wrote reaches DuckDB as data or as a parameter, never as SQL. A family member's
    # name is reduced to letters, digits and single `_`, and a time's format is a quoted literal.
    parameters: dict[str, object] = {"file": layout.file}
    columns = {column.name: column for column in declared.columns}
    cells, texts, values, rejections = [], [], [], []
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
            cells.append(f"value_{name} as {name}")
            continue
        cells.append(
            f"{plain_value(column, f'{name}__cell', decimal_mark, source)} as {name}__plain"
        )
        text = _dated(cleaned(f"{name}__cell", blanks_of(column)), source)
        if source.if_blank is not None:
            text, parameters[f"{name}__blank"] = (
                f"coalesce({text}, ${name}__blank)",
                source.if_blank,
            )
        conversion = convert(column, f"{name}__text", decimal_mark, source)
        texts.append(f"if({name}__plain is null, {text}, null) as {name}__text")
        values.append(f"if({name}__text is null, {name}__plain, {conversion.value}) as {name}")
        where = f" || ', in column ' || (place_{name} + 1)" * bool(source.spread_positions)
        rejections.append(_rejection(column, f"({conversion.reason}){where}"))
    judged = "select *, null as rejection from cells"
    if rejections:
        parameters["headers"] = [header.lower() for header in dict.fromkeys(layout.headers)]
        judged = f"""
            with texts as (select *, {", ".join(texts)} from cells),
            typed as (select *, {", ".join(values)} from texts),
            first_faults as (select *, case {" ".join(rejections)} end as fault from typed)
            select *, {_unless_no_data(declared, layout, parameters)} as rejection from first_faults
        """
    places = "".join(f"{name}, " for name in rows.column_names if name.startswith("place_"))
    session.register("batch", rows)
    session.execute(
        f"""
        insert into {table} by name
        with cells as (
            select line as source_line, {places} {", ".join(cells)}{_dates(layout)} from batch
        ),
        judged as ({judged})
        select
            $file as source_file,
            source_line,
            if(rejection is null, 'kept', 'rejected') as status,
            rejection,
            {", ".join(source.column_name for source in layout.sources)}
        from judged
        """,
        parameters,
    )
    session.unregister("batch")


def _dates(layout: FileLayout) -> str:
    forms = (source.time_form for source in layout.sources if source.time_form)
    return "".join(f", cell_{f.date_position}" for f in forms if f.date_position is not None)


def _dated(text: str, source: Source) -> str:
    """A bare time of day, with its date before it."""
    form = source.time_form
    if form is None or (form.date is None and form.date_position is None):
        return text
    date = f"'{form.date}'" if form.date else cleaned(f"cell_{form.date_position}")
    return f"if(regexp_full_match({text}, '{CLOCK}{ZONE}'), concat_ws(' ', {date}, {text}), {text})"


def _unless_no_data(declared: Input, layout: FileLayout, parameters: dict[str, object]) -> str:
    """Joined files repeat their header. If it changes, the rows below it would be misread."""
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
