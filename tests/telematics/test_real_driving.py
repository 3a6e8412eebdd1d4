"""Public driving data, through the command and the manual's own `lossmart.yml` files."""

import os
import re

import pandas as pd
import pytest

from lossmart.report.findings.terminal import summary_lines
from lossmart.warehouse.database import open_built
from tests.support.commands import CHECKOUT, build
from tests.support.driving import trips_in_pandas
from tests.support.files import write
from tests.support.models import telematics_models


def build_as_the_manual_says(folder, real_data, name, env=None):
    manual = (CHECKOUT / "docs/telematics.md").read_text()
    (config,) = (text for text in re.findall(r"```yaml\n(.*?)```", manual, re.S) if name in text)
    write(folder, {"lossmart.yml": config})
    (folder / name).symlink_to(real_data / name)
    return build(folder, "--input", ".", "--only", "telematics", env=env)


def test_chicago_has_the_known_counts_under_the_workqueue_layer(tmp_path, real_data):
    env = os.environ | {"NUMBA_THREADING_LAYER": "workqueue"}
    built = build_as_the_manual_says(tmp_path, real_data, "chicago_driving", env)
    assert built.rows("""
        select count(*), count(distinct device_id), sum(seconds), round(sum(miles), 2),
            sum(hard_brakes), sum(big_turns)
        from telematics.trips
    """) == [(209, 21, 225_668, 2164.37, 19, 0)]
    assert built.rows("""
        select histogram(symbol // 8), count_if(symbol % 2 = 1) from telematics.trip_seconds
    """) == [({0: 112_954, 1: 46_177, 2: 66_415, 3: 122}, 1524)]
    assert built.rows(
        "select scope from audit.skipped where subject = 'big_turn' and scope_id = 'telematics'"
    )
    assert not built.rows("from telematics.frequency_coefficients where term like '%big_turn'")
    assert "Price every device at one rate" in built.printed
    with open_built(built.database) as session:
        assert "Telematics (user and simulated data)" in summary_lines(session, is_verbose=True)


def test_the_instrumented_drives_turn_often_unless_the_threshold_is_a_percentile(
    tmp_path, real_data
):
    built = build_as_the_manual_says(tmp_path, real_data, "instrumented_drives")
    readings = pd.read_csv(real_data / "instrumented_drives/drives.csv.gz").dropna(
        subset="speed_mph"
    )
    readings = readings.assign(
        device_id=readings.drive.astype(int).astype(str),
        recorded_at=pd.to_datetime(readings.time_utc, unit="s"),
    )
    expected, _ = trips_in_pandas(readings)
    by_degrees = telematics_models(readings)
    assert by_degrees["trips"].big_turns.tolist() == expected.big_turns.tolist()
    # Over all seconds, stopped ones too.
    assert (by_degrees["filled_seconds"].turn_degrees > 7.5).mean() == pytest.approx(0.24, abs=0.01)
    trips = built.frame("from telematics.trips")
    assert trips.big_turns.sum() / trips.seconds.sum() == pytest.approx(0.08, abs=0.001)
    columns = expected.columns.drop("big_turns")
    pd.testing.assert_frame_equal(trips[columns], expected[columns], check_dtype=False)
