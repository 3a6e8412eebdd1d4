"""Each gives a right result or a stated reason."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from lossmart.demo.riders import simulate_riders
from lossmart.discounts import fit_inar, forecast_claims
from tests.support.inar import discount_models, panel_of

PLAIN = simulate_riders(np.random.default_rng(1), 600)[
    ["policy_id", "year", "claim_count", "exposure"]
]


def reasons(models):
    return " ".join(models["discount_skips"].reason)


def parameters(models):
    return models["inar_parameters"].set_index("parameter")


def test_one_year_only_is_a_negative_binomial():
    claims = np.random.default_rng(0).negative_binomial(1, 0.5, 800)
    models = discount_models(panel_of(*claims[:, None]))
    log_mean, variance = sm.NegativeBinomial(claims, np.ones(800)).fit(disp=0, gtol=1e-9).params
    np.testing.assert_allclose(
        parameters(models).estimate, [np.exp(log_mean), 0, 1 / variance], rtol=1e-5
    )
    assert "No policy has two years in a row" in reasons(models)
    assert "one year only" in reasons(models)
    assert len(models["policy_forecasts"]) == 800


def test_no_claims_anywhere():
    panel = panel_of(*[[0, 0, 0]] * 5, course="advanced", course_year=2001)
    models = discount_models(panel)
    assert "No policy has a claim" in reasons(models)
    for table in ("inar_parameters", "policy_forecasts", "course_effectiveness", "rider_discounts"):
        assert models[table].empty
    fixed = discount_models(panel, given_base_frequency=0.5, given_carry_over=0, given_shape=1)
    np.testing.assert_allclose(fixed["policy_forecasts"].risk_factor, 1 / 2.5)


def test_policies_that_differ_only_by_chance_all_have_a_risk_factor_of_one():
    models = discount_models(panel_of(*[[1, 0, 1, 0], [0, 1, 0, 1]] * 20))
    assert parameters(models).source.tolist() == ["estimated", "boundary", "boundary"]
    assert models["inar_fit"].carry_over_p_value.tolist() == [1]
    np.testing.assert_allclose(
        models["policy_forecasts"][["risk_factor", "variance"]], [[1, 0.5]] * 40
    )
    assert "shape is infinite" in reasons(models)


def test_counts_that_never_change():
    models = discount_models(panel_of(*[[2, 2, 2], [1, 1, 1], [0, 0, 0]] * 9))
    assert models["policy_forecasts"].empty
    assert "No count of claims ever falls" in reasons(models)


def test_rows_without_exposure_or_a_count_leave_a_counted_gap():
    panel = panel_of([1, 2, 0, 0, None, 1], [0, 3000], exposure=[1, 0, -1, None, 1, 1, 1, 1])
    models = discount_models(panel, given_base_frequency=0.5, given_carry_over=0.5, given_shape=1)
    rules = pd.concat([models["policy_year_exclusions"], models["discount_exclusions"]])
    assert rules.set_index("rule").rows_excluded.loc[lambda rows: rows > 0].to_dict() == {
        "claim_count_missing": 1,
        "exposure_missing": 1,
        "claim_without_exposure": 1,
        "exposure_not_positive": 1,
        "too_many_claims_in_a_year": 2,
    }
    # Two fresh years, each with a mean of 1 and one claim.
    assert models["policy_forecasts"].risk_factor.tolist() == [pytest.approx(1)]


def test_forty_years_of_a_hundred_claims_are_fitted():
    rng = np.random.default_rng(0)
    means = np.array([3, 5, 8, 10, 50])
    claims = [rng.poisson(2 * means)]
    for _ in range(39):
        claims.append(rng.binomial(claims[-1], 0.5) + rng.poisson(means))
    found = fit_inar(panel_of(*np.transpose(claims))).parameters
    assert abs(found.estimate["carry_over"] - 0.5) < 3 * found.std_error["carry_over"] < 0.25


def test_a_given_frequency_is_the_whole_frequency():
    rated = PLAIN.assign(
        base_frequency=0.1 + PLAIN.policy_id % 3 / 10, rating_x=PLAIN.policy_id % 2
    )
    models = discount_models(
        rated.assign(base_frequency=rated.base_frequency.mask(rated.policy_id == 0))
    )
    found = parameters(models)
    assert found.source.to_dict() == {
        "base_frequency": "given",
        "carry_over": "estimated",
        "shape": "estimated",
    }
    expected = fit_inar(rated.query("policy_id > 0")).parameters
    np.testing.assert_allclose(found.estimate, expected.estimate, rtol=1e-6)
    assert set(models["policy_forecasts"].frequency.round(9)) == {0.1, 0.2, 0.3}
    assert "rows of 1 policies from the fit" in reasons(models)


def test_a_level_without_claims_is_not_priced_at_zero():
    has_claims = PLAIN.groupby("policy_id").claim_count.transform("sum") > 0
    is_quiet = ~has_claims & (PLAIN.policy_id < 30)
    panel = PLAIN.assign(
        rating_zone=np.where(is_quiet, "quiet", np.where(PLAIN.policy_id % 2, "odd", "even")),
        rating_zone_again=(PLAIN.policy_id % 2 * ~is_quiet).astype(str),
        rating_loud=1.5 - is_quiet,
        rating_blank=None,
    )
    models = discount_models(panel)
    assert len(parameters(models)) == 4
    assert models["policy_forecasts"].expected_claims.min() > 0.01
    for reason in (
        "quiet has no effect of its own: it has no claim",
        "no finite effect",
        "explain all",
        "blank",
    ):
        assert reason in reasons(models)


@pytest.mark.parametrize(
    ("values", "settings", "kind", "effects"),
    [
        (PLAIN.policy_id % 3, {}, "category", 2),
        (PLAIN.policy_id % 3, {"numeric_ratings": "rating_x"}, "number", 1),
        (PLAIN.policy_id % 25, {}, "number", 1),
        (PLAIN.policy_id % 25, {"categorical_ratings": "rating_x"}, "category", 24),
        ((PLAIN.policy_id % 3 / 2).mask(PLAIN.policy_id < 99), {}, "number", 2),
        ((PLAIN.policy_id / 7).astype(str).mask(PLAIN.policy_id < 99, "unknown"), {}, "number", 2),
        (PLAIN.policy_id.map("p{}".format), {}, "unused", 0),
    ],
)
def test_how_a_rating_is_used(values, settings, kind, effects):
    models = discount_models(PLAIN.assign(rating_x=values), **settings)
    assert models["rating_factors"].kind.tolist() == [kind]
    assert len(parameters(models)) == 3 + effects


def test_a_number_far_from_zero_fits_like_one_near_it():
    near, far = (fit_inar(PLAIN.assign(rating_year=PLAIN.year - start)) for start in (2014, 0))
    assert far.log_likelihood == pytest.approx(near.log_likelihood, abs=1e-7)
    columns = ["estimate", "std_error"]
    np.testing.assert_allclose(far.parameters[columns][1:], near.parameters[columns][1:], rtol=1e-3)


def test_a_fleet_is_forecast_at_its_size():
    fixed = {"base_frequency": 0.2, "carry_over": 0.3, "shape": 2}
    panel = panel_of([12, 15], [1, 0], exposure=[50, 50, 1, 366 / 365])
    found = discount_models(panel, **{f"given_{k}": v for k, v in fixed.items()})[
        "policy_forecasts"
    ]
    assert found.exposure.tolist() == [50, 1]
    assert found.expected_claims[0] == pytest.approx(0.3 * 15 + 10 * found.risk_factor[0])
    expected = forecast_claims([12, 15], exposures=50, next_exposure=50, **fixed)
    assert found.variance[0] == pytest.approx(expected.variance)


def test_a_stray_late_row_is_no_backtest_and_a_trend_is_noted():
    late = PLAIN.assign(claim_count=PLAIN.claim_count * (PLAIN.year < 2019))
    models = discount_models(pd.concat([late, PLAIN.head(1).assign(year=2020)]))
    assert set(models["inar_backtest"].year) == {2019}
    assert "follow a trend" in reasons(models)


def test_a_year_since_the_course_that_no_one_has_reached_is_marked():
    models = discount_models(
        PLAIN.assign(course="basic", course_year=2018 + PLAIN.policy_id % 2).query("year > 2014")
    )
    found = models["policy_forecasts"].astype({"policy_id": int})
    assert found.lacks_course_effect.equals((found.year == 2019) & (found.policy_id % 2 == 0))
    assert "have no course effect" in reasons(models)


def test_an_absent_input_gives_empty_tables():
    models = discount_models(None)
    assert models["discount_skips"].subject.tolist() == ["analysis"]
    for table in (
        "overall_discount",
        "rider_discounts",
        "policy_forecasts",
        "course_duration",
        "inar_backtest",
    ):
        assert models[table].empty
