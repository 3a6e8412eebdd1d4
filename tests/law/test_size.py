"""How often each test rejects a law that does nothing. docs/law.md quotes these rates."""

import numpy as np
import pandas as pd
import pytest

from lossmart.law import estimate_group_time, fit_law_regression
from lossmart.numerics.threads import map_on_threads, serial_blas
from tests.support.law import simulated_panel

pytestmark = pytest.mark.simulation

PANELS = 1000
# The band and the test of earlier trends were designed on seeds below 1,000.
UNSEEN_SEEDS = range(100_000, 100_000 + PANELS)
MARKETS = {
    "uneven": {"has_uneven_shocks": True},
    "small": {"companies": 200},
    "usual": {},
    "no_state_shocks": {"state_shock": 0},
    "random_walks": {"persistence": 1},
    "noisy": {"added_noise": 0.12},
}


def rates(rejections, seeds, market):
    def of_seed(seed):
        return rejections(simulated_panel(np.random.default_rng(seed), **market), seed)

    with serial_blas():
        found = pd.DataFrame(map_on_threads(of_seed, seeds, None)).mean()
    print(f"\n{market}\n{found.round(3).to_string()}", flush=True)
    return found


def group_time_rejections(panel, seed, covariates=()):
    found = estimate_group_time(panel, "y", covariates=covariates, draws=999, seed=seed)
    events, simple = found.event_study, found.average_effects.loc["simple"]
    first_year, moved = found.breakdown.loc["first_year"], found.detectable_effect
    return {
        "simple average": simple.p_value <= 0.05,
        "event-time average": found.average_effects.p_value["event_time"] <= 0.05,
        "cohort of one state": (
            found.cohort_effects.query("treated_states == 1").p_value <= 0.05
        ).mean(),
        "band": ((events.band_low > 0) | (events.band_high < 0)).any(),
        "pre-trend": found.pre_trend_p_value <= 0.05,
        "first year": first_year.breakdown_magnitude > 0,
        # A constant effect moves the interval, and leaves its width.
        "power": simple.ci_low + moved > 0 or simple.ci_high + moved < 0,
    }


def assert_levels_and_power(found):
    assert found.drop("power").between(0.03, 0.08).all()
    assert 0.75 < found.power < 0.87


FALLS_SHORT = pytest.mark.xfail(strict=True, reason="The band and the pre-trend test are cautious.")


@pytest.mark.parametrize(
    "market", [pytest.param(one, marks=FALLS_SHORT) if one == "noisy" else one for one in MARKETS]
)
def test_group_time_tests_and_the_band_hold_their_level(market):
    assert_levels_and_power(rates(group_time_rejections, UNSEEN_SEEDS, MARKETS[market]))


def test_they_hold_it_where_trends_are_parallel_only_given_a_covariate():
    def rejections(panel, seed):
        return group_time_rejections(panel, seed, ["log_assets"])

    assert_levels_and_power(rates(rejections, UNSEEN_SEEDS, {"trend_by_size": 0.005}))


def test_the_sensitivity_interval_covers_an_effect_at_the_edge_of_its_bounds():
    """Adopters drift at one pace throughout, which is a relative magnitude of exactly 1."""

    def rejections(panel, seed):
        drift = 0.03 * (panel.year - panel.cohort).fillna(0)
        found = estimate_group_time(panel.assign(y=panel.y + drift), "y", draws=19, seed=seed)
        return (found.sensitivity.ci_low["simple"] > 0)[[0, 1]]

    found = rates(rejections, UNSEEN_SEEDS[:300], MARKETS["small"])
    assert found[0] > 0.95
    assert found[1] <= 0.05


@pytest.mark.parametrize("market", MARKETS)
def test_the_bootstrap_holds_its_level(market):
    def rejections(panel, seed):
        law = fit_law_regression(panel, "y", draws=999, seed=seed).effects.loc["law"]
        return law[["p_value_robust", "p_value_clustered", "bootstrap_p_value"]] <= 0.05

    found = rates(rejections, range(PANELS), MARKETS[market])
    assert 0.03 <= found.bootstrap_p_value <= 0.08
    if market == "usual":
        assert found.p_value_robust > 0.3


def test_each_term_behind_the_hypotheses_holds_its_level():
    def rejections(panel, seed):
        since = panel.year - panel.cohort
        timed = panel.assign(law_0=since == 0, law_1=since == 1, law_2_plus=since >= 2)
        fits = {
            name: fit_law_regression(timed, "y", name, draws=399, seed=seed).effects
            for name in ("timing", "timing_by_form")
        }
        return pd.concat(fits).bootstrap_p_value.dropna() <= 0.05

    assert rates(rejections, UNSEEN_SEEDS, {"companies": 500}).between(0.03, 0.08).all()
