from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest

from lossmart import LossmartError
from lossmart.catalog.inputs.fleet import TELEMATICS
from tests.support.files import Read
from tests.support.forms import as_csv, read_input
from tests.support.models import telematics_models

HEADER = ["device_id", "recorded_at", "speed_mph"]
MOMENT = datetime(2024, 5, 6, 8, 30, 15)


def mapping(columns):
    return f"inputs: {{telematics: {{columns: {{{columns}}}}}}}"


def read_times(folder, times, columns="", name="telematics.csv"):
    text = as_csv([HEADER, *(["a", time, 1] for time in times)])
    return Read(folder, {name: text, "lossmart.yml": mapping(columns)}, declared=TELEMATICS)


@pytest.mark.parametrize(
    ("text", "time_format"),
    [
        ("5/6/2024 8:30:15 AM", "month_first"),
        ("05/06/24 03:30:15 -05:00", "month_first"),
        ("06.05.2024 08:30:15", "day_first"),
        ("2024/05/06 08:30:15", "null"),
        ("6-May-24 8:30:15 a.m.", "null"),
        ("May 6, 2024, 8:30:15", "null"),
        ("45418.35434", "null"),
        ("45418.354340277778", "null"),
        ("1714984215000000", "null"),
        ("20240506 o'clock 103015+0200", '"%Y%m%d o\'clock %H%M%S%z"'),
    ],
)
def test_one_moment_in_many_forms(tmp_path, text, time_format):
    found = read_times(tmp_path, [text], f"recorded_at: {{format: {time_format}}}")
    assert found.kept("recorded_at") == [MOMENT]


def test_noon_and_midnight(tmp_path):
    found = read_times(tmp_path, [f"5/16/2024 {t}" for t in ("12:05 AM", "12:05 PM", "13:05 PM")])
    assert [time.hour for time in found.kept("recorded_at")] == [0, 12]


@pytest.mark.parametrize("time", ["5/6/2024 8:30", "06.05.2024 8:30", "24/05/06 8:30"])
def test_a_date_that_reads_two_ways_asks_for_the_format(tmp_path, time):
    with pytest.raises(LossmartError, match=r"cannot be told apart .*format: month_first"):
        read_times(tmp_path, [time])


def test_one_late_date_settles_the_order_or_contradicts_it(tmp_path):
    doubtful = ["6/5/2024 8:30:15"] * 6000
    assert read_times(tmp_path, [*doubtful, "13/5/2024 8:30"]).kept("recorded_at")[0] == MOMENT
    with pytest.raises(LossmartError, match="13/5/2024 has the day first, but 5/13/2024"):
        read_times(tmp_path, ["5/13/2024 8:30", *doubtful, "13/5/2024 8:30"])


@pytest.mark.parametrize("name", ["2024-05-06.csv", "car17_20240506.csv", "2024_05_06/car.csv"])
def test_a_time_of_day_takes_its_date_from_the_path(tmp_path, name):
    found = read_times(tmp_path, ["08:30:15"], name=f"telematics/{name}")
    assert found.kept("recorded_at") == [MOMENT]


@pytest.mark.parametrize(
    ("name", "message"), [("a.csv", "without a date"), ("05-06-2024.csv", "cannot be told apart")]
)
def test_a_time_of_day_needs_one_clear_date(tmp_path, name, message):
    with pytest.raises(LossmartError, match=message):
        read_times(tmp_path, ["08:30:15"], name=f"telematics/{name}")


@pytest.mark.parametrize(
    ("times", "days"),
    [
        (["23:59:59", "00:00:00", "00:40:00"], [6, 7, 7]),
        (["20:00:00", "06:00:00"], [6, 6]),
        (["23:59:59", "00:00:01", "12:00:00", "09:00:00"], [6, 6, 6, 6]),
    ],
)
def test_a_days_file_may_run_past_midnight(tmp_path, times, days):
    found = read_times(tmp_path, times, name="telematics/2024-05-06.csv")
    assert [time.day for time in found.kept("recorded_at")] == days


