"""The headline results of the law study."""

from collections.abc import Iterator

from duckdb import DuckDBPyConnection

_SHOWN_OUTCOMES = 5


def law_findings(session: DuckDBPyConnection) -> Iterator[tuple[str, str]]:
    effects = session.sql(f"""
        with effects as (
            select outcome, 'by regression' as way, estimate, ci_low, ci_high from law.law_effects
            where specification = 'baseline' and term = 'law'
            union all
            select outcome, 'by cohorts', estimate, ci_low, ci_high from law.law_average_effects
            where sample = 'all' and average = 'simple'
        )
        select outcome, list((way, estimate, ci_low, ci_high) order by way desc) from effects
        where outcome not in ('leverage_risk_total', 'asset_risk_with_mortgages')
        group by outcome order by not starts_with(outcome, 'outcome_'), outcome
        limit {_SHOWN_OUTCOMES}
    """).fetchall()
    for outcome, ways in effects:
        for way, estimate, low, high in ways:
            interval = "no interval" if None in (low, high) else f"{low:+.4f} to {high:+.4f}"
            yield f"{outcome}, {way}", f"{estimate:+.4f} ({interval})"
    for used, rows in session.sql("""
        select max(observations), (select count(*) from law.law_panel) from law.law_effects
        where specification in ('pooled', 'baseline') having count(*) > 0
    """).fetchall():
        yield "Company-years in the regressions", f"{used:,} of {rows:,}"
    if not effects:
        yield "Effect of the law", "not estimated"
