"""Real accidents find their second, and the crash itself never informs the model."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from tests.support.driving import at, readings_of, wandering_fleet
from tests.support.models import telematics_models

QUICK = {"max_hidden_states": 2, "hmm_starts": 1, "max_trip_classes": 2}


def with_accidents(*seconds, device_id="car"):
    readings = readings_of([30] * 400 + [0] * 200 + [30] * 50)
    return telematics_models(readings, [(device_id, at(s)) for s in seconds], **QUICK)


def legs_of(models):
    legs = models["frequency_sample"].groupby("leg")[["seconds", "accidents"]].sum()
    return legs.to_numpy().tolist()


def test_an_accident_ends_its_leg_ten_seconds_earlier_and_the_rest_is_another():
    models = with_accidents(100.7)
    assert models["accident_matches"][["second", "assigned_second"]].to_numpy().tolist() == [
        [100, 90]
    ]
    assert sorted(models["sequences"].seconds) == [91, 309]
    assert legs_of(models) == [[91, 1], [289, 0]]
    seconds = models["trip_seconds"]
    assert seconds.second[seconds.is_near_accident].tolist() == list(range(91, 111))
    assert len(seconds) == 400


def test_accidents_at_the_ends_and_close_together_are_all_kept():
    models = with_accidents(0, 3, 200, 215, 236, 399, 429)
    assert models["accident_matches"].assigned_second.tolist() == [0, 0, 190, 190, 226, 389, 389]
    assert legs_of(models) == [[1, 2], [177, 2], [1, 1], [143, 2]]


def test_an_accident_that_matches_no_trip_is_listed_with_its_reason():
    models = with_accidents(-1, 430, 620, 50)
    assert models["accident_matches"].unmatched_reason.fillna("").tolist() == [
        "outside_any_trip",
        "",
        "outside_any_trip",
        "trip_too_short",
    ]
    assert (models["telematics_skips"].subject == "accident").sum() == 3
    other = with_accidents(50, device_id="van")["accident_matches"]
    assert other.unmatched_reason.tolist() == ["device_without_readings"]


@pytest.mark.parametrize(("last", "is_noticed"), [(300, True), (301, False)])
def test_accidents_timed_to_the_minute_get_a_notice(last, is_noticed):
    subjects = with_accidents(60, 180, last)["telematics_skips"].subject.tolist()
    assert ("accident_times" in subjects) == is_noticed


def test_how_a_crash_looks_changes_no_count_of_behaviors():
    readings = wandering_fleet(devices=4, trips=3)
    accidents = [(f"car{device}", at(200)) for device in range(4)]
    crashed = readings.copy()
    is_crash = crashed.recorded_at.between(at(197), at(204))
    crashed.loc[is_crash, ["speed_mph", "heading_degrees"]] = np.tile([[90, 0], [2, 90]], (16, 1))
    calm, violent = (telematics_models(rows, accidents, **QUICK) for rows in (readings, crashed))
    assert violent["trips"].hard_brakes.sum() >= calm["trips"].hard_brakes.sum() + 12
    counts = [
        "seconds",
        "band_1_seconds",
        "band_3_seconds",
        "hard_brakes",
        "big_turns",
        "accidents",
    ]
    pd.testing.assert_frame_equal(
        *(m["frequency_sample"].groupby(["trip_id", "leg"])[counts].sum() for m in (calm, violent))
    )


def test_a_held_out_devices_accidents_do_not_move_its_rate():
    readings = wandering_fleet(devices=10, trips=6)
    accidents = [(f"car{d}", at(10_000 * t + 399)) for d in range(10) for t in range(d % 3 + 1)]
    fixed = QUICK | {"accident_lookback_seconds": 0}
    before = telematics_models(readings, accidents, **fixed)
    after = telematics_models(readings, [*accidents, ("car4", at(50_399))], **fixed)
    # More accidents could move the device to another fold.
    after.given(device_folds=before["device_folds"])
    one, other = (m["device_rates"].set_index("device_id") for m in (before, after))
    is_same = np.isclose(
        one.out_of_fold_expected_accidents, other.out_of_fold_expected_accidents, rtol=1e-9
    )
    assert is_same.tolist() == (one.fold == one.fold["car4"]).tolist()


def test_an_accident_with_only_a_date_counts_for_its_device_and_moves_no_rate():
    readings, day = wandering_fleet(devices=4, trips=3), at(0).date()
    timed = [(f"car{device}", at(200)) for device in range(3)]
    dated = [("car0", day), ("car3", day), ("van", day)]
    small = QUICK | {"max_risk_classes": 2, "loss_hmm_starts": 1, "validation_folds": 2}
    before = telematics_models(readings, timed, [100, 200, 300], **small)
    after = telematics_models(readings, timed + dated, [100, 200, 300, 400, np.nan, 9], **small)
    matches = after["accident_matches"].dropna(subset="unmatched_reason")
    assert matches.unmatched_reason.tolist() == [
        "date_only",
        "date_only",
        "device_without_readings",
    ]
    assert matches[["trip_id", "second", "assigned_second"]].isna().all(axis=None)
    assert after["device_accidents"].accidents.tolist() == [2, 1, 1, 1]
    assert after["device_accidents"].loss_amount.fillna(-1).tolist() == [500, 200, 300, -1]
    assert after["device_rates"].accidents.tolist() == [2, 1, 1, 1]
    pd.testing.assert_frame_equal(
        *(m["device_rates"].drop(columns="accidents") for m in (before, after))
    )
    premiums = after["device_premiums"]
    assert premiums.actual_loss.tolist() == [500, 200, 300, 250]
    assert premiums.balanced_expected_loss.sum() == pytest.approx(1250)
    assert premiums.expected_loss.tolist() == pytest.approx(
        before["device_premiums"].expected_loss.tolist()
    )
    reasons = after["telematics_skips"].set_index("subject").reason
    assert "only a date: 2 of the 5" in reasons["accident_dates"]


def test_with_dates_alone_each_device_has_its_record_and_there_is_no_rate():
    # The drive passes midnight, and the accident must not be given that second.
    readings = readings_of([30] * 400)
    readings["recorded_at"] += pd.Timestamp("2024-02-29 23:58") - readings.recorded_at.min()
    models = telematics_models(readings, [("car", date(2024, 3, 1))], **QUICK)
    assert models["device_accidents"].date_only_accidents.tolist() == [1]
    assert legs_of(models) == [[400, 0]]
    reasons = models["telematics_skips"].set_index("subject").reason
    assert "only a date count in device_accidents" in reasons["accident_rates"]


def test_an_unknown_heading_is_no_turn():
    headings = np.where(np.arange(400) % 10, 90, -1)
    readings = readings_of([30] * 400).assign(heading_degrees=headings)
    assert telematics_models(readings, [])["trips"].big_turns.tolist() == [0]
