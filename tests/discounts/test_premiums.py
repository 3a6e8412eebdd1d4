"""The rating plan, against planted truths, statsmodels and sums by hand."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf

from lossmart.discounts.premiums.effects import year_shocks
from lossmart.discounts.premiums.plan import fit_plan
from lossmart.discounts.premiums.severity import SeverityFitter
from tests.support.inar import discount_models, panel_of
from tests.support.premiums import (
    PLANTED,
    PRICED_YEAR,
    as_arrays,
    french_panel,
    planted_book,
    settings_with,
    wisconsin_panel,
)

BOOK = planted_book(0, policies=6000)
PAST = BOOK[BOOK.year < PRICED_YEAR]
SMALL = PAST[PAST.policy_id < 500]
TERMS = "C(rating_area, Treatment('town')) + I((rating_age - 40) / 10) + I(year - 2020)"
EXPENSES = {
    "claim_expense_ratio": 0.1,
    "fixed_expense": 50,
    "variable_expense_ratio": 0.2,
    "profit_margin": 0.05,
}


@pytest.fixture(scope="module")
def planted():
    return discount_models(PAST.assign(earned_premium=2000.0), **EXPENSES)


def reasons(models):
    return " ".join(models["premium_skips"].reason)


def test_planted_rates_trends_and_relativities_are_recovered(planted):
    plan, levels = planted["rating_plan"].iloc[0], planted["rating_relativities"]
    levels = levels.set_index(levels.rating + ("=" + levels.level).where(levels.unit.isna(), ""))
    for place, measure in enumerate(["frequency", "severity"]):
        assert plan[f"base_{measure}"] == pytest.approx(PLANTED["base"][place], rel=0.08)
        assert plan[f"{measure}_trend"] + 1 == pytest.approx(PLANTED["trend"][place], abs=0.015)
        for term in ("rating_area=city", "rating_area=farm", "rating_age"):
            found = levels.loc[term, f"{measure}_relativity"]
            assert found == pytest.approx(PLANTED[term][place], rel=0.08)
    assert levels.loc["rating_area=town", ["relativity", "is_base"]].tolist() == [1, True]
    assert abs(plan.severity_elasticity) < 3 * plan.severity_elasticity_std_error


def test_premiums_are_right_on_average_for_good_and_bad_histories(planted):
    future = BOOK[BOOK.year == PRICED_YEAR].astype({"policy_id": str})
    rows = planted["policy_premiums"].merge(future, on=["policy_id", "year"])
    thirds = rows.groupby(pd.qcut(rows.experience_modifier, 3), observed=True).sum(
        numeric_only=True
    )
    np.testing.assert_allclose(thirds.expected_claims, thirds.claim_count, rtol=0.12)
    np.testing.assert_allclose(thirds.pure_premium, thirds.incurred_loss, rtol=0.2)
    assert thirds.pure_premium.iloc[2] > 2.5 * thirds.pure_premium.iloc[0]


def test_the_filed_tables_give_the_totals_that_the_fit_forecast(planted):
    premiums, totals = planted["policy_premiums"], planted["book_forecasts"]
    np.testing.assert_allclose(
        premiums[["expected_claims", "pure_premium"]].sum(),
        totals[totals.year == PRICED_YEAR].expected,
        rtol=1e-9,
    )
    indicated = (1.1 * premiums.pure_premium + 50) / 0.75
    np.testing.assert_allclose(premiums.indicated_premium, indicated)
    rates, bands = planted["rate_indication"].iloc[0], planted["rate_changes"]
    assert rates.ci_low < rates.rate_change == pytest.approx(indicated.mean() / 2000 - 1)
    assert bands.policies.sum() == 6000
    assert bands.policies.iloc[-1] == (indicated >= 4000).sum()


def test_the_scorecards_plain_regression_is_statsmodels(planted):
    earlier, last = PAST[PAST.year < 2019], PAST[PAST.year == 2019]
    claims = smf.glm(f"claim_count ~ {TERMS}", earlier, family=sm.families.Poisson()).fit()
    paid = earlier[earlier.claim_count > 0]
    sizes = smf.glm(
        f"I(incurred_loss / claim_count) ~ {TERMS}",
        paid,
        family=sm.families.Gamma(sm.families.links.Log()),
        var_weights=paid.claim_count,
    ).fit()
    scores = planted["policy_scorecard"].set_index(["measure", "model"])
    expected = claims.predict(last)
    assert scores.expected["frequency", "glm"] == pytest.approx(expected.sum(), rel=1e-5)
    assert scores.expected["loss", "glm"] == pytest.approx(expected @ sizes.predict(last), rel=1e-4)
    assert scores.gini["loss", "premium"] > scores.gini["loss", "glm"]
    assert scores.actual["loss", "flat"] == pytest.approx(last.incurred_loss.sum())


def test_the_year_that_is_held_out_does_not_move_its_own_forecast():
    is_last = SMALL.year == 2019
    changed = SMALL.assign(claim_count=SMALL.claim_count + is_last)
    changed["incurred_loss"] += 9999 * is_last
    one, other = (discount_models(rows)["policy_scorecard"] for rows in (SMALL, changed))
    np.testing.assert_allclose(one.expected, other.expected, rtol=1e-5)
    assert (one.actual < other.actual).all()


def test_with_no_cap_the_errors_are_statsmodels_clustered_ones():
    book, _ = as_arrays(SMALL)
    effects = SeverityFitter(book, settings_with(large_loss_quantile=1), None).capped().effects
    paid = SMALL[SMALL.claim_count > 0]
    # Weights as repeated rows, which is how its sandwich can take them.
    rows = paid.loc[paid.index.repeat(paid.claim_count)]
    family = sm.families.Gamma(sm.families.links.Log())
    peer = smf.glm(f"I(incurred_loss / claim_count) ~ {TERMS}", rows, family=family).fit(
        method="newton", cov_type="cluster", cov_kwds={"groups": rows.policy_id}
    )
    np.testing.assert_allclose(effects.coefficients[1:], peer.params.iloc[1:], atol=1e-5)
    np.testing.assert_allclose(np.diag(effects.covariance)[1:5] ** 0.5, peer.bse[1:], rtol=0.01)


@pytest.mark.parametrize("cap", [None, 30_000])
def test_a_huge_loss_is_spread_over_all_and_not_charged_to_its_class(cap):
    hit = SMALL.copy()
    hit.loc[hit[(hit.rating_area == "farm") & (hit.claim_count == 1)].index[0], "incurred_loss"] = (
        5e6
    )
    settings = settings_with(large_loss_cap=cap, severity_trend=0.06)
    before, after = (fit_plan(as_arrays(rows)[0], settings).severity for rows in (SMALL, hit))
    moves = np.exp(after.effects.coefficients - before.effects.coefficients)
    assert moves[0] == pytest.approx(hit.incurred_loss.sum() / SMALL.incurred_loss.sum(), rel=0.06)
    np.testing.assert_allclose(moves[1:], 1, atol=0.06)
    if cap:
        limits = cap * 1.06 ** (hit.year - PRICED_YEAR) * hit.claim_count
        load = hit.incurred_loss.sum() / np.minimum(hit.incurred_loss, limits).sum()
        assert (after.cap, after.large_loss_load) == (cap, pytest.approx(load))


def test_policies_that_claim_often_and_small_are_not_overcharged():
    often = PAST.groupby("policy_id").claim_count.transform("sum") + 1
    book, _ = as_arrays(PAST.assign(incurred_loss=PAST.incurred_loss / often))
    assert fit_plan(book, settings_with()).severity.elasticity < -0.5


def test_year_shocks_are_statsmodels_random_effects():
    residuals, variances = np.array([0.1, -0.2, 0.05, 0.3]), np.array([1, 2, 4, 3]) / 1000
    peer = sm.stats.combine_effects(residuals, variances, method_re="dl")
    shocks = year_shocks(np.arange(4), residuals, variances, has_trend=False)
    assert (shocks.variance, shocks.degrees) == (pytest.approx(peer.tau2), 3)


def test_given_trends_and_development_are_used():
    given = {"frequency_trend": 0.02, "severity_trend": 0.1, "given_carry_over": 0}
    plain = discount_models(SMALL, **given)["rating_plan"].iloc[0]
    factors = {"claim_development": [1.25] * 6, "loss_development": [1.5] * 6}
    developed = discount_models(SMALL, **given, **factors)["rating_plan"].iloc[0]
    assert (plain.frequency_trend, plain.severity_trend) == pytest.approx((0.02, 0.1))
    assert pd.isna(plain.frequency_trend_ci_low)
    assert developed.base_frequency == pytest.approx(1.25 * plain.base_frequency, rel=1e-4)
    assert developed.base_rate == pytest.approx(1.5 * plain.base_rate, rel=1e-4)


@pytest.mark.parametrize(
    ("panel", "reason", "is_priced"),
    [
        (SMALL.drop(columns="incurred_loss"), "forecast, but not priced", False),
        (SMALL.assign(incurred_loss=0.0), "forecast, but not priced", False),
        (SMALL[SMALL.year == 2019], "one year only", True),
        (SMALL.assign(rating_year=SMALL.year + 0.5), "frequency trend is taken as 0", True),
        (SMALL.assign(base_frequency=0.3), "given base frequency is not used", True),
        (SMALL.assign(incurred_loss=SMALL.claim_count * 100.0), "variable_expense_ratio", True),
        (
            SMALL.assign(
                incurred_loss=SMALL.incurred_loss.mask(SMALL.policy_id % 3 == 0)
                * np.sign(SMALL.policy_id % 7 - 1),
                rating_area=SMALL.rating_area.mask(SMALL.policy_id < 4),
                rating_age=SMALL.rating_age.mask(SMALL.policy_id > 450),
            ),
            "too few claims for a severity",
            True,
        ),
    ],
    ids=["no amounts", "zeros", "one year", "year rated", "given", "equal amounts", "blanks"],
)
def test_an_awkward_book_gets_its_reason(panel, reason, is_priced):
    models = discount_models(panel)
    premiums = models["policy_premiums"]
    assert reason in reasons(models)
    assert len(premiums) == 500
    assert (premiums.expected_claims > 0).all()
    assert (premiums.pure_premium > 0).tolist() == [is_priced] * 500
    assert premiums.unseen_ratings.isna().all()


def test_no_claims_give_no_plan():
    models = discount_models(panel_of(*[[0, 0]] * 3))
    assert "No policy has a claim" in reasons(models)
    assert models["policy_premiums"].empty
    assert models["rate_indication"].empty


def test_lapsed_policies_and_early_renewals_do_not_change_the_year_or_the_totals():
    early = SMALL[SMALL.year == 2019].tail(3).assign(year=2020)
    panel = pd.concat([SMALL[(SMALL.policy_id >= 100) | (SMALL.year < 2018)], early])
    models = discount_models(panel)
    assert set(models["policy_premiums"].year) == {2020}
    assert models["rate_indication"].policies.item() == 400


@pytest.mark.parametrize(
    ("read", "measure", "balance", "gini", "plain_gini"),
    [
        (french_panel, "frequency", 1.104, 0.564, 0.486),
        (wisconsin_panel, "loss", 0.246, 0.630, 0.687),
    ],
)
def test_the_manual_quotes_the_public_panels_scores(
    real_data, read, measure, balance, gini, plain_gini
):
    scores = discount_models(read(real_data))["policy_scorecard"].set_index(["measure", "model"])
    found = [*scores.loc[(measure, "premium"), ["balance", "gini"]], scores.gini[measure, "glm"]]
    assert found == pytest.approx([balance, gini, plain_gini], abs=0.0006)
