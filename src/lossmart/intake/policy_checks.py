"""Check the inputs `policies` and `policy_years`, and say what will be left out."""

from lossmart.intake.review import Review


def review_policies(review: Review) -> None:
    """Refuse two versions of one term, and note the terms that will earn nothing."""
    review.unify_lines()
    review.refuse_long_span("effective_date", "expiration_date")
    _cover_last_days(review)
    # A term that was cancelled from its start may well be written again from the same day.
    in_force = f"""(
        from {review.table} where coalesce(cancellation_date > effective_date, true)
    )"""
    terms = Review(review.session, in_force, review.layouts, review.faults)
    terms.refuse_repeats(
        ["policy_id", "line", "effective_date"],
        "Keep one version of each term, or give each insured unit a policy_id of its own.",
    )
    found = review.session.sql(f"""
        select source_file, count(*), min(source_line) from {review.table}
        where status = 'kept' and expiration_date <= effective_date group by source_file
    """).fetchall()
    for file, count, line in found:
        review.note(
            file,
            f"Terms that do not end after they start are left out: {count:,}. The first is "
            f"{review.place(file, line)}.",
        )


def _cover_last_days(review: Review) -> None:
    """Some books write a year's term as 1 July to 1 July, and others as 1 July to 30 June."""
    found = review.session.sql(f"""
        select source_file from {review.table} where status = 'kept' group by source_file
        having avg((day(expiration_date + 1) = day(effective_date))::integer) > 1 / 2
    """).fetchall()
    for (file,) in found:
        review.session.execute(
            f"update {review.table} set expiration_date = expiration_date + 1 "
            "where source_file = ?",
            [file],
        )
        review.note(
            file,
            "Most of its terms end on the day before an anniversary, so the expiration date "
            "counts as the last day of cover.",
        )


def review_policy_years(review: Review) -> None:
    """Note the rows without exposure, and the claims that go with them."""
    found = review.session.sql(f"""
        select source_file, count(*), coalesce(sum(claim_count), 0) from {review.table}
        where status = 'kept' and coalesce(exposure, 0) <= 0 group by source_file
    """).fetchall()
    for file, rows, claims in found:
        advice = " Was the exposure rounded to whole years?" if claims else ""
        review.note(
            file,
            f"{rows:,} {'row' if rows == 1 else 'rows'} with no exposure will be left out, with "
            f"{claims:,} {'claim' if claims == 1 else 'claims'}.{advice}",
        )
