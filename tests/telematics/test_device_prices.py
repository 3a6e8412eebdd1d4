"""The recommended price's tables, from awkward inputs and from the two synthetic fleets."""

from datetime import date

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from sklearn.metrics import mean_poisson_deviance

from lossmart.demo.fleet import vans
from lossmart.report.findings.device_prices import recommended
from lossmart.report.reader import Reader
from lossmart.warehouse.database import connect
from tests.support.driving import at, readings_of, wandering_fleet
from tests.support.models import telematics_models

SMALL = {"max_hidden_states": 2, "hmm_starts": 1, "hmm_max_iterations": 3, "simulated_copies": 0}
READINGS = wandering_fleet(devices=3, trips=2)


def reasons(models):
    return " ".join(models["price_skips"].reason)


def test_without_real_claims_the_price_is_flat_and_says_so():
    models = telematics_models(READINGS, **SMALL | {"simulated_copies": 5})
    prices = models["device_prices"]
    assert prices[["relativity", "credibility"]].to_numpy().tolist() == [[1, 0]] * 3
    assert prices[["ci_low", "premium_per_mile", "raised_by", "claims"]].isna().all(axis=None)
    assert "Every price is flat: there are no claims" in reasons(models)
    assert models["device_scorecard"].empty


def test_periods_set_the_level_and_stand_over_accidents():
    periods = [
        ("car0", "2023-01-01", 10_000, 2, 3000),
        ("car0", "2024-01-01", 10_000, 1, None),
        ("car1", "2024-01-01", 20_000, 0, None),
        ("unread", "2024-01-01", 10_000, 0, 0),
        ("car1", "2020-01-01", 0, 1, 500),
        ("car1", "2021-01-01", None, 0, 0),
        ("car1", "2022-01-01", 5, None, 0),
        ("Total", "2024-01-01", 50_000, 3, 3000),
    ]
    models = telematics_models(READINGS, [("car2", at(200))], 1e6, periods, **SMALL)
    prices = models["device_prices"].set_index("device_id")
    assert list(prices.index) == ["car0", "car1", "car2", "unread"]
    assert_allclose(prices.premium_per_mile, 4500 / 50_000)
    assert_allclose(prices.miles, [20_000, 20_000, np.nan, 10_000])
    assert models["device_period_exclusions"].sort_values("step").rows_excluded.tolist() == [
        *(1, 1, 1, 1, 0)
    ]
    for words in ("number 1, and it takes 10", "no trip", "no period", "mean of the others: 1"):
        assert words in reasons(models)


def test_every_accident_in_the_days_of_the_readings_is_paid_for():
    accidents = [
        ("car0", at(10_200)),
        ("car0", at(5000)),
        ("car1", date(2024, 1, 1)),
        ("car1", date(2023, 12, 31)),
        ("car1", date(2024, 1, 2)),
        ("unread", at(100)),
    ]
    models = telematics_models(READINGS, accidents, [1, 2, 4, 8, 16, 32], **SMALL)
    prices = models["device_prices"]
    assert prices.claims.tolist() == [2, 1, 0]
    assert prices.premium_per_mile @ prices.miles == pytest.approx(7)
    assert "their device has trips: 3" in reasons(models)


