"""Do the steps that must wait until all of an input's rows are loaded."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyConnection, DuckDBPyRelation
from numpy.typing import NDArray

from lossmart.catalog.columns import Input
from lossmart.intake.layout import FileLayout

_MIDNIGHT_GAP = "interval 5 minutes"
_SORTED_IN_MEMORY = 1 << 24


def drop_footnotes(session: DuckDBPyConnection, table: str, file: str, lines: list[int]) -> None:
    """Delete the last rows that read like remarks, unless they could be read as data."""
    if lines:
        session.execute(
            f"delete from {table} "
            "where source_file = ? and source_line in ? and status = 'rejected'",
            [file, lines],
        )


def roll_over_midnight(session: DuckDBPyConnection, table: str, layout: FileLayout) -> None:
    """Add a day to the times after midnight in a day's file, where its rows are in order."""
    for source in layout.sources:
        if source.time_form and source.time_form.date:
            time = source.column_name
            session.execute(
                f"""
                with steps as (
                    select
                        rowid as place, device_id, source_line,
                        lag({time}) over (partition by device_id order by source_line) - {time}
                            as back
                    from {table} where source_file = $file and status = 'kept'
                ),
                midnights as (
                    select device_id, min(source_line) as first_line from steps
                    where back > {_MIDNIGHT_GAP} group by device_id
                    having count(*) = 1 and min(back) >= interval 1 day - {_MIDNIGHT_GAP}
                )
                update {table} set {time} = {time} + interval 1 day
                where rowid in (
                    select place from steps join midnights using (device_id)
                    where source_line >= first_line
                )
                """,
                {"file": layout.file},
            )


def join_files(
    session: DuckDBPyConnection, table: str, declared: Input, layouts: Sequence[FileLayout]
) -> None:
    """Give a row the columns that its file lacks, from another file's row with the same key."""
    if declared.keys_may_repeat:
        return
    keys = declared.names("key")
    for column in declared.columns:
        name = column.name
        lacking = [layout.file for layout in layouts if not layout.gives(name)]
        if 0 < len(lacking) < len(layouts):
            session.execute(
                f"""
                update {table} as own set {name} = given.{name}
                from (
                    select {", ".join(keys)}, arg_min({name}, rowid) as {name} from {table}
                    where status = 'kept' and source_file not in $lacking group by all
                ) as given
                where status = 'kept' and source_file in $lacking
                    and {" and ".join(f"own.{key} = given.{key}" for key in keys)}
                """,
                {"lacking": lacking},
            )


def mark_duplicates(session: DuckDBPyConnection, table: str, declared: Input) -> None:
    """Give the status `duplicate` to each kept row that repeats an earlier one."""
    # Few rows repeat. Sorting the hashes of the keys finds them, and spares a sort of whole rows.
    suspects = _rows_that_share_a_hash(session, table, ", ".join(declared.names("key")))
    session.register("suspects", pa.table({"place": suspects}))
    session.execute(f"""
        update {table} set status = 'duplicate'
        where rowid in (
            select rowid from {table}
            where status = 'kept' and rowid in (from suspects)
            qualify rowid > min(rowid) over (partition by {", ".join(declared.identity())})
        )
    """)
    session.unregister("suspects")


def _rows_that_share_a_hash(
    session: DuckDBPyConnection, table: str, keys: str
) -> NDArray[np.int64]:
    """Return the `rowid` of every row whose keys repeat, and of a few others."""
    ((first, span),) = session.sql(
        f"select coalesce(min(rowid), 0), coalesce(max(rowid) - min(rowid), 0) from {table}"
    ).fetchall()
    # A row's code is its hash with its place in the last bits, so that one sort carries both.
    bits = span.bit_length()
    high_bits = f"hash({keys}) & {2**64 - 2**bits}::ubigint"
    codes = f"select ({high_bits}) | (rowid - {first})::ubigint as code from {table}"
    if span < _SORTED_IN_MEMORY:
        return np.asarray(first + _places_of_repeats(session.sql(codes), bits))
    # Stored codes can spill to disk. Scanning them for each part is faster than grouping them.
    session.execute(f"create or replace temporary table key_codes as {codes}")
    parts = 1 + span // _SORTED_IN_MEMORY
    edges = [(part * 2 ** (64 - bits) // parts) << bits for part in range(parts + 1)]
    places = []
    for low, high in pairwise(edges):
        part = f"from key_codes where code between {low}::ubigint and {high - 1}::ubigint"
        places.append(_places_of_repeats(session.sql(part), bits))
    session.execute("drop table key_codes")
    return np.asarray(first + np.concatenate(places))


def _places_of_repeats(codes: DuckDBPyRelation, bits: int) -> NDArray[np.int64]:
    ordered = np.asarray(codes.fetchnumpy()["code"])
    ordered.sort()
    pairs = np.flatnonzero((ordered[1:] ^ ordered[:-1]) < 2**bits)
    return np.asarray(ordered[np.union1d(pairs, pairs + 1)] % 2**bits, dtype=np.int64)
