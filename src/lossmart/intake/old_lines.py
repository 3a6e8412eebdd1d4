"""Give the last lines of a statement from before 2008 the numbers that they have today.

Warranty became line 30 in 2008. Until then, lines 30 to 32 are taken to be nonproportional
reinsurance, 33 the write-ins and 34 the total. A vendor may have renumbered those years already, so
nothing moves unless the rows show the older numbers.
"""

import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.catalog.columns import Input

_FIRST_YEAR_OF_WARRANTY = 2008
_NOTE = (
    f"It has a line 30 before {_FIRST_YEAR_OF_WARRANTY}, when there was no warranty line. Lines 30 "
    "to 34 of those years are read as today's 31 to 35: reinsurance, write-ins and the total."
)


def find_old_lines(session: DuckDBPyConnection, table: str, declared: Input) -> pa.Table:
    """Return each row that has an older number: its `place`, its `file` and today's `number`.

    The table's lines are still as they were written, and `translations` has their codes.
    """
    amounts = [f"{column.name} <> 0" for column in declared.columns if column.kind == "money"]
    return session.sql(f"""
        with numbered as (
            select
                loaded.rowid as place, file, code, {" or ".join(amounts)} as has_amount,
                bool_or(code = '35') over (partition by file) as has_todays_total
            from {table} as loaded join translations on source_file = file and line = given
            where status = 'kept' and year < {_FIRST_YEAR_OF_WARRANTY}
                and code in ('30', '31', '32', '33', '34', '35')
                and regexp_full_match(given, '[0-9.,]+')
        )
        select place, file, cast(code::integer + 1 as varchar) as number from numbered
        where not has_todays_total
        qualify bool_or(code = '30' and has_amount) over ()
    """).to_arrow_table()


def renumber(session: DuckDBPyConnection, table: str, old_lines: pa.Table) -> dict[str, str]:
    """Give those rows their numbers of today, and return a note for each of their files."""
    session.register("old_lines", old_lines)
    session.execute(
        f"update {table} as own set line = number from old_lines where own.rowid = place"
    )
    session.unregister("old_lines")
    return dict.fromkeys(old_lines["file"].unique().to_pylist(), _NOTE)
