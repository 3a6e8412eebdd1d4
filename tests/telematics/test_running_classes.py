"""Classes of the trip so far, which cutting a trip at its accident cannot bias."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.distance import cdist

from tests.support.driving import at, readings_of
from tests.support.models import telematics_models


def test_accidents_that_ignore_the_driving_bias_the_legs_classes_but_not_these():
    # Every trip is the same: through town, and then along a highway until it ends or crashes.
    rng = np.random.default_rng(0)
    readings, accidents = [], []
    for trip, crash in enumerate(rng.geometric(1 / 300, 3000)):
        device, start = f"car{trip % 50}", 1000 * (trip // 50)
        readings.append(readings_of(([20] * 50 + [60] * 100)[:crash], device, start))
        accidents += [(device, at(start + crash - 1))] if crash <= 150 else []
    models = telematics_models(
        pd.concat(readings),
        accidents,
        min_trip_seconds=20,
        running_class_seconds=5,
        accident_lookback_seconds=0,
        max_hidden_states=2,
        max_trip_classes=2,
        hmm_starts=1,
    )
    town, highway = models["class_rates"].rate_per_million_seconds
    assert town > 5 * highway

    running = models["running_class_rates"]
    errors = (running.rate_per_million_seconds * 300e-6 - 1) * np.sqrt(running.accidents)
    assert len(errors) == 4
    assert errors.abs().max() < 3
    scores = models["running_class_scores"]
    assert (scores.deviance_less_flat > -2 * scores.deviance_less_flat_std_error).all()


@pytest.fixture(scope="module")
def exposure(crash_fleet):
    """Each second at risk, with its accidents and its two classes."""
    seconds = crash_fleet.frame("""
        select s.*, device_id, fold, (
            select count(*) from telematics.accident_matches m
            where m.trip_id = s.trip_id and m.assigned_second = s.second
        ) as accidents
        from telematics.trip_seconds s
        join telematics.trips using (trip_id) join telematics.device_rates using (device_id)
        where not is_near_accident
    """)
    features = pd.get_dummies(seconds.state, prefix="state").assign(
        **pd.get_dummies(seconds.symbol // 8, prefix="band"),
        hard_brake=seconds.symbol & 4 > 0,
        big_turn=seconds.symbol & 2 > 0,
        all=True,
    )
    minute = [seconds.trip_id, seconds.second // 60]
    counts = features.groupby(minute).sum()
    before = counts.groupby("trip_id").cumsum() - counts
    shares = before.div(before["all"], axis=0).fillna(0)
    for clustering, rows in crash_fleet.frame("from telematics.class_centers").groupby(
        "clustering"
    ):
        centers = rows.pivot_table("share", "class", "feature")
        nearest = pd.Series(
            1 + cdist(shares[centers.columns], centers).argmin(axis=1), shares.index
        )
        seconds[clustering + "_class"] = nearest.reindex(pd.MultiIndex.from_arrays(minute)).array
    return seconds[seconds.second >= 300]


def class_rates(rows, clustering):
    classes = rows.groupby(f"{clustering}_class").accidents
    return (classes.sum() + 1) / (classes.size() + 1 / rows.accidents.mean())


def held_out_rates(exposure, clustering):
    """For each second: its class's rate, and the flat one."""
    parts = [
        pd.DataFrame(
            {"rate": rows[f"{clustering}_class"].map(class_rates(others, clustering))}
        ).assign(flat=others.accidents.mean())
        for fold, rows in exposure.groupby("fold")
        for others in [exposure[exposure.fold != fold]]
    ]
    return pd.concat(parts).sort_index()


def test_rates_and_relativities(crash_fleet, exposure):
    found = crash_fleet.frame("from telematics.running_class_rates order by class").groupby(
        "clustering"
    )
    for clustering, rates in found:
        assert_allclose(rates.rate_per_million_seconds, 1e6 * class_rates(exposure, clustering))
    devices = crash_fleet.frame("from telematics.device_rates order by device_id")
    for column, rates in (
        ("running_relativity", exposure.state_class.map(class_rates(exposure, "state"))),
        ("out_of_fold_running_relativity", held_out_rates(exposure, "state").rate),
    ):
        assert_allclose(devices[column], rates.groupby(exposure.device_id).mean() / rates.mean())


def test_scores(crash_fleet, exposure):
    def deviance(rates):
        return (2 * (rates - exposure.accidents * np.log(rates))).groupby(exposure.device_id).sum()

    state, behavior = (held_out_rates(exposure, name) for name in ("state", "behavior"))
    (found,) = crash_fleet.rows("""
        select columns('deviance') from telematics.running_class_scores where clustering = 'state'
    """)
    differences = [deviance(state.rate) - deviance(other) for other in (state.flat, behavior.rate)]
    assert_allclose(found, [x for d in differences for x in (d.sum(), d.std() * np.sqrt(len(d)))])
