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

    for model, classes in ((1, "Behaviour"), (2, "Hidden-state")):
        for difference, error in session.execute(
            "select mean_deviance_difference, mean_deviance_difference_std_error "
            "from telematics.frequency_scores where model = ?",
            [model],
        ).fetchall():
            yield f"{classes} classes, deviance", f"{difference:+.2g} (error {error:.2g}){mark}"

    ((lowest, highest),) = session.sql(
        "select min(relativity), max(relativity) from telematics.device_rates"
    ).fetchall()
    spread = "not estimated" if lowest is None else f"{lowest:.2f} to {highest:.2f}{mark}"
    yield "Device relativities", spread
