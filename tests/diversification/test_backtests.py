"""The backtests against plain pandas and statsmodels, and their markets kept apart."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats

from lossmart.catalog.analyses.diversification import DEFAULTS
from lossmart.diversification.backtests import score_mixes, score_tails
from lossmart.diversification.jackknife import ratio_of_sums, two_way_jackknife
from tests.support.market import BOOK, PART, assert_same, loss_ratios, market_models, random_page

PAGE = random_page(3, 50, range(2000, 2009), states=["IL", "IA", "MN"])
GRID = pd.MultiIndex.from_product([range(60), range(10)], names=BOOK).to_frame(index=False)


def schedule_p():
    rows = random_page(4, 80, range(2000, 2009), states=["IL"])
    names = {"company_code": "insurer_id", "premiums": "earned_premium", "losses": "incurred_loss"}
    return rows.rename(columns=names).assign(accident_year=rows.year, report_year=rows.year)


@pytest.fixture(scope="module")
def models():
    return market_models(PAGE, schedule_p=schedule_p(), min_backtest_insurers=10)


def test_strays_are_measured_from_earlier_years_alone(models):
    ratios = loss_ratios(PAGE)
    means = ratios.query("2003 <= year < 2008 and not is_outlier").groupby(PART).loss_ratio.mean()
    latest = ratios.query("year == 2008").join(means.rename("mean"), on=PART)
    strays = (latest.weight * (latest.loss_ratio - latest["mean"])).groupby(latest.insurer_id).sum()
    own = (ratios.weight * ratios.loss_ratio).groupby([ratios.insurer_id, ratios.year]).sum()
    own = own.unstack().loc[strays.index]
    from_own_mean = own[2008] - own.loc[:, 2003:2007].mean(axis=1, skipna=False)
    expected = pd.DataFrame({"from_market": strays, "from_own_mean": from_own_mean}).abs()
    found = models["book_strays"].query("market == 'state_page' and year == 2008")
    assert_same(found, expected.reset_index(), "insurer_id")


@pytest.mark.parametrize(
    ("predictor", "sign"), [("portfolio_risk_shrunk", 1), ("diversification_ratio", -1)]
)
def test_scores_are_correlations_of_ranks_within_years(models, predictor, sign):
    rows = models["book_strays"].query("market == 'state_page' and parts > 1")
    by_year = rows[[predictor, "from_market", "premium"]].groupby(rows.year)
    ranks = (by_year.rank() - 0.5) / by_year.transform("count")
    x, y, size = sign * ranks[predictor], ranks.from_market, -ranks.premium
    left = [sm.OLS(values, sm.add_constant(size)).fit().resid for values in (x, y)]
    scores = models["risk_backtest"].set_index(["books", "outcome", "predictor"])
    found = scores.loc["diversified", "from_market", predictor]
    assert found.rank_correlation == pytest.approx(x.corr(y))
    assert found.gain_over_size == pytest.approx(x.corr(y) - size.corr(y))
    assert found.partial_correlation == pytest.approx(left[0].corr(left[1]))
    assert found.observations == len(rows)


def test_the_state_page_does_not_move_schedule_p(models):
    alone = market_models(schedule_p=schedule_p(), min_backtest_insurers=10)
    for table in ("diversification", "risk_backtest", "mix_backtest", "tail_backtest", "tail_risk"):
        expected = alone[f"schedule_p_{table}"]
        assert_same(models[f"schedule_p_{table}"], expected, list(expected.columns[:3]), 1e-6)


def test_the_jackknife_of_a_mean_is_the_two_way_clustered_error():
    rng = np.random.default_rng(0)
    values = rng.normal(size=60)[GRID.insurer_id] + rng.normal(size=10)[GRID.year]
    values += rng.normal(size=600)
    fit = sm.OLS(values, np.ones(600)).fit(cov_type="cluster", cov_kwds={"groups": GRID.to_numpy()})
    found = two_way_jackknife(ratio_of_sums, np.column_stack([values, np.ones(600)]), GRID, 0.05)
    assert found.ci_high == pytest.approx(values.mean() + stats.t.ppf(0.975, 9) * fit.bse[0])


def test_half_of_a_planted_promise_survives():
    strays = np.random.default_rng(0).random(600)
    trials = GRID.assign(market="m", risk_before=0.5, risk_after=0.4, margin_change=0.01)
    (found,) = score_mixes(trials.assign(stray_before=strays, stray_after=0.9 * strays), DEFAULTS)
    assert found.predicted_reduction == pytest.approx(0.2)
    assert found.realized_reduction.estimate == pytest.approx(0.1)
    assert found.surviving_share.estimate == pytest.approx(0.5)
    assert found.margin_change.estimate == pytest.approx(0.01)


def test_exceedances_are_counted_by_size_and_none_still_leave_an_interval():
    trials = GRID.assign(market="m", premium=GRID.insurer_id + 1.0, is_exceeded=GRID.insurer_id < 2)
    found = {score.size: score.exceedance_rate for score in score_tails(trials, DEFAULTS)}
    rates = {size: rate.estimate for size, rate in found.items()}
    assert rates == pytest.approx({"all": 1 / 30, "small": 0.1, "medium": 0, "large": 0})
    assert found["large"].ci_high == pytest.approx(stats.binomtest(0, 200).proportion_ci().high)
