"""The diversification backtests in words, on the demo's real Schedule P lines."""

from lossmart.report.findings.book_forecasts import best_mix, foresight, tail_risk
from lossmart.report.reader import Reader


def said(session, conclude):
    found = conclude("schedule_p_", Reader(session, "diversification"))
    return " ".join([found.text, *found.warnings])


def test_the_risk_beats_size_only_where_its_interval_says_so(session):
    table = "diversification.schedule_p_risk_backtest"
    scores = session.sql(f"from {table}").df().set_index(["books", "outcome", "predictor"])
    score = scores.loc["all", "from_market", "portfolio_risk_shrunk"]
    text = said(session, foresight)
    assert f"rank correlation {score.rank_correlation:+.3f}" in text
    assert "The risk did better than size alone. The ratio did not clearly beat size" in text

    session.execute(f"update {table} set ci_low = -0.1, gain_ci_low = -0.2, gain_ci_high = -0.1")
    assert "did not clearly stray further" in said(session, foresight)
    assert "The risk did worse than size alone" in said(session, foresight)


def test_a_mix_leads_with_what_it_gained_out_of_time(session):
    table = "diversification.schedule_p_mix_backtest"
    (tried,) = session.sql(f"from {table}").df().itertuples()
    assert f"by {tried.realized_reduction:.1%} (95% interval" in said(session, best_mix)
    assert "no clear gain" in said(session, best_mix)

    session.execute(f"update {table} set ci_low = 0.001")
    assert "no clear gain" not in said(session, best_mix)
    session.execute(f"delete from {table}")
    assert "too thin to test" in said(session, best_mix)


def test_a_tail_that_was_passed_too_often_is_flagged(session):
    tails = session.sql("from diversification.schedule_p_tail_risk").df()
    text = said(session, tail_risk)
    assert f"of {len(tails)} insurers is {tails.tail_loss_ratio.median():.0%}" in text
    assert "too low for small books" in text
    assert "too low for large books" not in text
