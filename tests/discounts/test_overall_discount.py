"""The best and break-even discounts, the riders' link to them, and the fit of uptake."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize

from lossmart import LossmartError, NotEstimableError
from lossmart.demo.riders import simulate_riders
from lossmart.discounts import fit_uptake
from tests.support.inar import discount_models, panel_of

CONNECTICUT = {
    "scenario": "Mine",
    "total_riders": 66_050,
    "basic_riders": 6300,
    "advanced_loss_per_exposure": 103_350 / 106,
    "untrained_loss_per_exposure": 60_013_240 / 61_238,
    "premium": 915,
    "advanced_effectiveness": 0.06,
    "basic_effectiveness": 0.1,
    "alpha": 0.5,
    "beta": 0.5,
    "advanced_share": 0.04,
}
GIVEN = {"given_base_frequency": 0.3, "given_carry_over": 0.3, "given_shape": 2}


def scenarios(*changes):
    return pd.DataFrame([CONNECTICUT | change for change in changes])


def gain(s, r):
    advanced = (s.total_riders - s.basic_riders) * (
        1 - np.exp(-s.alpha * r - s.beta * s.advanced_effectiveness)
    )
    saved = s.advanced_effectiveness * advanced * s.advanced_loss_per_exposure
    saved += s.basic_effectiveness * s.basic_riders * s.untrained_loss_per_exposure
    return saved - r * (advanced + s.basic_riders) * s.premium


def test_connecticut(demo):
    (found,) = demo.frame("from discounts.overall_discount").itertuples()
    assert (found.best_discount, round(found.break_even_discount, 6)) == (0, 0.089578)
    assert found.kappa == pytest.approx(0.089578 / 0.0984, rel=1e-5)
    curve = demo.frame("from discounts.discount_curve")
    np.testing.assert_allclose(curve.gain, gain(pd.Series(CONNECTICUT), np.linspace(0, 0.15, 151)))
    assert curve.gain.is_monotonic_decreasing
    lower = discount_models(None, scenarios({"advanced_effectiveness": 0.02}))["overall_discount"]
    assert lower.break_even_discount.round(6).tolist() == [0.079975]


@settings(max_examples=5)
@given(st.integers(0, 1000))
def test_any_scenario_against_a_fine_grid(seed):
    rng, grid = np.random.default_rng(seed), np.linspace(0, 0.15, 15_001)
    given = scenarios(*({"scenario": f"{n:02}"} for n in range(50))).assign(
        alpha=rng.exponential(8, 50),
        basic_riders=rng.integers(4, size=50) * 3000,
        advanced_effectiveness=rng.random(50) / 2,
        basic_effectiveness=rng.random(50) / 5,
    )
    found = discount_models(None, given)["overall_discount"]
    gains = np.array([gain(scenario, grid) for scenario in given.itertuples()])
    np.testing.assert_allclose(found.best_discount, grid[gains.argmax(axis=1)], atol=1e-5)
    np.testing.assert_allclose(
        found.break_even_discount, (grid * (gains >= 0)).max(axis=1), atol=1e-5
    )
    assert (found.gains_at_the_limit == (gains[:, -1] > 0)).all()


def test_an_empty_effectiveness_comes_from_the_data():
    models = discount_models(
        simulate_riders(np.random.default_rng(0), 500), scenarios({"basic_effectiveness": None})
    )
    measured = models["course_effectiveness"].query("course == 'basic' and measure == 'frequency'")
    (found,) = models["overall_discount"].itertuples()
    assert (found.basic_effectiveness, found.advanced_effectiveness) == (
        measured.effectiveness.item(),
        0.06,
    )
    assert found.is_from_the_data


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"basic_effectiveness": None}, "gives no sound estimate"),
        ({"advanced_share": 4}, "advanced_share must be a share"),
        ({"alpha": -1}, "alpha is missing or negative"),
        ({"premium": 0}, "above 0"),
        ({"basic_riders": 70_000}, "above total_riders"),
    ],
)
def test_a_faulty_scenario_is_named_and_spares_the_others(change, reason):
    models = discount_models(None, scenarios(change, {"scenario": "Other"}))
    assert models["overall_discount"].scenario.tolist() == ["Other"]
    assert reason in models["discount_skips"].query("scope_id == 'Mine'").reason.item()


def test_a_thin_or_poorly_matched_estimate_fills_no_scenario():
    empty = scenarios({"basic_effectiveness": None})
    thin = panel_of([0], [0], [1], [2])
    thin.loc[:1, ["course", "course_year"]] = "basic", 2000
    unmatched = simulate_riders(np.random.default_rng(0), 800).eval("rating_zone = policy_id % 290")
    for panel in (thin, unmatched):
        models = discount_models(
            panel, empty, categorical_ratings="rating_zone", given_base_frequency=0.2
        )
        assert "matched" in set(models["course_effectiveness"].method)
        assert models["overall_discount"].empty
    assert "of the exposure is matched" in " ".join(models["discount_skips"].reason)


def test_riders_name_their_scenario_and_connecticut_is_announced():
    panel = panel_of([0, 1, 0, 0, 0], course="basic", course_year=2000)
    seeded = discount_models(panel, **GIVEN)
    found = seeded["rider_discounts"]
    assert found.year.tolist() == [2000, 2001, 2002]
    assert set(zip(found.scenario, found.discount.round(6), strict=True)) == {
        ("Connecticut 2011", 0.089578)
    }
    assert "rest on Connecticut" in " ".join(seeded["discount_skips"].reason)
    mine = scenarios({}, {"scenario": "Keen", "alpha": 9, "advanced_effectiveness": 0.2})
    assert set(discount_models(panel, mine, **GIVEN)["rider_discounts"].scenario) == {"Mine"}
    chosen = discount_models(
        panel, mine, rider_scenario="keen", rider_discount_basis="best", **GIVEN
    )
    assert (
        set(chosen["rider_discounts"].discount)
        == {chosen["overall_discount"].best_discount[0]}
        != {0}
    )
    misspelt = discount_models(panel, mine, rider_scenario="kean", **GIVEN)
    assert misspelt["rider_discounts"].empty
    assert "kean" in set(misspelt["discount_skips"].scope_id)


def test_an_advanced_rider_with_no_year_before_or_a_gap():
    panel = panel_of(
        [0, 0], [5, 1, 0], year=[2001, 2002, 1999, 2000, 2002], course="advanced", course_year=2001
    )
    found = discount_models(panel, **GIVEN)["rider_discounts"].set_index(["policy_id", "year"])
    r = found.overall_discount.iloc[0]
    assert found.discount["0", 2001] == pytest.approx(r)
    # The history starts in 2000, and after the gap no claim is carried over.
    risk = (2 + 1) / (2 / (1 - r) + 0.3 / 0.7)
    np.testing.assert_allclose(found.expected_claims["1"][:2], [0.3 + 0.3 * risk, 0.3 * risk / 0.7])


def test_uptake_equals_scipys_curve_fit():
    discount, eligible = np.linspace(0, 0.12, 9), np.linspace(50_000, 60_000, 9)

    def uptake(_, alpha, beta):
        return eligible * (1 - np.exp(-alpha * discount - beta * 0.06))

    advanced = uptake(None, 0.8, 0.3) + np.random.default_rng(0).normal(0, 100, 9)
    history = {"advanced_riders": advanced, "total_riders": eligible + 6000, "basic_riders": 6000}
    found = fit_uptake(**history, discount=discount, advanced_effectiveness=0.06)
    estimates, covariance = optimize.curve_fit(uptake, discount, advanced)
    np.testing.assert_allclose(
        list(vars(found).values()), [*estimates, *np.sqrt(np.diag(covariance))], rtol=1e-5
    )
    with pytest.raises(NotEstimableError, match="the discount must vary"):
        fit_uptake(**history, discount=0.1, advanced_effectiveness=0.06)
    with pytest.raises(LossmartError, match="Year 1 of the history"):
        fit_uptake(**history, discount=discount, advanced_effectiveness=6)
