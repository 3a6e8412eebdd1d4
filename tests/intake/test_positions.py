"""Readings with positions and no speed."""

from datetime import datetime, timedelta

import numpy as np
import pytest

from lossmart import LossmartError
from lossmart.catalog.inputs.fleet import TELEMATICS
from lossmart.intake.positions.motion import derive_motion
from tests.support.files import Read
from tests.support.loss_runs import FolderModels

START = datetime(2024, 3, 1, 8)
HEADER = "device_id,recorded_at,latitude,longitude\n"
MPH = 3600 / 1609.344
#: A degree of latitude at 41.8 degrees north, from the published series for WGS 84.
METERS_NORTH = 111_069.4
STEADY = 0.00012 * METERS_NORTH * MPH


def track(seconds=600):
    times = np.arange(seconds, dtype=float)
    return times, 41.8 + 0.00012 * times, np.full(seconds, -87.6)


def as_text(times, latitudes, longitudes):
    return HEADER + "".join(
        f"car,{START + timedelta(seconds=time)},{latitude:.7f},{longitude:.7f}\n"
        for time, latitude, longitude in zip(times, latitudes, longitudes, strict=True)
    )


def read(folder, text, name="telematics.csv"):
    return Read(folder, {name: text}, declared=TELEMATICS)


def falls(times, speeds):
    """The falls in mph from second to second, once gaps are filled in."""
    known = ~np.isnan(speeds)
    return -np.diff(np.interp(np.arange(times[-1] + 1), times[known], speeds[known] * MPH))


def test_rising_latitude_is_a_speed_due_north(tmp_path):
    found = read(tmp_path, as_text(*track()))
    assert {round(speed, 1) for speed in found.kept("speed_mph")} == {29.8}
    assert set(found.kept("heading_degrees")) == {0}
    assert found.layouts[0].notes == ()


def test_a_course_across_the_date_line():
    times = np.arange(20.0)
    longitudes = (179.999 + 0.0001 * times + 180) % 360 - 180
    speeds, headings = derive_motion(times, np.zeros(20), longitudes)
    assert speeds == pytest.approx(np.full(20, 11.132), rel=1e-4)
    assert headings == pytest.approx(np.full(20, 90))


@pytest.mark.parametrize("at", [0, 1, 300, 598])
@pytest.mark.parametrize(
    "fault", ["early", "late", "far", "near", "far_run", "step", "frozen", "tunnel", "slow_fixes"]
)
def test_a_fault_adds_no_hard_brake_and_no_miles(fault, at):
    times, latitudes, longitudes = track()
    match fault:
        case "early":
            times[at + 1] = times[at]
        case "late":
            times[at] = times[at + 1]
        case "far" | "near":
            latitudes[at] += (5000 if fault == "far" else 25) / METERS_NORTH
        case "far_run":
            longitudes[at : at + 8] += 0.05
        case "step":
            latitudes[at:] += 60 / METERS_NORTH
        case "frozen":
            at = min(at, 500)
            latitudes[at : at + 45] = latitudes[at]
        case "tunnel":
            times, latitudes, longitudes = np.delete(track(), slice(at + 1, at + 90), axis=1)
        case "slow_fixes":
            latitudes = latitudes[::5].repeat(5)
            times, latitudes, longitudes = times[:-3], latitudes[:-3], longitudes[:-3]
    speeds, _ = derive_motion(times, latitudes, longitudes)
    assert falls(times, speeds).max() < 7
    assert np.nanmean(speeds) * MPH == pytest.approx(STEADY, rel=0.01)


def test_a_position_that_freezes_at_the_end_is_no_hard_brake():
    times, latitudes, longitudes = track()
    latitudes[500:] = latitudes[500]
    assert falls(times, derive_motion(times, latitudes, longitudes)[0]).max() < 7


def test_a_true_hard_brake_shows_and_a_sparse_log_invents_none():
    true = np.tile(np.r_[np.full(40, 40), 30, 20, 10, np.zeros(20), np.arange(2, 40, 2)], 9)
    times, longitudes = np.arange(len(true), dtype=float), np.zeros(len(true))
    latitudes = 41.8 + np.cumsum(true) / MPH / METERS_NORTH
    speeds, _ = derive_motion(times, latitudes, longitudes)
    assert speeds * MPH == pytest.approx(true, abs=0.01)
    for step in (5, 30):
        sparse, _ = derive_motion(times[::step], latitudes[::step], longitudes[::step])
        assert falls(times[::step], sparse).max() < 7
        assert sparse.mean() * MPH == pytest.approx(true.mean(), rel=0.05)


