"""The headline results of the reserve analysis. The regression never appears without hindsight."""

from collections.abc import Iterator

from duckdb import DuckDBPyConnection

_INDUSTRY = "scope = 'industry' and specification = 'no_intercept'"


def reserve_findings(session: DuckDBPyConnection) -> Iterator[tuple[str, str]]:
    # Medians: the last years of a run-off hold tiny reserves, and their wild betas swamp a mean.
    for measure, query in (
        (
            "Median beta by regression",
            f"median(beta), min(report_year), max(report_year) "
            f"from reserves.reserve_bias where {_INDUSTRY}",
        ),
        (
            "Median beta in hindsight",
            "median(hindsight_beta), min(report_year), max(report_year) "
            "from reserves.reserve_hindsight where scope = 'industry' and booked_reserve <> 0",
        ),
    ):
        ((beta, first, last),) = session.sql(f"select {query}").fetchall()
        years = first if first == last else f"{first} to {last}"
        yield measure, "not estimated" if beta is None else f"{beta:.3f} ({years})"

    for measure, test in (("Test of no bias", "wald"), ("Test of the regression's form", "icm_5")):
        for is_rejected, p_value in session.execute(
            f"select is_rejected, bootstrap_p_value from reserves.reserve_tests "
            f"where {_INDUSTRY} and test = ?",
            [test],
        ).fetchall():
            verdict = "rejected" if is_rejected else "not rejected"
            yield measure, f"{verdict} ({test}, bootstrap p = {p_value:.3g})"

    ((rejected, tested),) = session.sql("""
        select count(*) filter (is_rejected), count(*) from reserves.reserve_tests
        where scope = 'insurer' and specification = 'no_intercept' and test = 'wald'
    """).fetchall()
    if tested:
        yield "Insurers that reject no bias", f"{rejected:,} of {tested:,} (by q-value)"
