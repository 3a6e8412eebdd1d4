"""Tell two equal payments from one payment that was given twice."""

from lossmart.catalog.inputs.claims import CLAIMS
from lossmart.intake.reconciling import mark_duplicates
from lossmart.intake.review import Review

# Two equal payments are ordinary. A file of nothing but such pairs is not.
_FEWEST_DOUBLED_ROWS = 6
_IF_SEPARATE = "If they are separate payments, add a column transaction_id that tells them apart."


def mark_repeated_transactions(review: Review) -> None:
    """Equal rows of one file all count. Those that repeat another file's count once."""
    identity = ", ".join(filter(review.gives, CLAIMS.identity()))
    if all(layout.gives("transaction_id") for layout in review.layouts):
        mark_duplicates(review.session, review.table, CLAIMS)
        review.session.execute(
            f"update {review.table} set status = 'kept' "
            "where status = 'duplicate' and transaction_id is null"
        )
        identity_is_known = f"select count(*) = count(transaction_id) from {review.table}"
        if review.session.sql(f"{identity_is_known} where status = 'kept'").fetchall()[0][0]:
            return
    _refuse_doubled_files(review, identity)
    if len(review.layouts) > 1:
        # A copy may lack some of the original's columns.
        shared = [n for n in CLAIMS.identity() if all(one.gives(n) for one in review.layouts)]
        amounts = [c.name for c in CLAIMS.columns if c.kind == "money" and c.name not in shared]
        _mark_overlaps(review, ", ".join([*shared, *amounts]))


def _refuse_doubled_files(review: Review, identity: str) -> None:
    # The hashes cancel only if every row has a twin. Those of the dates alone are quick to take.
    if len(review.layouts) == 1:
        ((remainder,),) = review.session.sql(f"""
            select bit_xor(hash(accident_date, valuation_date)) from {review.table}
            where status = 'kept'
        """).fetchall()
        if remainder:
            return
    doubled = review.session.sql(f"""
        select source_file from {review.table} where status = 'kept' group by source_file
        having bit_xor(hash({identity})) = 0 and count(*) >= {_FEWEST_DOUBLED_ROWS} order by 1
    """).fetchall()
    review.faults += [
        f"{file}: every transaction is there twice. Remove the copies. {_IF_SEPARATE}"
        for (file,) in doubled
    ]


def _mark_overlaps(review: Review, identity: str) -> None:
    session, table = review.session, review.table
    # The second of two equal payments repeats only the second in another file.
    session.execute(f"""
        create or replace temporary table repeats as
        with shared as (
            select hash({identity}) from {table} where status = 'kept'
            group by all having min(source_file) < max(source_file)
        ),
        numbered as (
            select
                rowid as place, source_file, source_line, {identity},
                row_number() over (partition by source_file, {identity} order by rowid) as turn
            from {table} where status = 'kept' and hash({identity}) in (from shared)
        )
        select
            place, source_file, source_line,
            min(source_file) over (partition by {identity}, turn) as first_file
        from numbered qualify source_file > first_file
    """)
    pairs = session.sql(f"""
        with days as (
            select source_file, valuation_date, count(*) as size from {table}
            where status = 'kept' group by all
        ),
        spans as (
            select source_file, min(valuation_date) as first_day, max(valuation_date) as last_day
            from days group by all
        ),
        pairs as (
            select source_file, first_file, min(source_line) as line, count(*) as repeated
            from repeats group by all
        ),
        shared_days as (
            select pairs.*, sum(days.size) as size
            from pairs
            join spans as later on pairs.source_file = later.source_file
            join spans as earlier on pairs.first_file = earlier.source_file
            join days on days.source_file in (pairs.source_file, pairs.first_file)
                and days.valuation_date between later.first_day and later.last_day
                and days.valuation_date between earlier.first_day and earlier.last_day
            group by pairs.source_file, first_file, line, repeated, days.source_file
        ),
        totals as (select source_file, count(*) as in_all from repeats group by all)
        select source_file, first_file, line, repeated, min(size) <= any_value(in_all)
        from shared_days join totals using (source_file) group by all order by all
    """).fetchall()
    for file, first_file, line, count, is_whole in pairs:
        if is_whole:
            review.note(file, f"{count:,} of its transactions repeat {first_file}, and count once.")
        else:
            review.faults.append(
                f"{review.place(file, line)}: this transaction is also in {first_file}, as are "
                f"{count - 1:,} more, but the files differ on other transactions of the same days. "
                f"Keep one version of those days. {_IF_SEPARATE}"
            )
    session.execute(f"""
        update {table} set status = 'duplicate' where rowid in (select place from repeats);
        drop table repeats
    """)
