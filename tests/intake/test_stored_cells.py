"""Parquet files: their types, and folders that name a column."""

import io
from datetime import date, datetime, time

import pyarrow as pa
import pyarrow.parquet
import pytest

from lossmart.catalog.inputs import INPUTS
from tests.support.files import Read
from tests.support.forms import read_input

MORNING = datetime(2024, 5, 6, 8, 30, 15)


def as_parquet(**columns):
    content = io.BytesIO()
    pyarrow.parquet.write_table(pa.table(columns), content)
    return content.getvalue()


def readings(folder, **columns):
    usual = {"device_id": ["a"] * 3, "recorded_at": [MORNING] * 3, "speed_mph": [1, 2, 3]}
    return read_input(folder, "telematics", as_parquet(**usual | columns), ending="parquet")


@pytest.mark.parametrize(
    "codes",
    [pa.array([123456789.0, 123456790.0, 43.0], pa.float32()), pa.array([2.0**53, 1e17, 43.0])],
    ids=["float32", "float64"],
)
def test_a_code_that_its_type_has_rounded_is_refused(tmp_path, codes):
    found = readings(tmp_path, device_id=codes)
    assert found.kept("device_id") == ["43"]
    assert ["rounded" in rejection for rejection in found.rejections] == [True, True]


def test_a_code_that_its_type_holds_exactly_is_read(tmp_path):
    found = readings(tmp_path, device_id=[123456789.0, 123456790.0, 43.0])
    assert found.kept("device_id") == ["123456789", "123456790", "43"]


def test_an_epoch_time_in_float32_is_refused(tmp_path):
    found = readings(tmp_path, recorded_at=pa.array([1714984215.0] * 3, pa.float32()))
    assert (found.kept("recorded_at"), len(found.rejections)) == ([], 3)


@pytest.mark.parametrize(
    "day",
    [
        pa.scalar(datetime(2024, 5, 6), pa.timestamp("ns")),
        pa.scalar(datetime(2024, 5, 6, 5), pa.timestamp("us", "America/Chicago")),
        "2024-05-06T00:00:00.000",
        "May 6, 2024 12:00:00 AM",
    ],
    ids=str,
)
def test_a_date_stored_as_its_midnight_dates_a_time_of_day(tmp_path, day):
    found = readings(tmp_path, recorded_at=[time(8, 30, 15)] * 3, date=[day] * 3)
    assert found.kept("recorded_at") == [MORNING] * 3


@pytest.mark.parametrize(
    ("times", "expected"),
    [
        ([date(2024, 3, 1), date(2024, 3, 2)], True),
        ([datetime(2024, 3, 1), datetime(2024, 3, 2)], True),
        ([datetime(2024, 3, 1), MORNING], False),
    ],
)
def test_accidents_that_are_all_stored_at_midnight_have_only_dates(tmp_path, times, expected):
    content = as_parquet(device_id=["a", "b"], occurred_at=times)
    found = read_input(tmp_path, "accidents", content, ending="parquet")
    assert found.kept("occurred_at", "occurred_at_is_date")[0] == (datetime(2024, 3, 1), expected)


def test_folders_give_the_columns_that_their_files_lack(tmp_path):
    part = {"company_code": [7], "net_premiums_written": [5.0]}
    files = {
        "net_premiums/Year=2020/line=Workers%27 compensation/part-0.parquet": as_parquet(**part),
        "net_premiums/year=2021/line=4/batch=9/part-0.parquet": as_parquet(**part),
        "net_premiums/year=2022/own.parquet": as_parquet(**part, year=[2019], line=[17.1 + 0.1]),
        "net_premiums/year=__HIVE_DEFAULT_PARTITION__/a.parquet": as_parquet(**part, line=["4"]),
    }
    found = Read(tmp_path, files, declared=INPUTS["net_premiums"])
    assert found.kept("year", "line") == [(2020, "16"), (2021, "4"), (2019, "17.2")]
    assert "is a missing value" in found.rejections[0]
