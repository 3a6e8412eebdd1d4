from datetime import date, datetime
from zoneinfo import ZoneInfo

import pyarrow as pa
import pyarrow.parquet
import pytest

from lossmart import LossmartError
from lossmart.catalog.columns import Column, Input
from lossmart.catalog.inputs import INPUTS
from tests.support.files import Read
from tests.support.forms import as_csv

DATED = Input(
    "dated",
    (
        Column("code", "identifier", "key"),
        Column("starts", "date", "measure"),
        Column("ends", "date", "measure", is_optional=True),
    ),
)
DAY = date(2024, 5, 6)


@pytest.fixture(autouse=True)
def declared(monkeypatch):
    monkeypatch.setitem(INPUTS, DATED.name, DATED)


def read(folder, starts, ends=None, columns=""):
    rows = zip(range(len(starts)), starts, ends or [""] * len(starts), strict=True)
    files = {
        "dated.csv": as_csv([["code", "starts", "ends"], *rows]),
        "lossmart.yml": f"inputs: {{dated: {{columns: {{{columns}}}}}}}",
    }
    return Read(folder, files, declared=DATED)


@pytest.mark.parametrize(
    ("texts", "date_format"),
    [
        (["2024-05-06"], "null"),
        (["2024/5/6", "20240506", "45418", "45418.99", " 2024-05-06 ", "06MAY2024"], "null"),
        (["6-May-24", "May 6, 2024", "6 May 2024", "2024-05-06 00:00:00.000"], "null"),
        (["2024-05-06T23:30:00-05:00", "2024-05-06 23:59:59", "2024-05-06 08:00 CST"], "null"),
        (["5/6/2024", "05/06/24", "5/6/2024 12:00:00 AM", "2024-05-06"], "month_first"),
        (["6/5/2024", "06.05.2024", "06-05-24"], "day_first"),
        (["240506"], '"%y%m%d"'),
    ],
)
def test_one_date_in_many_forms(tmp_path, texts, date_format):
    found = read(tmp_path, texts, columns=f"starts: {{format: {date_format}}}")
    assert found.kept("starts") == [DAY] * len(texts)


def test_what_is_no_date_is_rejected(tmp_path):
    texts = ["2023-02-29", "2024", "202405", "2024-05", "0024-05-06", "soon", "2/30/2024"]
    found = read(tmp_path, texts)
    assert found.kept("starts") == []
    assert found.rejections[0].endswith('"2023-02-29" is not a date such as 2024-05-06.')


def test_a_late_date_settles_the_order(tmp_path):
    found = read(tmp_path, ["6/5/2024"] * 3000 + ["13/5/2024"])
    assert found.kept("starts")[0] == DAY


def test_the_other_dates_of_the_file_settle_the_order(tmp_path):
    assert read(tmp_path, ["5/6/2024"], ["12/31/2024"]).kept("starts") == [DAY]
    found = read(tmp_path, ["6/5/2024"], ["1/2/2025"], "ends: {format: day_first}")
    assert found.kept("starts", "ends") == [(DAY, date(2025, 2, 1))]


def test_a_column_that_starts_blank_is_still_looked_through(tmp_path):
    found = read(tmp_path, ["2024-01-01"] * 3002, [""] * 3000 + ["5/6/2024", "5/13/2024"])
    assert found.kept("ends")[3000] == DAY


def test_an_unclear_order_is_asked_for(tmp_path):
    with pytest.raises(LossmartError, match=r'5/6/2024.*"starts: \{format: month_first\}"'):
        read(tmp_path, ["5/6/2024"], ["7/1/2025"])
    with pytest.raises(LossmartError, match="Write all dates one way"):
        read(tmp_path, ["13/6/2024", "6/13/2024"])


def test_stored_dates_keep_the_day_of_their_own_zone(tmp_path):
    midnight = datetime(2024, 5, 6, tzinfo=ZoneInfo("Asia/Tokyo"))
    table = pa.table({"code": ["a"], "starts": [DAY], "ends": [midnight]})
    pyarrow.parquet.write_table(table, tmp_path / "dated.parquet")
    assert Read(tmp_path, declared=DATED).kept("starts", "ends") == [(DAY, DAY)]
