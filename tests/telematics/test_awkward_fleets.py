"""Each gives finite results, or a stated reason."""

import numpy as np
import pandas as pd
import pytest

from lossmart.telematics.poisson import Design, fit_poisson
from tests.support.driving import at, readings_of, wandering_fleet
from tests.support.models import public_tables, telematics_models

RESULTS = public_tables("telematics")


def analyse(readings, accidents=None, **settings):
    """Every table, and the reasons by their subject."""
    models = telematics_models(
        readings, accidents, **{"max_hidden_states": 3, "hmm_starts": 1} | settings
    )
    for name in RESULTS:
        for column in models.ref(name).to_arrow_table().itercolumns():
            if column.type == "double":
                assert np.isfinite(column.drop_null().to_numpy()).all(), name
    skips = models["telematics_skips"]
    assert not skips.duplicated().any()
    return models, skips.groupby("subject").reason.agg(" ".join)


@pytest.mark.parametrize(
    ("accidents", "settings", "reason"),
    [
        ([], {}, "No accident falls in a trip"),
        (None, {"simulated_copies": 0}, "input is absent"),
        (None, {"simulated_copies": 1}, "The simulation drew no accident"),
    ],
)
def test_no_accident_at_all_gives_trips_and_classes_but_no_rates(accidents, settings, reason):
    models, reasons = analyse(wandering_fleet(3, 3), accidents, **settings)
    assert reason in reasons["accident_rates"]
    assert models["trip_classes"].state_class.nunique() == 2
    assert models["device_rates"].empty
    assert models["frequency_coefficients"].empty


@pytest.mark.parametrize("devices", [1, 4])
def test_accidents_in_one_device_give_rates_but_no_scores(devices):
    models, reasons = analyse(
        wandering_fleet(devices, 8), [("car0", at(100)), ("car0", at(10_200))]
    )
    assert "two devices" in reasons["cross_validation"]
    assert models["frequency_scores"].empty
    rates = models["device_rates"]
    assert np.average(rates.relativity, weights=rates.seconds) == pytest.approx(1)
    assert rates.out_of_fold_relativity.isna().all()
    assert models["frequency_coefficients"].clustered_std_error.notna().any() == (devices > 1)


def test_two_devices_make_two_folds():
    models, _ = analyse(wandering_fleet(2, 8), [("car0", at(100)), ("car1", at(300))])
    assert models["device_rates"].fold.tolist() in ([1, 2], [2, 1])
    assert len(models["frequency_scores"]) == 5


def test_fewer_trips_than_classes():
    models, reasons = analyse(wandering_fleet(3, 1), [("car0", at(399)), ("car1", at(399))])
    assert "more than 3" in reasons["classes"]
    assert len(models["device_rates"]) == 3


def test_one_trip_at_one_speed():
    models, reasons = analyse(readings_of([30] * 400), [("car", at(399))])
    assert "more than 1" in reasons["classes"]
    assert "three axes of acceleration or a heading" in reasons["big_turn"]
    assert models["class_rates"].rate_per_million_seconds.tolist() == [pytest.approx(1e6 / 390)]
    assert models["hmm_states"].profile[1].startswith("never decoded")


def test_a_class_with_no_accident_is_not_priced_at_zero():
    speeds = {"a": 20, "b": 20, "c": 60, "d": 60}
    readings = pd.concat(readings_of([speed] * 400, name) for name, speed in speeds.items())
    models, reasons = analyse(readings, [("a", at(399)), ("b", at(399))])
    assert "no accident, so its rows" in reasons["state_class_2"]
    assert models["class_rates"].accidents.tolist() == [2, 0]
    rates = models["class_rates"].rate_per_million_seconds.tolist()
    assert rates == pytest.approx([2e6 / 780, 1e6 / (800 + 1580 / 2)])


def test_impossible_speeds_are_counted_and_bridged():
    readings = pd.concat([readings_of([30, -1, 201, 200, *[30] * 300]), readings_of([-5], "van")])
    models, reasons = analyse(readings, [])
    assert models["telematics_exclusions"].sort_values("step").rows_excluded.tolist() == [0, 2, 1]
    assert models["trips"].interpolated_seconds.tolist() == [2]
    assert reasons["trips"] == "No reading has a usable speed."


def test_readings_that_make_no_trip():
    models, reasons = analyse(readings_of([30] * 299), [("car", at(5))])
    assert reasons["analysis"] == "No trip lasts 300 seconds."
    assert [name for name in RESULTS if len(models[name])] == ["accident_matches"]


def test_a_device_without_sensors_among_others_is_named():
    models, _ = analyse(pd.concat([wandering_fleet(1, 1), readings_of([30] * 300, "van")]), [])
    skips = models["telematics_skips"].query("subject == 'big_turn'")
    assert skips[["scope", "scope_id"]].to_numpy().tolist() == [["device", "van"]]


def test_a_fit_that_is_cut_short_is_listed():
    models, reasons = analyse(wandering_fleet(2, 2), [], hmm_max_iterations=1)
    assert "limit of 1 iterations" in reasons["convergence"]
    assert not models["hmm_selection"].is_converged.any()


@pytest.mark.parametrize("seed", range(300))
def test_a_regression_with_few_accidents_and_wild_shares_has_a_maximum(seed):
    rng = np.random.default_rng(seed)
    rows = rng.integers(1, 200)
    exposure = np.ceil(rng.lognormal(4, 3, rows))
    shares = rng.beta(0.05, 0.3, (rows, 4)).round(4) * (rng.random((rows, 4)) < 0.6)
    events = np.bincount(rng.integers(0, rows, rng.integers(1, 9)), minlength=rows) * 1.0
    design = Design(events, exposure, shares, rng.integers(5, 8, (rows, 1), dtype=np.int16), 8)
    fit = fit_poisson(design, np.ones(rows, dtype=bool), np.ones(8, dtype=bool))
    score = design.dense(np.arange(rows)).T @ (events - fit.expected())
    assert np.abs(score[fit.is_estimated]).max() < 1e-6
    assert (fit.expected() > 0).all()
