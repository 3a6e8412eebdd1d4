"""Origins and valuations of every grain keep their own dates."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from lossmart.errors import LossmartError
from tests.support.forms import as_csv
from tests.support.triangle_files import PAID, Triangles, expected, wide


def dated(found):
    columns = ("origin_date", "origin_months", "valuation_date", "age_months")
    return [tuple(str(row[name]) for name in columns) for row in found.used]


@pytest.mark.parametrize(
    ("first", "second", "start", "months"),
    [
        ("2022Q4", "2023Q1", date(2022, 10, 1), 3),
        ("Q4 2022", "Q1 2023", date(2022, 10, 1), 3),
        ("4Q22", "1Q23", date(2022, 10, 1), 3),
        ("2022-H2", "2023-H1", date(2022, 7, 1), 6),
        ("2022-12", "2023-01", date(2022, 12, 1), 1),
        ("202212", "202301", date(2022, 12, 1), 1),
        ("Dec-22", "Jan-23", date(2022, 12, 1), 1),
        ("1/10/2022", "1/1/2023", date(2022, 10, 1), 3),
        ("10/1/2022", "1/1/2023", date(2022, 10, 1), 3),
        ("2022-12-31", "2023-03-31", date(2022, 10, 1), 3),
        ("7/1/2021 - 6/30/2022", "7/1/2022 - 6/30/2023", date(2021, 7, 1), 12),
    ],
)
def test_origins_have_any_grain_and_spelling(tmp_path, first, second, start, months):
    found = Triangles(tmp_path, f"Paid\nOrigin,1,2\n{first},10,15\n{second},12\n")
    assert found.used[0]["origin_date"] == start
    assert [row["age_months"] for row in found.used] == [months, 2 * months, months]
    assert found.distinct("origin_months") == [months]


@pytest.mark.parametrize("seed", range(24))
def test_any_grains_and_year_end_agree_with_pandas(tmp_path, seed):
    rng = np.random.default_rng(seed)
    months = int(rng.choice([12, 6, 3, 1]))
    step = int(rng.choice([s for s in (12, 6, 3, 1) if s <= months]))
    first = pd.Timestamp(int(rng.integers(1990, 2020)), int(rng.integers(1, 13)), 1)
    origins = [first + pd.DateOffset(months=months * n) for n in range(int(rng.integers(3, 7)))]
    rows, cells = [["Origin", "Development", "Paid"]], []
    for n, origin in enumerate(origins):
        for lag in range((len(origins) - n) * months // step):
            age = step * (lag + 1)
            end = origin + pd.DateOffset(months=age) - pd.Timedelta(days=1)
            label = [age, lag, lag + 1, f"{end:%m/%d/%Y}", f"{end:%d %b %Y}", f"{end:%Y-%m}"]
            rows.append([f"{origin:%Y-%m-%d}", label[seed % 6], 100 + lag])
            cells.append((f"{origin:%Y-%m-%d}", str(months), f"{end:%Y-%m-%d}", str(age)))
    assert dated(Triangles(tmp_path, as_csv(rows))) == cells


def test_a_mid_year_valuation_keeps_its_ages(tmp_path):
    rows = [["Paid losses as of 30 June 2023"], *wide(header=("AY", 6, 18, 30, 42))]
    found = Triangles(tmp_path, as_csv(rows))
    assert found.distinct("age_months") == [6, 18, 30, 42]
    assert found.distinct("valuation_date") == [date(year, 6, 30) for year in PAID]


@pytest.mark.parametrize(
    ("text", "config"),
    [
        ("AY,Age,Paid\n2021,12,10\n2021,24,20\n2021,30,22\n2022,12,11\n2022,18,16\n2023,6,5", ""),
        ("Paid\nAY,12/31/21,12/31/22,6/30/23\n2021,10,20,22\n2022,,11,16\n2023,,,5", ""),
        ("Paid\nAY,12,24,36\n2021,10,20,22\n2022,11,16\n2023,5", "last_valuation: 2023-06-30"),
    ],
)
def test_a_short_last_diagonal_stays_short(tmp_path, text, config):
    found = Triangles(tmp_path, text, config)
    assert [row["age_months"] for row in found.used] == [12, 24, 30, 12, 18, 6]


def test_fiscal_quarters_stay_where_they_are(tmp_path):
    starts = ["2023-05-01", "2023-08-01", "2023-11-01", "2024-02-01"]
    text = "origin,valuation,paid\n" + "".join(f"{start},2024-04-30,5\n" for start in starts)
    assert dated(Triangles(tmp_path, text)) == [
        (start, "3", "2024-04-30", age)
        for start, age in zip(starts, ["12", "9", "6", "3"], strict=True)
    ]


@pytest.mark.parametrize("labels", [("FY2012", "FY2013"), ("2011/12", "2012/13"), (2012, 2013)])
def test_a_fiscal_year_is_named_for_its_end(tmp_path, labels):
    text = "Paid\nYear,12,24\n{},10,15\n{},12\n".format(*labels)
    assert dated(Triangles(tmp_path, text, "fiscal_year_end: 6")) == [
        ("2011-07-01", "12", "2012-06-30", "12"),
        ("2011-07-01", "12", "2013-06-30", "24"),
        ("2012-07-01", "12", "2013-06-30", "12"),
    ]


DIAGONAL = "AY,Paid\n" + "".join(f"{year},{row[-1]}\n" for year, row in PAID.items())


@pytest.mark.parametrize(
    ("files", "config"),
    [
        ("Valued as of 12/31/2023\n" + DIAGONAL, ""),
        ({"triangles/2023-12-31.csv": DIAGONAL}, ""),
        (DIAGONAL, "last_valuation: 2023-12-31"),
        (DIAGONAL, "columns: {valuation_date: {value: 2023-12-31}}"),
        ("AY,Age,Paid\n2020,48,2200\n2021,36,2350\n2022,24,2150\n2023,12,1300", ""),
    ],
)
def test_a_lone_diagonal_is_dated(tmp_path, files, config):
    last = {key: paid for key, paid in expected().items() if key[0].year + key[1] // 12 == 2024}
    assert Triangles(tmp_path, files, config).amounts() == last


def test_a_file_for_each_diagonal_makes_a_triangle(tmp_path):
    files = {
        f"triangles/losses_{end}.csv": "AY,Paid\n"
        + "".join(f"{year},{PAID[year][end - year]}\n" for year in PAID if year <= end)
        for end in PAID
    }
    assert Triangles(tmp_path, files).amounts() == expected()


def test_early_ages_may_be_missing(tmp_path):
    text = "Paid\nAY,12,24,36,48\n2020,,,2100,2200\n2021,,2000,2350\n2022,1250,2150\n2023,1300\n"
    known = {key: paid for key, paid in expected().items() if key[0].year + key[1] // 12 > 2022}
    assert Triangles(tmp_path, text).amounts() == known


def test_a_date_within_a_month_is_unreadable(tmp_path):
    with pytest.raises(LossmartError, match='line 2, valuation_date: "2023-06-15" is no period'):
        Triangles(tmp_path, "AY,Valuation,Paid\n2023,2023-06-15,5\n")