def test_a_date_may_have_its_own_column(tmp_path):
    text = "device_id,Logged,recorded_at,speed_mph\na,5/6/2024,8:30:15,1\na,5/13/2024,9:00,1"
    found = read_input(tmp_path, "telematics", text, mapping("recorded_at: {date: Logged}"))
    assert found.kept("recorded_at") == [MOMENT, datetime(2024, 5, 13, 9)]


@pytest.mark.parametrize("change", [datetime(2024, 3, 10, 8), datetime(2024, 11, 3, 7)])
def test_a_clock_change_neither_splits_nor_merges_trips(tmp_path, change):
    seconds = [*range(-3600, -3200), *range(-200, 400)]
    moments = (change.replace(tzinfo=UTC) + timedelta(seconds=second) for second in seconds)
    times = [moment.astimezone(ZoneInfo("America/Chicago")).isoformat() for moment in moments]
    readings = pd.DataFrame(read_times(tmp_path, times).kept(*HEADER), columns=HEADER)
    assert telematics_models(readings)["trips"].seconds.tolist() == [400, 600]


@pytest.mark.parametrize(
    ("header", "speed", "columns"),
    [
        ("Speed (km/h)", 80.4672, ""),
        ("speed_kph", 80.4672, ""),
        ("speed_mph (km/h)", 80.4672, ""),
        ("Speed [m/s]", 22.352, ""),
        ("Speed (MPH)", 50, ""),
        ("GPS speed in km/h", 80.4672, "speed_mph: GPS speed in km/h"),
        ("velocityKph", 80.4672, "speed_mph: velocityKph"),
        ("Speed (Meters/second)", 22.352, ""),
        ("v", 22.352, "speed_mph: {from: v, unit: mps}"),
    ],
)
def test_speed_in_other_units(tmp_path, header, speed, columns):
    text = as_csv([[*HEADER[:2], header], ["a", MOMENT, speed]])
    assert read_input(tmp_path, "telematics", text, mapping(columns)).kept("speed_mph") == [50]


def test_a_bare_speed_is_not_taken_for_mph(tmp_path):
    with pytest.raises(LossmartError, match=r'no column gives speed_mph. Did you mean "Speed"'):
        read_input(tmp_path, "telematics", as_csv([[*HEADER[:2], "Speed"], ["a", MOMENT, 1]]))


@pytest.mark.parametrize(
    ("factor", "step", "warning"),
    [(1, "s", None), (1.609, "s", "km/h?"), (0.447, "s", "m/s?"), (1, "min", "whole minutes")],
)
def test_readings_that_look_wrong_get_a_warning(tmp_path, factor, step, warning):
    times = pd.date_range("2024-05-06", periods=600, freq=step)
    rows = [["a", *row] for row in zip(times, factor * np.linspace(0, 75, 600), strict=True)]
    (layout,) = read_input(tmp_path, "telematics", as_csv([HEADER, *rows])).layouts
    if warning:
        (note,) = layout.notes
        assert warning in note
    else:
        assert not layout.notes


@pytest.mark.parametrize(("title", "header"), [("Speeds in km/h", "v"), ("", "Speed (ft/s)")])
def test_a_mapped_speed_in_a_doubtful_unit_asks_for_it(tmp_path, title, header):
    text = as_csv([[title], [*HEADER[:2], header], ["a", MOMENT, 1]])
    with pytest.raises(LossmartError, match="is not in mph"):
        read_input(tmp_path, "telematics", text, mapping(f"speed_mph: {header}"))


def test_a_column_of_dates_stands_over_the_files_name(tmp_path):
    text = "device_id,Trip date,recorded_at,speed_mph\na,2024-05-06,8:30:15,1"
    found = Read(tmp_path, {"telematics/export_2024-06-01.csv": text}, declared=TELEMATICS)
    assert found.kept("recorded_at") == [MOMENT]
