"""Estimates, errors, forecasts and the backtest, against quadrature and statsmodels."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from scipy import optimize, special, stats

from lossmart.demo.riders import (
    PLANTED_COURSE_EFFECTS,
    PLANTED_PARAMETERS,
    PLANTED_RATINGS,
    simulate_riders,
)
from lossmart.discounts import fit_inar
from tests.support.commands import build
from tests.support.files import write
from tests.support.inar import Quadrature, discount_models, integrated, panel_of, std_errors

RIDERS = simulate_riders(np.random.default_rng(0), 1500)
UNTRAINED = RIDERS.drop(columns=["course", "course_year", "rating_age"]).assign(
    rating_power=RIDERS.policy_id % 50 / 25 + RIDERS.year % 2
)
CORE = ["base_frequency", "carry_over", "shape"]


def test_the_fit_and_its_errors_equal_scipys_on_quadrature():
    panel = RIDERS[["policy_id", "year", "claim_count", "exposure"]]
    found, (estimates, errors) = fit_inar(panel).parameters, Quadrature(panel, 80).fit()
    np.testing.assert_allclose(found.estimate, estimates, rtol=1e-4)
    np.testing.assert_allclose(found.std_error, errors, rtol=1e-4)


def test_with_ratings_the_estimates_are_the_maximum_and_the_errors_its_curvature():
    fit, peer = fit_inar(UNTRAINED), Quadrature(UNTRAINED, 80)
    rows = UNTRAINED.loc[peer.order]
    terms = pd.get_dummies(rows.filter(like="rating"), prefix_sep="=")[fit.parameters.index[3:]]

    def log_likelihood(values):
        return peer.log_likelihood(
            values[0] * np.exp(terms.to_numpy(float) @ values[3:]), *values[1:3]
        )

    at, errors = fit.parameters.estimate.to_numpy(), fit.parameters.std_error.to_numpy()
    assert len(at) == 6
    assert fit.log_likelihood == pytest.approx(log_likelihood(at), abs=1e-5)
    np.testing.assert_allclose(errors, std_errors(log_likelihood, at, 2e-3), rtol=1e-3)
    for step in np.diag(errors) / 100:
        assert abs(log_likelihood(at + step) - log_likelihood(at - step)) < 1e-5


def test_the_tables_equal_the_function_on_any_threads_and_order():
    models = discount_models(UNTRAINED.sample(frac=1, random_state=0), threads=1)
    fit = fit_inar(
        pd.concat([UNTRAINED.assign(policy_id=UNTRAINED.policy_id + 10_000 * n) for n in range(4)]),
        threads=2,
    )
    found = models["inar_parameters"].set_index("parameter").loc[fit.parameters.index]
    np.testing.assert_allclose(found.estimate, fit.parameters.estimate, rtol=1e-5)
    np.testing.assert_allclose(found.std_error, 2 * fit.parameters.std_error, rtol=1e-5)
    assert models["rating_factors"].kind.tolist() == ["category", "number"]


def frequencies(rows, estimates):
    since = (rows.year - rows.course_year).clip(upper=6)
    names = [
        *(name + "=" + rows[name] for name in PLANTED_RATINGS),
        "course=" + rows.course + ",years_since=" + since.astype(str),
    ]
    return estimates["base_frequency"] * np.exp(
        sum(n.map(estimates).fillna(0) for n in names)
    ).to_numpy(float)


def test_forecasts_equal_integration():
    models = discount_models(RIDERS)
    estimates = models["inar_parameters"].set_index("parameter").estimate
    forecasts = models["policy_forecasts"].astype({"policy_id": int}).set_index("policy_id")
    assert len(forecasts) == RIDERS.policy_id.nunique()
    for policy, rows in RIDERS.query("policy_id < 40").groupby("policy_id"):
        claims, p = rows.claim_count.tolist(), estimates["carry_over"]
        exposed = frequencies(rows, estimates) * rows.exposure
        _, mean, variance = integrated(rows.year.tolist(), claims, exposed, p, estimates["shape"])
        (rate,) = frequencies(rows.tail(1).eval("year = year + 1"), estimates)
        expected = [rows.year.max(), mean, p * claims[-1] + rate * mean]
        expected.append(p * (1 - p) * claims[-1] + rate * mean + rate**2 * variance)
        found = forecasts.loc[policy, ["year", "risk_factor", "expected_claims", "variance"]]
        np.testing.assert_allclose(found, expected, rtol=1e-7)


def test_the_backtest_equals_statsmodels_and_integration():
    panel = UNTRAINED.query("policy_id < 300").drop(columns="rating_power")
    panel = panel[(panel.policy_id % 7 > 0) | (panel.year == 2019)]
    earlier, last = panel.query("year < 2019"), panel.query("year == 2019")
    found = discount_models(panel)["inar_backtest"].set_index("model")
    glm = smf.glm(
        "claim_count ~ rating_motorcycle",
        earlier,
        exposure=earlier.exposure,
        family=sm.families.Poisson(),
    ).fit()
    means = glm.predict(last, exposure=last.exposure)
    assert found.log_score["poisson"] == pytest.approx(
        stats.poisson.logpmf(last.claim_count, means).mean()
    )
    assert found.deviance["poisson"] == pytest.approx(
        glm.family.deviance(last.claim_count, means) / len(last)
    )
    for model, given in (("inar", None), ("negative_binomial", 0)):
        estimates = fit_inar(earlier, carry_over=given).parameters.estimate
        p, shape, score, expected = *estimates[CORE[1:]], 0, 0
        for _, rows in panel[panel.policy_id.isin(last.policy_id)].groupby("policy_id"):
            effect = estimates.get(f"rating_motorcycle={rows.rating_motorcycle.iloc[0]}", 0)
            rates = estimates["base_frequency"] * np.exp(effect) * rows.exposure.to_numpy()
            history = rows.year.tolist(), rows.claim_count.tolist(), rates
            before, risk, _ = (
                integrated(*(c[:-1] for c in history), p, shape) if len(rows) > 1 else (0, 1, 0)
            )
            score += integrated(*history, p, shape)[0] - before
            new = rates[-1] * risk
            expected += p * history[1][-2] + new if 2018 in history[0] else new / (1 - p)
        assert found.log_score[model] == pytest.approx(score / len(last), rel=1e-5)
        assert found.expected_claims[model] == pytest.approx(expected, rel=1e-5)


def test_the_demo_recovers_what_is_planted(demo):
    planted = PLANTED_PARAMETERS | {
        f"{name}={level}": np.log(factor)
        for name, levels in PLANTED_RATINGS.items()
        for level, factor in list(levels.items())[1:]
    }
    for course, effects in PLANTED_COURSE_EFFECTS.items():
        for year, effect in enumerate([*effects, 0, 0, 0, 0][:7]):
            planted[f"course={course},years_since={year}"] = np.log1p(-effect)
    found = demo.frame("from discounts.inar_parameters").set_index("parameter")
    assert set(found.index) == set(planted)
    # Three errors, since there are 21 parameters.
    assert ((found.estimate - found.index.map(planted)).abs() < 3 * found.std_error).all()
    assert demo.rows("select carry_over_p_value < 1e-9 from discounts.inar_fit") == [(True,)]
    assert demo.rows("select arg_max(model, log_score) from discounts.inar_backtest") == [("inar",)]


FRENCH = "{policy_id: IDpol, claim_count: NbClaim, exposure: Expo}"
WISCONSIN = "{policy_id: PolicyNum, claim_count: Freq}"


@pytest.mark.parametrize(
    ("folder", "columns", "estimates", "log_likelihood", "policies"),
    [
        ("french_motor", FRENCH, [0.16885, 0.01038, 0.43579], -154_413.00, 72_749),
        ("wisconsin_property_fund", WISCONSIN, [1.07726, 0, 0.29398], -6081.45, 1227),
    ],
    ids=["French", "Wisconsin"],
)
def test_real_data_through_a_build(
    real_data, tmp_path, folder, columns, estimates, log_likelihood, policies
):
    config = f"inputs: {{policy_years: {{files: '{real_data / folder}', columns: {columns}}}}}"
    built = build(write(tmp_path, {"lossmart.yml": config}), "--input", ".", "--only", "discounts")
    assert built.frame("from discounts.inar_parameters").estimate.round(5).tolist() == estimates
    assert built.rows("select round(log_likelihood, 2) from discounts.inar_fit") == [
        (log_likelihood,)
    ]
    assert built.rows("select count(*) from discounts.policy_forecasts") == [(policies,)]
    assert len(built.rows("from discounts.inar_backtest")) == 3
    assert built.rows("from discounts.rider_discounts") == []
    assert "rest on Connecticut's figures" in " ".join(built.printed.split())


def test_wisconsins_maximum_equals_that_of_the_closed_form(real_data):
    rows = pd.read_csv(real_data / "wisconsin_property_fund/PropertyFundInsample.csv")
    panel = pd.DataFrame({"policy_id": rows.PolicyNum, "year": rows.Year, "claim_count": rows.Freq})
    claims, years = rows.groupby("PolicyNum").Freq.agg(["sum", "size"]).to_numpy().T

    def log_likelihood(frequency, shape):
        """Without carry-over a total is negative binomial, and falls evenly on its years."""
        totals = stats.nbinom.logpmf(claims, shape, shape / (shape + frequency * years))
        spread = special.gammaln(claims + 1) - claims * np.log(years)
        return (totals + spread).sum() - special.gammaln(rows.Freq + 1).sum()

    peak = optimize.minimize(
        lambda logs: -log_likelihood(*np.exp(logs)), [0, 0], method="Nelder-Mead", tol=1e-9
    )
    fit = fit_inar(panel)
    np.testing.assert_allclose(
        fit.parameters.estimate[["base_frequency", "shape"]], np.exp(peak.x), rtol=1e-5
    )
    assert fit.log_likelihood == pytest.approx(-peak.fun, abs=1e-6)
    # A reference point that was computed independently. It lies below the peak.
    below = fit_inar(panel, base_frequency=1.07988, carry_over=0, shape=0.43214).log_likelihood
    assert round(below, 2) == round(log_likelihood(1.07988, 0.43214), 2) == -6117.60


def test_a_high_carry_over_is_found():
    rng = np.random.default_rng(0)
    claims = [rng.poisson(20, 200)]
    for _ in range(4):
        claims.append(rng.binomial(claims[-1], 0.9) + rng.poisson(2, 200))
    found = fit_inar(panel_of(*np.transpose(claims))).parameters
    assert abs(found.estimate["carry_over"] - 0.9) < 3 * found.std_error["carry_over"]
