"""Check a loaded loss run, and say what its triangles will make of it."""

from lossmart.catalog.inputs.claims import CLAIMS
from lossmart.intake.config import CONFIG_FILE, InputConfig
from lossmart.intake.limits import CLAIM_AMOUNT
from lossmart.intake.loss_runs.basis import AMOUNTS, settle_amounts, settle_basis
from lossmart.intake.loss_runs.repeats import mark_repeated_transactions
from lossmart.intake.reconciling import mark_duplicates
from lossmart.intake.review import Review


def review_loss_run(review: Review, config: InputConfig) -> None:
    """Settle the basis and the duplicates, and add every fault and note."""
    basis = settle_basis(review, config)
    if basis is None:
        return
    review.unify_lines()
    _check_amount_columns(review, is_incremental=basis == "incremental")
    if basis == "incremental":
        mark_repeated_transactions(review)
    else:
        mark_duplicates(review.session, review.table, CLAIMS)
        review.refuse_repeats(
            ["insurer_id", "claim_id", "line", "accident_date", "valuation_date"],
            "Keep one version of each, or give each claimant a claim_id of its own. If they are "
            f'transactions, write "basis: incremental" under inputs.claims in {CONFIG_FILE}.',
        )
    settle_amounts(review, config, basis)
    review.refuse_long_span("accident_date", "valuation_date")
    _check_rows(review)
    if basis == "incremental":
        _note_late_start(review)
        _note_stray_end(review)
    elif not review.faults:
        _note_histories(review)


def _check_amount_columns(review: Review, is_incremental: bool) -> None:
    """An amount that one file gives and another implies would be added up in part."""
    given = {layout.file: tuple(filter(layout.gives, AMOUNTS)) for layout in review.layouts}
    files = {amounts: file for file, amounts in reversed(given.items())}
    if list(files) == [()]:
        review.note(
            files[()],
            "No column gives an amount, so its claims are only counted. To name one, write "
            f'"paid_loss: HEADER" under inputs.claims.columns in {CONFIG_FILE}.',
        )
    # Payments and changes of reserves often come in separate files.
    may_differ = is_incremental and not review.gives("incurred_loss") and () not in files
    if len(files) > 1 and not may_differ:
        first, second = (
            f"{file} gives {' and '.join(amounts) or 'no amount'}"
            for amounts, file in list(files.items())[:2]
        )
        review.faults.append(f"{first}, but {second}. Give every file the same amounts.")


def _check_rows(review: Review) -> None:
    largest = f"greatest({', '.join(f'abs({name})' for name in AMOUNTS)})"
    found = review.session.sql(f"""
        select
            source_file,
            min(source_line) filter ({largest} > {CLAIM_AMOUNT}),
            count_if(valuation_date < accident_date),
            min(source_line) filter (valuation_date < accident_date),
            coalesce(sum(paid_loss) filter (valuation_date < accident_date), 0),
            min(claim_status) filter (claim_status not in ('open', 'closed'))
        from {review.table}
        where status = 'kept' and (
            {largest} > {CLAIM_AMOUNT} or valuation_date < accident_date
            or claim_status not in ('open', 'closed')
        )
        group by source_file order by source_file
    """).fetchall()
    for file, huge_line, early_rows, early_line, early_paid, status in found:
        if huge_line:
            review.faults.append(
                f"{review.place(file, huge_line)}: an amount is above the limit of "
                f"{CLAIM_AMOUNT:,} for one row. Is its unit right?"
            )
        if early_rows:
            review.note(
                file,
                f"Rows that are dated before their accident are left out: {early_rows:,}, with "
                f"{early_paid:,.2f} paid. The first is {review.place(file, early_line)}.",
            )
        if status:
            review.note(
                file,
                f'The status "{status}" is neither open nor closed, and is passed over. Give its '
                f'meaning as "claim_status: {{aliases: {{{status}: closed}}}}" in {CONFIG_FILE}.',
            )


def _note_late_start(review: Review) -> None:
    found = review.session.sql(f"""
        select min(accident_date), min(valuation_date) from {review.table} where status = 'kept'
        having year(min(valuation_date)) - year(min(accident_date)) > 1
    """).fetchall()
    for accident, transaction in found:
        review.note(
            review.layouts[0].file,
            f"The accidents start on {accident}, but the transactions only on {transaction}. If "
            "earlier transactions are missing, the oldest triangles' amounts are too low.",
        )


def _note_stray_end(review: Review) -> None:
    """One mistyped date would add diagonals on which nothing is paid, and so shrink the reserve."""
    found = review.session.sql(f"""
        with days as (
            select valuation_date, count(*) as rows
            from {review.table} where status = 'kept' group by valuation_date
        ),
        gaps as (
            select
                valuation_date,
                lag(valuation_date) over dates as last_usual,
                valuation_date - last_usual as gap,
                sum(rows) over (order by valuation_date desc) as later_rows,
                sum(rows) over () as all_rows
            from days window dates as (order by valuation_date)
        )
        select valuation_date, last_usual, gap, later_rows from gaps
        where later_rows <= all_rows / 100
            and gap > 92
            and gap > (select 2 * max(gap) from gaps where later_rows > all_rows / 100)
        order by last_usual limit 1
    """).fetchall()
    for first_stray, last_usual, gap, later_rows in found:
        ((file,),) = review.session.execute(
            f"select min(source_file) from {review.table} "
            "where status = 'kept' and valuation_date = ?",
            [first_stray],
        ).fetchall()
        review.note(
            file,
            f"The transactions stop on {last_usual}, but for {later_rows:,} that start {gap:,} "
            "days later. The triangles take the time between for quiet, which lowers the reserves. "
            "If those dates are wrong, correct them, or give the setting loss_run_date.",
        )


def _note_histories(review: Review) -> None:
    """Say which claims of a series of snapshots drop out, change or have gaps."""
    given = list(filter(review.gives, AMOUNTS))
    has_blank = " or ".join(["false", *(f"{name} is null" for name in given)])
    ((file, closed, others, restated, blanks),) = review.session.sql(f"""
        with listed as (from {review.table} where status = 'kept'),
        claims as (
            select
                insurer_id,
                max(valuation_date) as last_date,
                arg_max_null(
                    coalesce(claim_status = 'closed', close_date is not null, false)
                    or coalesce(case_reserve, incurred_loss - paid_loss) = 0,
                    valuation_date
                ) as is_closed,
                count(distinct (line, accident_date)) > 1
                    and count(distinct valuation_date) = count(*) as is_restated,
                count_if({has_blank}) as blanks
            from listed group by insurer_id, claim_id
        ),
        ends as (select insurer_id, max(last_date) as end_date from claims group by all)
        select
            (select arg_max(source_file, (valuation_date, source_file)) from listed),
            count_if(last_date < end_date and is_closed),
            count_if(last_date < end_date and is_closed is not true),
            count_if(is_restated),
            sum(blanks)
        from claims join ends on claims.insurer_id is not distinct from ends.insurer_id
    """).fetchall()
    absent = "absent from the last valuation keep their last amounts"
    for count, text in (
        (closed, f"Closed claims that are {absent}"),
        (others, f"Claims not known to be closed that are {absent}, with any reserve"),
        (restated, "Claims whose line or accident date changes take their latest throughout"),
        (blanks, "Rows with a blank amount, where a reserve is 0 and a total is unchanged"),
    ):
        if count:
            review.note(file, f"{text}: {count:,}.")
