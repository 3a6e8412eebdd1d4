"""Load an input's files into one typed DuckDB table, in which every row has a status."""

from collections.abc import Sequence

import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.intake._batches import RaggedRow, read_batches
from lossmart.intake._declarations import Column, Input
from lossmart.intake._inspection import blaming
from lossmart.intake._labels import SHOWN_CHARACTERS, settle_labels
from lossmart.intake._layout import FileLayout, as_found
from lossmart.intake._values import SQL_TYPES, cleaned, convert, plain_value

ANOTHER_HEADER = "is part of another header, with other columns or another order"


def load_rows(session: DuckDBPyConnection, declared: Input, layouts: Sequence[FileLayout]) -> str:
    """Returns the name of a temporary table. `status` is `kept`, `duplicate` or `rejected`."""
    table, declared = f"{declared.name}_rows", as_found(declared, layouts)
    columns = ", ".join(f"{column.name} {SQL_TYPES[column.kind]}" for column in declared.columns)
    session.execute(f"""
        create or replace temporary table {table} (
            source_file varchar,
            source_line bigint,
            status varchar,
            rejection struct(column_name varchar, value varchar, reason varchar),
            {columns}
        )
    """)
    for layout in layouts:
        with blaming(layout.file):
            for batch in read_batches(layout):
                if batch.rows:
                    _insert_rows(session, table, declared, layout, batch.rows)
                if batch.ragged and layout.dialect:
                    _insert_ragged(session, table, layout.file, layout.dialect.width, batch.ragged)
    for column in declared.columns:
        settle_labels(session, table, column)
    _mark_duplicates(session, table, ", ".join(declared.identity()))
    return table


def _mark_duplicates(session: DuckDBPyConnection, table: str, identity: str) -> None:
    # Few rows repeat. Finding them by their hash spares a sort of all the others.
    session.execute(f"""
        update {table} set status = 'duplicate'
        where rowid in (
            select rowid from {table}
            where status = 'kept' and hash({identity}) in (
                select hash({identity}) from {table} group by 1 having count(*) > 1
            )
            qualify rowid > min(rowid) over (partition by {identity})
        )
    """)


def _insert_rows(
    session: DuckDBPyConnection, table: str, declared: Input, layout: FileLayout, rows: pa.Table
) -> None:
    # What a user wrote reaches DuckDB as data or as a parameter, never as SQL. Only the
    # name of a family's member is the user's, and it is reduced to letters, digits and single `_`.
    parameters: dict[str, object] = {"file": layout.file, "headers": list(layout.headers)}
    columns = {column.name: column for column in declared.columns}
    cells, texts, values, rejections = [], [], [], []
    for source in layout.sources:
        name = source.column_name
        if source.constant is None:
            cell = f"cell_{source.position}"
            is_number = pa.types.is_floating(rows[cell].type) or pa.types.is_decimal(
                rows[cell].type
            )
            decimal_mark = "." if is_number else layout.decimal_mark
        else:
            cell, decimal_mark, parameters[name] = f"${name}", ".", source.constant
        conversion = convert(columns[name], f"{name}__text", decimal_mark, source.unit)
        plain = plain_value(columns[name], f"{name}__cell", decimal_mark, source.unit)
        cells.append(f"cast({cell} as varchar) as {name}__cell, {plain} as {name}__plain")
        text = cleaned(f"{name}__cell", columns[name].blanks)
        if source.if_blank is not None:
            text, parameters[f"{name}__blank"] = (
                f"coalesce({text}, ${name}__blank)",
                source.if_blank,
            )
        texts.append(f"if({name}__plain is null, {text}, null) as {name}__text")
        values.append(f"if({name}__text is null, {name}__plain, {conversion.value}) as {name}")
        rejections.append(_rejection(columns[name], conversion.reason))
    session.register("batch", rows)
    session.execute(
        f"""
        insert into {table} by name
        with cells as (select line as source_line, {", ".join(cells)} from batch),
        texts as (select *, {", ".join(texts)} from cells),
        typed as (select *, {", ".join(values)} from texts),
        first_faults as (select *, case {" ".join(rejections)} end as fault from typed),
        judged as (select *, {_unless_another_header(layout)} as rejection from first_faults)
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


def _unless_another_header(layout: FileLayout) -> str:
    """Joined files repeat their header. If it changes, the rows below it would be misread."""
    sources = [source for source in layout.sources if source.position is not None]
    cells = ", ".join(f"lower({cleaned(f'{source.column_name}__cell')})" for source in sources)
    own = ", ".join(f"lower($headers[{(source.position or 0) + 1}])" for source in sources)
    return f"""case
        when fault is null then null
        when len(list_intersect([{cells}], [lower(header) for header in $headers])) >= 2
            and [{cells}] is distinct from [{own}]
            then {{column_name: fault.column_name, value: fault.value, reason: '{ANOTHER_HEADER}'}}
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