def test_cutting_trips_at_their_accidents_is_no_evidence():
    # Every trip is the same: through town, and then along a highway until it ends or crashes.
    rng = np.random.default_rng(0)
    readings, accidents = [], []
    for trip, crash in enumerate(rng.geometric(1 / 100, 900)):
        device, start = f"car{trip % 150}", 1000 * (trip // 150)
        readings.append(readings_of(([34] * 20 + [36] * 40)[:crash], device, start))
        accidents += [(device, at(start + crash - 1))] if crash <= 60 else []
    settings = SMALL | {"min_trip_seconds": 1, "accident_lookback_seconds": 0}
    models = telematics_models(pd.concat(readings), accidents, **settings)

    prices = models["device_prices"].set_index("device_id")
    town = models["device_price_factors"].query("behavior == 'town_driving'").set_index("device_id")
    design = sm.add_constant(town.sampled_share)
    naive = sm.GLM(prices.claims, design, sm.families.Poisson(), exposure=prices.miles).fit()
    assert naive.tvalues.sampled_share > 5
    assert_allclose(prices.relativity, 1)
    assert "driving did not predict claims" in reasons(models)
    assert (
        models["device_price_factors"].query("behavior == 'sharp_turns'").sampled_share.isna().all()
    )


def test_the_demo_is_believable_and_its_planted_differences_are_found(demo):
    prices = demo.frame("from telematics.device_prices").set_index("device_id")
    periods = demo.frame("from core.device_periods")
    assert 150_000 < periods.miles.sum() / periods.claim_count.sum() < 250_000
    assert prices.premium_per_mile.between(0.02, 0.2).all()
    assert prices.premium_per_mile @ prices.miles == pytest.approx(periods.incurred_loss.sum())
    planted = pd.Series({van.device_id: van.claims_per_mile for van in vans(1)})
    assert prices.relativity.corr(planted, method="spearman") > 0.7


def test_the_demos_shares_reasons_and_one_way_factors_follow_from_its_seconds(demo):
    seconds = demo.frame("from telematics.trip_seconds join telematics.trips using (trip_id)")
    flags = pd.DataFrame(
        {
            "fast_driving": seconds.speed_mph >= 50 - 1e-9,
            "hard_braking": seconds.symbol & 4 > 0,
            "long_drives": seconds.second >= 7200,
            "sharp_turns": seconds.symbol & 2 > 0,
            "speeding": seconds.speed_mph >= 80 - 1e-9,
            "town_driving": seconds.speed_mph < 35 - 1e-9,
        }
    )
    shares = flags.groupby(seconds.device_id).mean()
    factors = demo.frame("from telematics.device_price_factors")
    factors = factors.pivot(index="device_id", columns="behavior")
    assert_allclose(factors.sampled_share.loc[shares.index], shares)

    prices = demo.frame("from telematics.device_prices").set_index("device_id").loc[shares.index]
    effects = demo.frame("from telematics.behavior_effects").set_index("behavior")
    for name in ("hard_braking", "sharp_turns"):
        is_named = prices.raised_by.fillna("").str.contains(name.replace("_", " "))
        is_raised = (factors.factor[name] >= 1.01) & (shares[name] > flags[name].mean())
        assert is_named.any()
        assert is_named.to_dict() == is_raised.to_dict()
        design = sm.add_constant(shares[name] / effects.share_sd[name])
        peer = sm.GLM(prices.claims, design, sm.families.Poisson(), exposure=prices.miles).fit()
        found = effects.loc[name, ["one_way_factor", "ci_low", "ci_high"]].astype(float)
        assert_allclose(np.log(found), [peer.params[name], *peer.conf_int().loc[name]], atol=2e-3)


def test_the_demos_scorecard_has_every_model_on_the_same_claims(demo):
    scores = demo.frame("from telematics.device_scorecard").set_index("model")
    periods = demo.frame("from core.device_periods")
    assert scores.actual.tolist() == [periods.claim_count.sum()] * 5
    rates = periods.claim_count / periods.miles
    mean = np.full(len(rates), np.average(rates, weights=periods.miles))
    flat = mean_poisson_deviance(rates, mean, sample_weight=periods.miles)
    assert scores.deviance["flat"] == pytest.approx(flat, rel=1e-3)
    assert scores.deviance.idxmin() == "device_price"


def test_the_finding_gives_the_prices_in_cents(demo):
    cents = 100 * demo.frame("from telematics.device_prices").premium_per_mile
    with connect(demo.database, read_only=True) as session:
        text = recommended(Reader(session, "telematics")).text
    assert f"{cents.min():.1f} to {cents.max():.1f} cents a mile" in text
    assert "better than credibility on earlier claims, one flat rate" in text


def test_timed_accidents_alone_order_the_planted_types(crash_fleet):
    prices = crash_fleet.frame("from telematics.device_prices")
    means = prices.relativity.groupby(prices.device_id.str.split("-").str[1]).mean()
    assert means["safe"] < means["average"] < means["risky"] / 2


def test_a_limit_that_binds_is_marked_and_states_are_named_by_what_they_emit(crash_fleet):
    marked = "select states, share_of_gain from telematics.hmm_selection where is_at_limit"
    assert crash_fleet.rows(marked) == [(9, 1)]
    states = crash_fleet.frame("from telematics.hmm_states")
    assert states.name.is_unique
    roads = pd.cut(states.mean_speed_mph, [0, 35, 50, 80, 200], labels=False)
    assert states.name.str.split(",").str[0].tolist() == [
        ("town", "main road", "highway", "speeding")[road] for road in roads
    ]
    assert states.name.str.contains("hard braking").equals(states.hard_brake_probability > 0.002)


def test_a_number_of_states_that_the_data_chose_is_not_at_the_limit():
    readings = readings_of(([20] * 100 + [60] * 100) * 5)
    selection = telematics_models(readings, max_hidden_states=4, hmm_starts=2)["hmm_selection"]
    assert selection.states[selection.is_selected].tolist() == [2]
    assert not selection.is_at_limit.any()
