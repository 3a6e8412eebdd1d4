"""Times, sensor values, and rows that may share a key."""

import random
import re
from datetime import datetime

import duckdb
import pandas as pd
import pyarrow as pa
import pytest

from lossmart.catalog.inputs.fleet import ACCIDENTS, TELEMATICS
from lossmart.catalog.inputs.statements import STATE_PAGE
from lossmart.intake.arrow_values import convert_in_arrow
from lossmart.intake.layout import Source, TimeForm
from lossmart.intake.values import cleaned, convert, plain_value
from tests.support.files import Read, mistyped

HEADER = "device_id,recorded_at,speed_mph"
MOMENT = datetime(2024, 5, 6, 8, 30, 15)


def read(folder, *lines):
    return Read(folder, {"telematics.csv": "\n".join(lines)}, declared=TELEMATICS)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2024-05-06 08:30:15", MOMENT),
        (" 2024-05-06T08:30:15Z", MOMENT),
        ("2024-05-06 8:30:15 UTC", MOMENT),
        ("2024-05-06 08:30", MOMENT.replace(second=0)),
        ("2024-05-06T10:30:15+02:00", MOMENT),
        ("2024-05-06 03:30:15 -0500", MOMENT),
        ("2024-05-06 05:00:15-03:30", MOMENT),
        ("2024-05-05 22:30:15.25-10", MOMENT.replace(microsecond=250_000)),
        ("1714984215", MOMENT),
        ("1714984215.5", MOMENT.replace(microsecond=500_000)),
        ("1714984215001", MOMENT.replace(microsecond=1000)),
    ],
)
def test_times(tmp_path, text, expected):
    assert read(tmp_path, HEADER, f"a,{text},1").kept("recorded_at") == [expected]


@pytest.mark.parametrize(
    "text",
    [
        "2024-05-06",
        "2024-02-30 08:30:15",
        "2024-05-06 08:30:15 CST",
        "2024-05-06 24:30:15",
        "45418",
        "202405060830",
        "20240506083015",
        "12",
        "epoch",
    ],
)
def test_a_time_that_could_be_misread_is_rejected(tmp_path, text):
    (rejection,) = read(tmp_path, HEADER, f"a,{text},1").rejections
    assert rejection.startswith(f'telematics.csv, line 2, recorded_at: "{text}"')


def test_parquet_times_with_a_zone_become_utc(tmp_path):
    times = pd.DatetimeIndex([MOMENT], tz="UTC").tz_convert("Asia/Kolkata").as_unit("ns")
    frame = pd.DataFrame({"device_id": 7, "recorded_at": times, "speed_mph": 1e-7})
    frame.to_parquet(tmp_path / "telematics.parquet")
    assert Read(tmp_path, declared=TELEMATICS).kept(*frame) == [("7", MOMENT, 1e-7)]


def test_readings_with_decimal_commas(tmp_path):
    found = read(tmp_path, "Device ID;Recorded at;Speed mph;accel_z", "007;1714984215;31,5;1,012")
    assert found.kept("device_id", "speed_mph", "accel_z", "accel_x") == [
        ("007", 31.5, 1.012, None)
    ]


def test_readings_at_one_time_are_duplicates_only_if_they_are_equal(tmp_path):
    found = read(tmp_path, HEADER, *(f"a,1714984215,{speed}" for speed in (1, 2, "1.0", "", "")))
    assert (found.kept("speed_mph"), found.faults) == ([1, 2, None], [])


def test_one_accident_with_two_amounts_stops_the_build(tmp_path):
    text = "device_id,occurred_at,loss_amount\na,1714984215,$5\na,1714984215,6\n"
    (fault,) = Read(tmp_path, {"accidents.csv": text}, declared=ACCIDENTS).faults
    assert "loss_amount is 5 in the first and 6 in the second" in fault


@pytest.mark.parametrize(
    ("column", "examples"),
    [
        (TELEMATICS.columns[0], ["7", "43.0", "car-17", "none", "1.2E+11"]),
        (TELEMATICS.columns[1], ["2024-05-06 08:30:15", "2024-05-06T23:59:59"]),
        (TELEMATICS.columns[2], ["1", "-12.5", "1e-3", "inf", "nan"]),
        (STATE_PAGE.columns[0], ["25178", "0111", "111.0", "SYNTH1", "NULL"]),
        (STATE_PAGE.columns[1], ["Acme Mutual", "<NA>", "None", "#N/A"]),
        (STATE_PAGE.columns[4], ["2014", "1999.0"]),
        (STATE_PAGE.columns[5], ["WI", "NA", "New York"]),
        (STATE_PAGE.columns[6], ["2.1", "021", ".", "Allied lines"]),
        (STATE_PAGE.columns[7], ["0", "-125", "999999999"]),
    ],
)
def test_the_quick_path_never_differs_from_the_full_one(column, examples):
    rng = random.Random(0)
    unit = Source(
        column_name="", description="", unit="millions" if column.kind == "money" else None
    )
    cells = pd.DataFrame({"cell": [mistyped(rng.choice(examples), rng) for _ in range(30_000)]})
    quick, full = plain_value(column, "cell", ".", unit), convert(column, "text", ".", unit).value
    texts = duckdb.from_df(cells).select(f"cell, {cleaned('cell')} as text, {quick} as quick")
    taken = texts.filter("quick is not null").select(f"cell, quick, {full} as in_full")
    assert len(taken) > 1000
    assert taken.filter("quick is distinct from in_full").limit(9).fetchall() == []


@pytest.mark.parametrize(
    ("column", "examples"),
    [
        (TELEMATICS.columns[0], ["7", "43.0", "car-17", "none"]),
        (TELEMATICS.columns[1], ["2024-05-06 08:30:15", "2024-05-06T23:59:59.25-05:00"]),
        (TELEMATICS.columns[1], ["1714984215", "1714984215001", "2024-05-06T08:30:15Z"]),
        (TELEMATICS.columns[2], ["1", "-12.5", "1e-3", "inf", "nan", ""]),
    ],
)
def test_arrows_conversion_never_differs_from_the_full_one(column, examples):
    rng, source = random.Random(0), Source(column_name="", description="", time_form=TimeForm())
    digits = (
        re.sub("[1-5]", lambda _: rng.choice("12345"), rng.choice(examples)) for _ in range(9000)
    )
    cells = {mistyped(text, rng) for text in digits}
    quick = {cell: convert_in_arrow(column, source, pa.array([cell]), ".") for cell in cells}
    taken = {cell: value[0].as_py() for cell, value in quick.items() if value is not None}
    texts = duckdb.from_arrow(pa.table({"cell": list(taken)})).select(
        f"cell, {cleaned('cell')} as text"
    )
    assert len(taken) > 300
    assert taken == dict(
        texts.select(f"cell, {convert(column, 'text', '.', source).value}").fetchall()
    )