@pytest.mark.parametrize("per_second", [1, 10])
def test_jitter_of_half_a_meter_is_no_braking(per_second):
    times = np.arange(0, 3600, 1 / per_second)
    north, east = np.random.default_rng(0).normal(0, 0.5 / METERS_NORTH, (2, len(times)))
    speeds, _ = derive_motion(times, 41.8 + 0.00012 * times + north, east)
    assert falls(times, speeds).max() < 7
    assert speeds.mean() * MPH == pytest.approx(STEADY, rel=0.01)


def test_coarse_positions_are_averaged_with_a_note(tmp_path):
    times, _, longitudes = track()
    found = read(tmp_path, as_text(times, (41.8 + 0.00015 * times).round(4), longitudes))
    assert falls(times, np.array(found.kept("speed_mph")) / MPH).max() < 1
    assert "averages over 10 seconds" in found.layouts[0].notes[0]


@pytest.mark.parametrize("step", [5, 30])
def test_a_sparse_log_gets_a_note_with_or_without_speeds(tmp_path, step):
    text = as_text(*np.array(track(1800))[:, ::step] + [[0], [1e-6], [0]])
    for content in (text, text.replace("latitude", "speed_mph")):
        assert f"are {step} seconds apart" in " ".join(read(tmp_path, content).layouts[0].notes)


def test_a_file_with_speeds_never_reads_its_positions(tmp_path):
    text = "device_id,recorded_at,speed_mph,lat,lon\ncar,2024-03-01 08:00:00,12,north,west\n"
    assert read(tmp_path, text).kept("speed_mph", "latitude") == [(12, None)]
    with pytest.raises(LossmartError, match="no column gives speed_mph"):
        read(tmp_path, "device_id,recorded_at,lat\ncar,2024-03-01 08:00:00,41.8\n")


def test_readings_too_few_for_a_speed_have_none():
    for times, latitudes in (([0], [1]), ([0, 0], [1, 2]), ([0, 1], [1, 2]), ([0, 900], [1, 1])):
        speeds, _ = derive_motion(np.array(times, float), np.array(latitudes), np.zeros(len(times)))
        assert np.isnan(speeds).all()


def test_swapped_columns_are_refused(tmp_path):
    times, latitudes, longitudes = track()
    assert "swapped" in read(tmp_path, as_text(times, longitudes - 30, latitudes)).faults[0]


def as_gpx(points, prolog=""):
    space = "http://www.topografix.com/GPX/1/1"
    meta = "<metadata><time>2020-01-01T00:00:00Z</time></metadata>"
    return f'{prolog}<gpx xmlns="{space}">{meta}<trk><trkseg>\n{points}</trkseg></trk></gpx>'


def test_a_gpx_track(tmp_path):
    points = "".join(
        f'<trkpt lat="{latitude:.6f}" lon="{longitude}"><ele>180</ele>'
        f"<time>{START + timedelta(seconds=time):%Y-%m-%dT%H:%M:%S}Z</time></trkpt>\n"
        for time, latitude, longitude in zip(*track(), strict=True)
    )
    found = read(tmp_path, as_gpx(points + '<trkpt lat="1" lon="2"/>'), "telematics/van 7.gpx")
    assert found.kept("device_id", "recorded_at")[0] == ("van 7", START)
    assert found.kept("speed_mph") == pytest.approx([STEADY] * 600, rel=1e-3)
    assert found.rejections[0].startswith("telematics/van 7.gpx, line 602, recorded_at")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (as_gpx('<trkpt lat="1" lon="2"/>'), "no track point with a time"),
        (as_gpx("")[:-9], "is not a whole GPX file"),
        (as_gpx("", '<!DOCTYPE gpx [<!ENTITY a "b">]>'), "declares an XML entity"),
        (as_gpx(f'<trkpt lat="{"1" * 4_000_000}"/>'), "longer than 2 MB"),
    ],
    ids=["route", "cut", "entity", "long"],
)
def test_a_gpx_file_that_is_no_track(tmp_path, text, message):
    with pytest.raises(LossmartError, match=message):
        read(tmp_path, text, "telematics.gpx")


def test_positions_are_stored_only_when_asked(tmp_path):
    faulty = "car,41.81234,-87.6\ncar,41.81234,-87.6,\ncar,2024-03-01 09:00:00,41.8x,-87.6\n"
    files = {"telematics.csv": as_text(*track()) + faulty}
    models = FolderModels(tmp_path, files)
    everything = models["input_telematics"].drop(columns="speed_mph").to_csv()
    assert everything.count("(withheld)") == 3
    assert "41.8" not in everything
    assert "87.6" not in everything
    assert models["positions"].empty
    asked = FolderModels(tmp_path, files, store_positions=True)
    assert asked["positions"].latitude.to_numpy() == pytest.approx(track()[1])
