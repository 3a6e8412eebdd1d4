"""A referee's checks, against refits, Goodman-Bacon's theorem, a linear program and quadrature."""

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, optimize, stats

from lossmart.law import estimate_group_time
from tests.support.law import STATES, as_adoptions, as_financials, law_models, simulated_panel

ADOPTIONS = dict(zip(STATES[:7], [1999, 2002, 2002, 2004, 2004, 2006, 2030], strict=True))
YEARS = range(2000, 2008)


def market(**more):
    panel = simulated_panel(np.random.default_rng(0), 200, STATES[:12], ADOPTIONS, YEARS, **more)
    return panel.assign(y=panel.y + 0.1 * panel.law * (panel.year - panel.cohort + 1).fillna(0))


def studied(panel, **settings):
    models = law_models(
        as_financials(panel),
        law_adoptions=as_adoptions(ADOPTIONS),
        law_bootstrap_draws=19,
        **settings,
    )
    rows = models["law_panel"].merge(models["law_outcomes"].query("outcome == 'outcome_y'"))
    return rows, lambda table: models[table].query("outcome == 'outcome_y'")


def coefficient(rows, controls=()):
    dummies = pd.get_dummies(rows[["domicile_state", "year"]].astype(str))
    design = pd.concat([rows[["law", *controls]], dummies], axis=1).astype(float)
    return np.linalg.lstsq(design, rows.value)[0][0]


@pytest.fixture(scope="module")
def unbalanced():
    return studied(market(), group_time_covariates=["log_assets"])


def test_in_a_balanced_panel_the_weights_are_the_theorems_and_leave_no_remainder():
    rows, table = studied(market(turnover=0), law_controls=[])
    groups = rows.cohort.fillna(0).astype(str).replace({"0": "never", "1999": "always"})
    found, expected = table("law_bacon_weights"), []
    for pair in found.itertuples():
        both = rows[groups.isin([str(pair.cohort), pair.control_group])]
        if pair.control_group.isdigit():
            both = both[
                (both.year >= int(pair.control_group)) == (pair.comparison == "against_earlier")
            ]
        law = both.law - both.groupby("year").law.transform("mean")
        law -= law.groupby(both.domicile_state).transform("mean")
        expected.append((len(both) ** 2 * law.var(ddof=0), coefficient(both)))
    weights, estimates = np.array(expected).T
    assert len(found) == 12
    np.testing.assert_allclose(found.weight, weights / weights.sum())
    np.testing.assert_allclose(found.estimate, estimates)
    summary = table("law_bacon_summary").set_index("comparison")
    assert summary.contribution["remainder"] == pytest.approx(0, abs=1e-12)
    # The effect grows, so states that have the law already are misleading controls.
    assert summary.estimate["against_earlier"] < 0 < summary.estimate["against_never_treated"]


def test_with_controls_and_turnover_the_contributions_sum_to_the_estimate(unbalanced):
    rows, table = unbalanced
    parts = table("law_bacon_summary").set_index("comparison").contribution
    assert parts.sum() == pytest.approx(coefficient(rows, ["log_assets"]))
    assert 0 < abs(parts["remainder"]) < 0.2 * parts["against_never_treated"]


def test_leaving_a_state_out_equals_a_refit(unbalanced):
    rows, table = unbalanced
    found = table("law_leave_one_out").set_index("left_out_state")
    assert set(found.index) == set(STATES[:12])
    assert set(found.index[found.is_adopter]) == set(STATES[:6])
    # It always has the law, so only the regression uses it.
    assert list(found.index[found.estimate.isna()]) == [STATES[0]]
    for state, row in found.iterrows():
        others = rows[rows.domicile_state != state]
        assert row.regression_estimate == pytest.approx(coefficient(others, ["log_assets"]))
    for state in STATES[[1, 5, 6, 11]]:
        others = rows[(rows.domicile_state != state) & rows.is_in_group_time]
        refit = estimate_group_time(others, "value", covariates=["log_assets"], draws=19)
        simple = refit.average_effects.loc["simple"]
        assert found.estimate[state] == pytest.approx(simple.estimate)
        assert found.treated_states[state] == simple.treated_states
        assert found.std_error[state] == pytest.approx(simple.std_error, rel=0.3)


@pytest.mark.parametrize("target", ["simple", "first_year"])
def test_the_bounds_are_those_of_the_linear_program(unbalanced, target):
    def of_all(name):
        return unbalanced[1](name).query("sample == 'all'")

    events = of_all("law_event_study").set_index("event_time")
    after = events.loc[0:] if target == "simple" else events.loc[[0]]
    shares = (after.treated_companies / after.treated_companies.sum()).to_numpy()
    largest = events.estimate.loc[-5:-1].abs().max()
    # The unknowns are each year's bias, whose steps from 0 are limited.
    steps = np.eye(len(after)) - np.eye(len(after), k=-1)
    found = of_all("law_sensitivity").query("target == @target")
    assert list(found.relative_magnitude) == [0, 0.25, 0.5, 1, 1.5, 2]
    for row in found.itertuples():
        limits = np.full(2 * len(after), row.relative_magnitude * largest)
        bias = optimize.linprog(shares, np.vstack([steps, -steps]), limits, bounds=(None, None)).fun
        expected = shares @ after.estimate + np.array([bias, -bias])
        np.testing.assert_allclose([row.bound_low, row.bound_high], expected)
        assert row.ci_low < row.bound_low <= row.bound_high < row.ci_high
    usual = of_all("law_average_effects").set_index("average").loc["simple"]
    usual = usual if target == "simple" else events.loc[0]
    assert (found.ci_low.iloc[0], found.ci_high.iloc[0]) == pytest.approx(
        (usual.ci_low, usual.ci_high)
    )


@pytest.mark.parametrize("sign", [1, -1])
def test_the_interval_reaches_zero_at_the_breakdown(unbalanced, sign):
    points = unbalanced[1]("law_breakdown").query("sample == 'all' and target == 'simple'")
    magnitude, panel = points.breakdown_magnitude.item(), market()
    _, table = studied(
        panel.assign(y=sign * panel.y),
        group_time_covariates=["log_assets"],
        relative_magnitudes=[magnitude],
    )
    found = table("law_sensitivity").query("sample == 'all' and target == 'simple'").iloc[-1]
    assert magnitude > 0.5
    assert (found.ci_low if sign > 0 else found.ci_high) == pytest.approx(0, abs=1e-8)


def test_the_detectable_effect_has_its_power(unbalanced):
    rows, table = unbalanced
    simple = table("law_average_effects").query("average == 'simple'")
    found = table("law_detectable_effects").merge(simple)
    assert len(found) == 3
    for row in found.itertuples():
        degrees, errors = row.degrees_of_freedom, row.detectable_effect / row.std_error
        critical = stats.t.isf(0.025, degrees)
        power = integrate.quad(stats.t.pdf, critical - errors, np.inf, (degrees,))[0]
        assert power == pytest.approx(0.8)
        assert row.detectable_deviations == pytest.approx(row.detectable_effect / rows.value.std())


def test_both_names_of_the_bootstraps_p_value_agree(unbalanced):
    effects = unbalanced[1]("law_effects")
    assert effects.bootstrap_p_value.notna().any()
    assert effects.bootstrap_p_value.equals(effects.p_value_bootstrap)
