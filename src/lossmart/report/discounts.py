"""The headline results of course discounts and experience rating."""

from collections.abc import Iterator

from duckdb import DuckDBPyConnection

_SHOWN_SCENARIOS = 3


def policy_findings(session: DuckDBPyConnection) -> Iterator[tuple[str, str]]:
    for course, estimate, low, high in session.sql("""
        select course, estimate, ci_low, ci_high from discounts.course_effectiveness
        where measure = 'frequency' and method <> 'rider_mean' order by course desc
    """).fetchall():
        interval = "no interval" if None in (low, high) else f"{low:.1%} to {high:.1%}"
        yield f"Fall in claims, {course} course", f"{estimate:.1%} ({interval})"
    fitted = session.sql("""
        select parameter, estimate from discounts.inar_parameters
        where parameter in ('base_frequency', 'carry_over', 'shape') and estimate is not null
        order by parameter
    """).fetchall()
    described = ", ".join(f"{name.replace('_', ' ')} {value:.3g}" for name, value in fitted)
    yield "INAR model", described or "not estimated"
    for model, year in session.sql("""
        select model, year from discounts.inar_backtest order by log_score desc, model desc limit 1
    """).fetchall():
        yield f"Best forecast of {year}", model
    for scenario, mean in session.sql("""
        select scenario, avg(discount) from discounts.rider_discounts group by scenario
    """).fetchall():
        yield "Mean rider discount", f"{mean:.2%}, by {scenario}"


def scenario_findings(session: DuckDBPyConnection) -> Iterator[tuple[str, str]]:
    for scenario, best, break_even, is_limited in session.sql(f"""
        select scenario, best_discount, break_even_discount, gains_at_the_limit
        from discounts.overall_discount order by scenario limit {_SHOWN_SCENARIOS}
    """).fetchall():
        limit = "above" if is_limited else "at"
        yield f"Discount, {scenario}", f"best at {best:.2%}, breaks even {limit} {break_even:.2%}"
