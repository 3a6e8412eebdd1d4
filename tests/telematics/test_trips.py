import numpy as np
import pandas as pd
import pytest

from lossmart.telematics import seconds as filling
from tests.support.driving import AXES, at, readings_of, trips_in_pandas
from tests.support.models import telematics_models


def seconds_of(readings, **settings):
    models = telematics_models(readings, **{"min_trip_seconds": 1} | settings)
    return models["symbol_seconds"].sort_values(["trip_number", "second"], ignore_index=True)


def lengths_of(speeds, **settings):
    return seconds_of(readings_of(speeds), **settings).groupby("trip_number").size().tolist()


def turns_of(speeds, settings=None, **sensors):
    return np.flatnonzero(
        seconds_of(readings_of(speeds, **sensors), **settings or {}).symbol & 2
    ).tolist()


def untidy_readings(rng, sensor):
    count = 3000
    clock = rng.choice([0, 0.4, 1, 2, 5, 6, 7], count, p=[0.03, 0.07, 0.8, 0.04, 0.02, 0.02, 0.02])
    levels = rng.choice([0, 0.5, 1, 20, 35, 42, 50, 80, -3, 250], count)
    readings = pd.DataFrame(
        {
            "device_id": np.sort(rng.choice(["a", "b", "c"], count)),
            "recorded_at": at(clock.cumsum() % 1500),
            "speed_mph": np.repeat(levels, rng.integers(1, 7, count))[:count],
        }
    )
    if sensor == "accelerometer":
        readings[AXES] = rng.normal([0, 0, 1], 0.08, (count, 3))
    if sensor == "heading":
        readings["heading_degrees"] = rng.normal(0, 7, count).cumsum() % 360
    return readings.sample(frac=1, random_state=rng)


@pytest.mark.parametrize("sensor", ["accelerometer", "heading", "none"])
@pytest.mark.parametrize("seed", range(4))
def test_shuffled_untidy_readings_give_the_trips_that_pandas_finds(seed, sensor, monkeypatch):
    if seed % 2:  # Pieces then end within stretches, and at their ends.
        monkeypatch.setattr(filling, "_SECONDS_PER_PIECE", 50 * seed)
    readings = untidy_readings(np.random.default_rng(seed), sensor)
    trips, seconds = trips_in_pandas(readings, max_gap=6, max_stop=4, min_trip=8, long_drive=20)
    models = telematics_models(
        readings, max_gap_seconds=6, max_stop_seconds=4, min_trip_seconds=8, long_drive_seconds=20
    )
    assert len(trips) > 50
    pd.testing.assert_frame_equal(models["trips"][trips.columns], trips, check_dtype=False)
    found = models["symbol_seconds"].sort_values(["trip_number", "second"], ignore_index=True)
    columns = seconds.columns[1:]
    pd.testing.assert_frame_equal(found[columns], seconds[columns], check_dtype=False)


def test_a_gap_of_300_seconds_is_filled_and_one_of_301_splits():
    assert lengths_of([10] + 299 * [None] + [40]) == [301]
    assert lengths_of([10] + 300 * [None] + [40]) == [1, 1]


def test_a_stop_of_120_seconds_stays_and_one_of_121_splits():
    assert lengths_of([0, 0.9, 1] + 120 * [0.9] + [5, 0]) == [122]
    assert lengths_of([0, 0.9, 1] + 121 * [0.9] + [5, 0]) == [1, 1]


def test_a_trip_of_299_seconds_is_dropped():
    assert lengths_of(299 * [9] + 200 * [0] + 300 * [9], min_trip_seconds=300) == [300]


def test_rounding_does_not_decide_a_threshold():
    assert 32.2 - 25.2 > 7
    symbols = seconds_of(readings_of([32.2, 25.2, 18.1, 34.99, 35, 50, 80])).symbol
    assert symbols.tolist() == [0, 0, 4, 0, 8, 16, 24]
    assert turns_of([9] * 3, heading_degrees=[0.8, 8.3, 15.9]) == [2]


def test_a_drive_is_long_from_second_7200():
    assert np.flatnonzero(seconds_of(readings_of([9] * 7202)).symbol).tolist() == [7200, 7201]


def test_headings_turn_round_the_circle_and_only_while_moving():
    assert turns_of([9, 9, 9, 0, 9, 9], heading_degrees=[358, 2, 350, 90, 180, 190]) == [2, 5]


def test_the_accelerometer_stands_over_the_heading_unless_it_reads_zero():
    headings = {"heading_degrees": [0, 90, 90]}
    tilted = {"accel_x": [0, 0, 0.2], "accel_y": 0, "accel_z": 1}
    assert turns_of([9] * 3, **headings, **tilted) == [2]
    assert turns_of([9] * 3, **headings, **dict.fromkeys(AXES, 0)) == [1]
    assert turns_of([9] * 3, **headings, **tilted | {"accel_z": [1, None, 1]}) == []


def test_in_one_second_the_readings_with_an_accelerometer_stand_over_those_without():
    level = {"accel_x": 0, "accel_y": 0, "accel_z": 1, "heading_degrees": 90}
    with_sensor = readings_of([10, 10, 10], **level)
    without = readings_of([None, 20, None, 20, 20], heading_degrees=[0, 90, 0, 90, 120])
    blind = readings_of([None, None, None, None, 30])
    filled = telematics_models(pd.concat([blind, without, with_sensor]))["filled_seconds"]
    assert filled.speed_mph.tolist() == [10, 15, 10, 20, 25]
    np.testing.assert_allclose(filled.turn_degrees, [np.nan, 0, 0, np.nan, 30])


def test_a_lone_reading_is_a_stretch_of_one_second():
    filled = telematics_models(readings_of([9]))["filled_seconds"]
    assert filled[["starts_stretch", "ends_stretch"]].to_numpy().tolist() == [[True, True]]


def test_the_threshold_can_be_a_percentile():
    headings = np.arange(101).cumsum() % 360
    turns = turns_of([9] * 101, {"big_turn_percentile": 92}, heading_degrees=headings)
    assert turns == list(range(93, 101))


def test_a_trip_keeps_its_id_when_other_readings_arrive():
    trip = readings_of([9] * 300, "b")
    more = pd.concat([trip, readings_of([9] * 300, "a"), readings_of([9] * 300, "b", -9000)])
    assert telematics_models(trip)["trips"].trip_id.tolist() == ["b@2024-01-01T08:00:00"]
    assert telematics_models(more)["trips"].trip_id[2] == "b@2024-01-01T08:00:00"
