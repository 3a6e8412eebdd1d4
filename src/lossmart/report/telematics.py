"""The headline results of the telematics analysis. What rests on simulation says so."""

from collections.abc import Iterator

from duckdb import DuckDBPyConnection


def telematics_findings(session: DuckDBPyConnection) -> Iterator[tuple[str, str]]:
    ((trips, devices, miles),) = session.sql(
        "select count(*), count(distinct device_id), sum(miles) from telematics.trips"
    ).fetchall()
    yield "Trips", f"{trips:,} of {devices:,} device{'s' * (devices != 1)}, {miles:,.0f} miles"

    ((states, most, is_converged),) = session.sql("""
        select states, max(states) over (), is_converged from telematics.hmm_selection
        qualify is_selected
    """).fetchall()
    remarks = ", the most tried" * (states == most) + ", not converged" * (not is_converged)
    yield "Hidden states by BIC", f"{states}{remarks}"

    ((is_simulated, used, given),) = session.sql("""
        select any_value(is_simulated), sum(accidents), (select count(*) from core.accidents)
        from telematics.frequency_sample
    """).fetchall()
    mark = " (simulated)" * is_simulated
    yield "Accidents", f"{used:,}{mark}" if is_simulated else f"{used:,} of {given:,} in a trip"

    if session.sql("from audit.skipped where subject = 'accident_times'").fetchall():
        yield "Accident times", "too coarse (see audit.skipped)"

    for measure, column in (
        ("Device relativities", "relativity"),
        ("The same, by the trip so far", "running_relativity"),
    ):
        ((lowest, highest),) = session.sql(
            f"select min({column}), max({column}) from telematics.device_rates"
        ).fetchall()
        yield measure, "not estimated" if lowest is None else f"{lowest:.2f} to {highest:.2f}{mark}"

    for difference, error in session.sql("""
        select deviance_less_other, deviance_less_other_std_error
        from telematics.running_class_scores
        where clustering = 'state' and deviance_less_other_std_error > 1e-9
    """).fetchall():
        yield "Deviance, state less behaviour", f"{difference:+.1f} (error {error:.1f})"

    for lowest, highest, classes in session.sql("""
        select
            min(loss_per_mile),
            max(loss_per_mile),
            (select count(*) from telematics.loss_hmm_class_rates)
        from telematics.device_premiums having count(*) > 0
    """).fetchall():
        yield "Pure premiums a mile", f"${lowest:.3g} to ${highest:.3g} (risk classes: {classes})"
