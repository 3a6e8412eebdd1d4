"""A zone's name, a date where a time is asked, and a date where a year is asked."""

from datetime import UTC, date, datetime
from zoneinfo import ZoneInfo, available_timezones

import pandas as pd
import pytest

from lossmart import LossmartError
from lossmart.intake.zones import zone_offsets
from tests.support.files import HEADER
from tests.support.forms import as_csv, as_workbook, read_input


def times(folder, cells, keys=""):
    rows = [["device_id", "recorded_at", "speed_mph"], *([i, c, 1] for i, c in enumerate(cells))]
    config = f"inputs: {{telematics: {{columns: {{recorded_at: {{{keys}}}}}}}}}"
    return read_input(folder, "telematics", as_csv(rows), config)


def test_an_unambiguous_name_is_read_and_another_asks_for_the_zone(tmp_path):
    zones = ["EST", "AM EDT", "CET", "America/Chicago", "CST", "Nowhere/Town"]
    found = times(tmp_path, [f"2024-03-01 08:00:00 {zone}" for zone in zones])
    assert found.kept("recorded_at") == [datetime(2024, 3, 1, hour) for hour in (13, 12, 7, 14)]
    assert ['"zone:" in lossmart.yml' in text for text in found.rejections] == [True, True]


def test_each_name_that_needs_no_zone_has_one_meaning_in_the_iana_database():
    meanings = {}
    for zone in available_timezones():
        for month in (1, 7):
            time = datetime(2024, month, 15, tzinfo=ZoneInfo(zone))
            meanings.setdefault(time.tzname(), set()).add(time.utcoffset().total_seconds() / 3600)
    assert all(meanings[name] == {hours} for name, hours in zone_offsets(None).items())


def test_a_given_zone_settles_its_names_and_moves_only_the_times_that_have_none(tmp_path):
    winter = ["08:00:00 CST", "06:00:00 PST", "08:00:00", "14:00:00Z", "09:00:00-05:00"]
    cells = [f"2024-03-01 {time}" for time in winter]
    cells += ["1709301600", str(45352 + 8 / 24), "2024-07-01 09:00:00 CDT", "2024-07-01 09:00:00"]
    found = times(tmp_path, cells, "zone: America/Chicago").kept("recorded_at")
    assert found == [datetime(2024, 3, 1, 14)] * 7 + [datetime(2024, 7, 1, 14)] * 2
    found = times(tmp_path, cells[:3], "zone: Asia/Shanghai").kept("recorded_at")
    assert found == [datetime(2024, 3, 1)] * 2


def test_a_stored_zone_stands_over_the_given_one(tmp_path):
    time = datetime(2024, 3, 1, 14, tzinfo=UTC)
    frame = pd.DataFrame({"device_id": "a", "recorded_at": [time], "speed_mph": 1})
    config = "inputs: {telematics: {columns: {recorded_at: {zone: America/Chicago}}}}"
    found = read_input(tmp_path, "telematics", frame.to_parquet(), config, "parquet")
    assert found.kept("recorded_at") == [datetime(2024, 3, 1, 14)]


def test_an_unknown_zone_is_refused_with_a_hint(tmp_path):
    with pytest.raises(LossmartError, match='Did you mean "America/Chicago"'):
        times(tmp_path, [], "zone: America/Chicgo")


def test_an_accident_may_have_only_a_date_but_a_reading_may_not(tmp_path):
    cells = ["2024-03-01", "1 March 2024", "45352", "2024-03-01 00:00:00", "2024-03-01 25:00"]
    rows = [["device_id", "occurred_at"], *enumerate(cells)]
    found = read_input(tmp_path, "accidents", as_csv(rows))
    assert found.kept("occurred_at") == [datetime(2024, 3, 1)] * 4
    assert found.kept("occurred_at_is_date") == [True, True, True, False]
    assert "has no time of day" in times(tmp_path, cells[:1]).rejections[0]


@pytest.mark.parametrize(
    ("content", "ending"),
    [
        ("device_id,occurred_at\na,3/14/2024\nb,3/14/2024 8:00", "csv"),
        ("device_id,date,occurred_at\na,3/14/2024,\nb,3/14/2024,8:00", "csv"),
        ("device_id,occurred_at\na,45365\nb,45365.33333", "csv"),
        (
            as_workbook(
                Data=[
                    ["device_id", "occurred_at"],
                    ["a", date(2024, 3, 14)],
                    ["b", datetime(2024, 3, 14, 8)],
                ]
            ),
            "xlsx",
        ),
    ],
    ids=range(4),
)
def test_accidents_with_and_without_a_time_share_a_file(tmp_path, content, ending):
    found = read_input(tmp_path, "accidents", content, ending=ending)
    assert found.kept("occurred_at", "occurred_at_is_date") == [
        (datetime(2024, 3, 14), True),
        (datetime(2024, 3, 14, 8), False),
    ]


def test_a_valuation_at_the_end_of_a_year_is_that_year(tmp_path):
    ends = ["12/31/2021", "2021-12-31", "31.12.2021", "31-Dec-21", "December 31, 2021", "20211231"]
    ends += ["31DEC2021", "2021-12-31 23:59:59.999"]
    others = ["6/30/2021", "2022-01-01", "12/30/2021"]
    rows = [[i, "Auto", "1/1/2020", day, 1, 1, 1] for i, day in enumerate(ends + others)]
    header = HEADER.replace("report_year", "Valuation Date").split(",")
    found = read_input(tmp_path, "schedule_p", as_csv([header, *rows]))
    assert found.kept("accident_year", "report_year") == [(2020, 2021)] * len(ends)
    assert ["nor 31 December" in text for text in found.rejections] == [True] * len(others)


def test_year_ends_may_head_the_columns(tmp_path):
    content = "company_code,line,12/31/2020,2021-12-31\n7,4,5,6"
    found = read_input(tmp_path, "net_premiums", content)
    assert found.kept("year", "net_premiums_written") == [(2020, 5), (2021, 6)]


@pytest.mark.parametrize(
    ("header", "keys", "is_asked"),
    [
        ("speed_mph", "", True),
        ("Speed [km/h]", "", False),
        ("Speed (mph)", "", False),
        ("speed_mph", "unit: mph", False),
    ],
)
def test_a_fast_car_is_asked_for_its_unit_only_if_none_is_stated(tmp_path, header, keys, is_asked):
    rows = [["a", 1709301600 + second, 170 if second < 9 else 90] for second in range(300)]
    config = f"inputs: {{telematics: {{columns: {{speed_mph: {{{keys}}}}}}}}}"
    content = as_csv([["device_id", "recorded_at", header], *rows])
    (layout,) = read_input(tmp_path, "telematics", content, config).layouts
    assert any("km/h?" in note for note in layout.notes) == is_asked
