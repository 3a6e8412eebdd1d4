"""Do the steps that must wait until all of an input's rows are loaded."""

from collections.abc import Sequence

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
    keys, identity = ", ".join(declared.names("key")), ", ".join(declared.identity())
    session.register("repeated", _repeated_hashes(session, table, keys))
    session.execute(f"""
        update {table} set status = 'duplicate'
        where rowid in (
            select rowid from {table}
            where status = 'kept' and hash({keys}) in (from repeated)
            qualify rowid > min(rowid) over (partition by {identity})
        )
    """)
    session.unregister("repeated")


def _repeated_hashes(session: DuckDBPyConnection, table: str, keys: str) -> pa.Table:
    hashes = f"select hash({keys}) as hash from {table}"
    parts = 1 + len(session.sql(f"from {table}")) // _SORTED_IN_MEMORY
    if parts == 1:
        return pa.table({"hash": _repeated(session.sql(hashes))})
    # Stored hashes can spill to disk. Scanning them for each part is faster than grouping them.
    session.execute(f"create or replace temporary table key_hashes as {hashes}")
    width = 2**64 // parts + 1
    ranges = [(part * width, min((part + 1) * width, 2**64) - 1) for part in range(parts)]
    found = [
        _repeated(
            session.sql(f"from key_hashes where hash between {low}::ubigint and {high}::ubigint")
        )
        for low, high in ranges
    ]
    session.execute("drop table key_hashes")
    return pa.table({"hash": np.concatenate(found)})


def _repeated(hashes: DuckDBPyRelation) -> NDArray[np.uint64]:
    ordered = np.asarray(hashes.fetchnumpy()["hash"])
    ordered.sort()
    return np.unique(ordered[1:][ordered[1:] == ordered[:-1]])
