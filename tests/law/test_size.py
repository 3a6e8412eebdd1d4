"""How often each test rejects a law that does nothing. docs/law.md quotes these rates."""

import numpy as np
import pandas as pd
import pytest

from lossmart.law import estimate_group_time, fit_law_regression
from lossmart.numerics.threads import map_on_threads, serial_blas
from tests.support.law import simulated_panel

PANELS = 1000


def rejections(seed, **market):
    panel = simulated_panel(np.random.default_rng(seed), **market)
    law = fit_law_regression(panel, "y", draws=999, seed=seed).effects.loc["law"]
    found = estimate_group_time(panel, "y", draws=999, seed=seed)
    events = found.event_study
    return {
        "robust": law.p_value_robust <= 0.05,
        "clustered": law.p_value_clustered <= 0.05,
        "bootstrap": law.bootstrap_p_value <= 0.05,
        "simple average": found.average_effects.p_value["simple"] <= 0.05,
        "event-time average": found.average_effects.p_value["event_time"] <= 0.05,
        "cohort of one state": (
            found.cohort_effects.query("treated_states == 1").p_value <= 0.05
        ).mean(),
        "band": ((events.band_low > 0) | (events.band_high < 0)).any(),
        "pre-trend": found.pre_trend_p_value <= 0.05,
    }


def rates(panels, **market):
    with serial_blas():
        found = map_on_threads(lambda seed: rejections(seed, **market), range(panels), None)
    print(f"\n{market}\n{pd.DataFrame(found).mean().round(3).to_string()}")
    return pd.DataFrame(found).mean()


@pytest.mark.simulation
@pytest.mark.parametrize(
    "market",
    [
        {},
        {"state_shock": 0},
        {"persistence": 1},
        {"companies": 200},
        {"has_uneven_shocks": True},
        {"added_noise": 0.12},
    ],
    ids=str,
)
def test_the_bootstrap_and_the_group_time_average_hold_their_level(market):
    found = rates(PANELS, **market)
    assert found[["bootstrap", "simple average"]].between(0.03, 0.08).all()
    if not market:
        assert found.drop(["robust", "clustered"]).between(0.03, 0.08).all()
        assert found.robust > 0.3
