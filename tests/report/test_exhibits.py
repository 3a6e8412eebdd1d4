"""What the report works out for itself, against pandas and the tables' own p-values."""

import numpy as np
import pandas as pd
import pytest

from lossmart.report.html.sections import (
    book_exhibits,
    discounts,
    driving_exhibits,
    law,
    market_exhibits,
    pricing_exhibits,
    reserves,
)
from lossmart.report.reader import Reader


def shown(session, analysis, make):
    return pd.DataFrame(map(vars, make(Reader(session, analysis)).rows))


def test_the_chain_ladder_is_compared_only_at_the_last_lag(session):
    full = session.sql("from reserves.reserve_benchmark where report_year = 2007").df()
    full = full[
        (full.horizon_lag == 9) & (full.booked_reserve > 0) & (full.chain_ladder_reserve >= 1)
    ]

    drawn = shown(session, "reserves", reserves.chain_ladder)
    assert sorted(drawn.chain_ladder_reserve) == sorted(full.chain_ladder_reserve)


def test_changes_of_state_add_up_to_one(session):
    moves = shown(session, "telematics", driving_exhibits.transitions)

    assert moves.query("from_state == to_state").on_leaving.isna().all()
    np.testing.assert_allclose(moves.groupby("from_state").on_leaving.sum(), 1)


@pytest.mark.parametrize(
    ("method", "rating"),
    [("so far", "out_of_fold_running_relativity"), ("biased", "out_of_fold_relativity")],
)
def test_lift_is_each_fifths_rate_over_the_fleets(session, method, rating):
    devices = session.sql("from telematics.device_rates").df().sort_values([rating, "device_id"])
    seconds = (
        session.sql("from telematics.frequency_sample").df().groupby("device_id").seconds.sum()
    )
    accidents = devices.accidents.to_numpy(float).reshape(5, -1).sum(axis=1)
    exposure = seconds[devices.device_id].to_numpy(float).reshape(5, -1).sum(axis=1)

    lift = shown(session, "telematics", pricing_exhibits.lift)
    np.testing.assert_allclose(
        lift[lift.method.str.contains(method)].actual,
        accidents / exposure / (accidents.sum() / exposure.sum()),
    )


def test_a_books_pieces_add_up_to_its_lines(session):
    parts = session.sql("from diversification.risk_contributions").df().query("year == year.max()")
    lines = parts.groupby(["insurer_id", "line"])[["weight", "euler_share"]].sum()

    pieces = shown(session, "diversification", book_exhibits.concentration)
    totals = pieces.groupby(["insurer_id", "line"]).sum(numeric_only=True)
    np.testing.assert_allclose(totals[["weight", "risk"]], lines)
    np.testing.assert_allclose(totals[["line_weight", "line_risk"]], lines)


def test_the_correlation_map_fills_both_halves(session):
    latest = (
        session.sql("from diversification.correlation_summary").df().query("year == year.max()")
    )

    cells = shown(session, "diversification", market_exhibits.correlation_map)
    means = cells.set_index(["line_a", "line_b"]).weighted_mean
    for row in latest.itertuples():
        assert means[row.line_a, row.line_b] == means[row.line_b, row.line_a] == row.weighted_mean


def test_each_kind_of_interval_agrees_with_its_p_value(session):
    terms = shown(session, "law", law.coefficients).dropna()
    # The robust p-value is from Student's t, and the bootstrap's moves in steps.
    terms = terms[(terms.p_value - 0.05).abs() > 0.0003]

    assert terms.kind.nunique() == 3
    assert list(terms.ci_low * terms.ci_high > 0) == list(terms.p_value < 0.05)


def test_a_riders_history_starts_the_year_before_the_course(session):
    seen = session.sql("from core.policy_years").df()
    claims = seen.set_index(["policy_id", "year"]).claim_count.to_dict()
    priced = session.sql("from discounts.rider_discounts where course = 'advanced'").df()
    history = [
        sum(
            claims.get((row.policy_id, row.year - back), 0)
            for back in range(1, row.years_since_course + 2)
        )
        for row in priced.itertuples()
    ]
    expected = priced.groupby(np.minimum(history, 4)).discount.agg(["mean", "size"])

    drawn = shown(session, "discounts", discounts.discounts_by_history)
    np.testing.assert_allclose(drawn[["discount", "rider_years"]], expected)
