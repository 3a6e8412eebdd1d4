"""The headline results of the diversification analysis."""

from collections.abc import Iterator

from duckdb import DuckDBPyConnection


def market_findings(session: DuckDBPyConnection) -> Iterator[tuple[str, str]]:
    yield "Median ratio", _latest_ratios(session, "insurer_diversification")
    for by_line, by_state in session.sql("""
        select ratio_with_hhi_line, ratio_with_hhi_state
        from diversification.concentration_correlations
        where period = 'all' and hhi_line_with_hhi_state + ratio_with_hhi_line is not null
    """).fetchall():
        yield "Correlation with Herfindahls", f"{by_line:.2f} by line, {by_state:.2f} by state"
    for estimate, low, high in session.sql("""
        select estimate, ci_low, ci_high from diversification.performance_regressions
        where outcome = 'roa' and specification = 'full' and largest_percent = 100
            and term = 'diversification_ratio'
    """).fetchall():
        yield "Return on assets, by the ratio", f"{estimate:+.4f} ({low:+.4f} to {high:+.4f})"


def schedule_p_findings(session: DuckDBPyConnection) -> Iterator[tuple[str, str]]:
    yield "Median ratio, Schedule P", _latest_ratios(session, "schedule_p_diversification")


def _latest_ratios(session: DuckDBPyConnection, table: str) -> str:
    for median, highest, insurers, year in session.sql(f"""
        select median(diversification_ratio), max(diversification_ratio), count(*), year
        from diversification.{table} where diversification_ratio is not null
        group by year order by year desc limit 1
    """).fetchall():
        count = f"{insurers:,} insurer{'s' * (insurers != 1)}"
        return f"{median:.2f}, at most {highest:.2f} ({count}, {year})"
    return "not estimated"
