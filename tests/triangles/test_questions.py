"""Where a guess would change money, the message gives a line for lossmart.yml, and that works."""

import gzip
import re
from datetime import date

import duckdb
import numpy as np
import pytest

from lossmart.catalog.inputs.schedule_p import SCHEDULE_P
from lossmart.demo.schedule_p import schedule_p as published_schedule_p
from lossmart.errors import LossmartError
from lossmart.intake.limits import TRIANGLE_CELLS
from lossmart.intake.reading import try_reading
from lossmart.intake.supply import file_of_rows
from tests.support.files import HEADER, Read
from tests.support.forms import as_csv, as_workbook
from tests.support.triangle_files import INCURRED, PAID, Triangles, expected, increments, long, wide

STEPS = increments(PAID)
TITLE = [["Paid losses"]]


def answer(folder, files, line):
    """Read the files with the line that their fault offers, in the place that it names."""
    with pytest.raises(LossmartError, match=re.escape(f'"{line}"')) as caught:
        Triangles(folder, files)
    message = str(caught.value)
    places = re.findall(r"(?i)under inputs\.triangles(\.columns)?", message[message.index(line) :])
    return Triangles(folder, files, f"columns: {{{line}}}" if places and places[0] else line)


QUESTIONS = {
    "basis: incremental": as_csv(TITLE + wide(STEPS)),
    "paid_loss: values": as_csv(long("origin,development,values")),
    "measure: paid_loss": as_csv(wide()),
    "ages: months_from_0": as_csv(TITLE + wide(header=("AY", 0, 12, 24, 36))),
    "paid_loss: Gross Paid": as_csv(long("AY,CY,Gross Paid,Net Paid", triangles=(PAID, INCURRED))),
    "paid_loss: Schaden": as_csv(long("AY,CY,Schaden")),
    "paid_loss: {basis: incremental}": as_csv(
        long("AY,CY,Paid,Incurred", triangles=(STEPS, INCURRED))
    ),
    "last_valuation: 2023-12-31": as_csv([["Paid, valued at 2024-01-31"], *wide()]),
}


@pytest.mark.parametrize("line", QUESTIONS)
def test_the_offered_line_gives_the_right_triangle(tmp_path, line):
    assert answer(tmp_path, QUESTIONS[line], line).amounts() == expected()


def test_lags_that_do_not_show_their_start_are_asked_about(tmp_path):
    found = answer(tmp_path, "Paid\nAY,2,3\n2020,5,6\n2021,7\n", "ages: years_from_1")
    assert found.distinct("age_months") == [24, 36]


def test_lags_that_do_not_show_their_unit_are_asked_about(tmp_path):
    text = "Paid\nOrigin,1,2,3\n2020Q1,5,6,7\n2020Q2,5,6,8\n"
    with pytest.raises(LossmartError, match="the ages 1, 2, 3 can be counted in more than one"):
        Triangles(tmp_path, text)
    assert Triangles(tmp_path, text, "ages: quarters_from_1").distinct("age_months") == [3, 6, 9]


def test_a_title_that_shortens_the_last_diagonal_is_asked_about(tmp_path):
    text = as_csv([["Paid losses as of June 30, 2023"], *wide()])
    found = answer(tmp_path, text, "last_valuation: 2023-06-30")
    assert found.distinct("valuation_date")[-2:] == [date(2022, 12, 31), date(2023, 6, 30)]


def test_a_dash_within_a_triangle_may_be_zero(tmp_path):
    found = answer(tmp_path, "Paid\nAY,12,24\n2022,-,5\n2023,6,-", "paid_loss: {aliases: {'-': 0}}")
    assert list(found.amounts().values()) == [0, 5, 6]


def test_a_fiscal_year_needs_its_end(tmp_path):
    found = answer(tmp_path, "Paid\nYear,12\nFY2023,5\n", "fiscal_year_end: 6")
    assert found.distinct("origin_date") == [date(2022, 7, 1)]


def test_a_month_may_start_or_end_a_quarter(tmp_path):
    found = answer(tmp_path, "Paid\nOrigin,3,6\nMar-23,5,6\nJun-23,7\n", "origin_label: last_month")
    assert found.distinct("origin_date") == [date(2023, 1, 1), date(2023, 4, 1)]


def test_reported_claims_beside_paid_losses_may_be_money_or_a_count(tmp_path):
    text = "AY,CY,Paid Losses,Reported Claims\n2020,2020,500,3\n"
    assert answer(tmp_path, text, "reported_claims: Reported Claims").distinct(
        "reported_claims"
    ) == [3]


def test_a_column_that_tells_triangles_apart_is_offered_as_the_line(tmp_path):
    text = "AY,CY,Paid,Region\n2020,2020,5,East\n2020,2020,7,West\n"
    assert answer(tmp_path, text, "line: Region").distinct("line") == ["East", "West"]


def test_sheets_that_contradict_each_other_are_never_added(tmp_path):
    book = as_workbook(East=[["Paid, auto"], *wide()], West=[["Paid, auto"], *wide(INCURRED)])
    assert answer(tmp_path, book, "line: {from_path: sheet}").distinct("line") == ["East", "West"]


@pytest.mark.parametrize(
    ("files", "config", "message"),
    [
        (as_csv(long("development,origin,paid")), "", "Are origins and valuations swapped"),
        (
            "AY,Valuation,Age (months),Paid\n2023,2023,6,5",
            "",
            "the age is 6 months, but 2023 is 12",
        ),
        ("Paid\nAY,12\n2023,5\n2024Q1,3", "", "periods of 3 and of 12 months"),
        ("Paid\nAY,0-12,12-24\n2022,500,300\n2023,600", "", "these look like amounts"),
        ("Paid\nAY,12\n2023,5\n2190,3", "", "The limit is a span of 150 years"),
        ("Paid\nAY,12,24+\n2022,5,6", "", 'column 3 is headed "24\\+", which is no age'),
        ("Paid\nAY,12,,36\n2021,5,6,7", "", 'column 3 is headed "", which is no age'),
        ("Net paid\nAY,12\n2023,5\nGross incurred\nAY,12\n2023,9", "", "line 2 is net"),
        ("Paid losses\nAY,12\n2023,5\nReported claims\nAY,12\n2023,9", "", "money or a count"),
        (as_workbook(Paid=wide(), Sums=[["AY", "Paid"], [2020, 1]]), "", "To leave the sheet out"),
        ("Name,Paid\nA,5", "", "no triangle was found"),
        ("AY,Premium\n2020,5", "", "no column gives a loss"),
        (
            "AY,CY,Paid\n2020,2020,5",
            "columns: {incurred_loss: Inc}",
            'takes incurred_loss from "Inc"',
        ),
        ("", "measure: paid", 'has no measure "paid"'),
        (
            {"triangles/paid.csv": as_csv(wide()), "triangles/auto_incurred.csv": as_csv(wide())},
            "",
            'nothing names its line, but "Auto" is named elsewhere',
        ),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_what_cannot_be_right_is_refused(tmp_path, files, config, message):
    with pytest.raises(LossmartError, match=message):
        Triangles(tmp_path, files, config)


def test_too_many_cells_are_refused_before_any_is_converted(tmp_path):
    rows = gzip.compress(b"AY,CY,Paid\n" + (b"1," * 999 + b"1\n") * (TRIANGLE_CELLS // 1000 + 1), 1)
    with pytest.raises(LossmartError, match="past its limit of 3,000,000 cells"):
        Triangles(tmp_path, {"triangles.csv.gz": rows})


def test_the_user_may_overrule_the_suspicion(tmp_path):
    found = Triangles(tmp_path, as_csv(TITLE + wide(STEPS)), "basis: cumulative")
    assert found.amounts() == expected(STEPS)


@pytest.mark.parametrize(
    "rows",
    [
        [["Incremental paid losses"], *wide(STEPS)],
        long("AY,CY,Incremental Paid", triangles=[STEPS]),
        long("AY,CY,Incremental Paid,Paid", triangles=(STEPS, PAID)),
        [["Incremental paid"], *wide(STEPS), ["Cumulative paid"], *wide()],
    ],
)
def test_a_title_or_a_header_may_state_the_basis(tmp_path, rows):
    assert Triangles(tmp_path, as_csv(rows)).amounts() == expected()


@pytest.mark.parametrize("incurred", [INCURRED, increments(INCURRED)])
def test_incurred_losses_are_summed_only_if_they_can_be_increments(tmp_path, incurred):
    text = as_csv(long("AY,CY,Paid,Incurred,OS", triangles=(STEPS, incurred, PAID)))
    found = Triangles(tmp_path, text, "basis: incremental")
    assert found.amounts() == expected()
    assert found.amounts("incurred_loss") == expected(INCURRED)
    assert found.amounts("case_reserve") == expected(PAID)
    assert ("it is not summed" in found.notes) == (incurred is INCURRED)


def test_changes_in_a_case_reserve_are_asked_about(tmp_path):
    text = "OS\nAY,12,24,36\n2021,80,-30,-50\n2022,90,-20\n"
    found = answer(tmp_path, text, "case_reserve: {basis: incremental}")
    assert list(found.amounts("case_reserve").values()) == [80, 50, 0, 90, 70]


@pytest.mark.parametrize("seed", range(5))
def test_sparse_increments_equal_their_running_sums(tmp_path, seed):
    rng = np.random.default_rng(seed)
    paid = rng.integers(-20, 100, (8, 8)) * (rng.random((8, 8)) < 0.6)
    paid[:, :2], paid[0, 7] = 50, 5
    cells = [(origin, lag) for origin in range(8) for lag in range(8 - origin)]
    rows = [[2010 + o, 2010 + o + lag, paid[o, lag]] for o, lag in cells if paid[o, lag]]
    text = as_csv([["AY", "CY", "Paid"], *rng.permutation(rows)])
    found = Triangles(tmp_path, text, "basis: incremental")
    sums = paid.cumsum(axis=1)
    assert found.amounts() == {(date(2010 + o, 1, 1), 12 * n + 12): sums[o, n] for o, n in cells}
    assert found.counts["triangles.csv"].read == len(rows)


def test_increments_that_start_late_are_not_taken_for_all_that_was_paid(tmp_path):
    text = "Paid\nAY,12,24,36,48\n2020,,,300,100\n2021,,900,350\n2022,1250,900\n2023,1300\n"
    found = Triangles(tmp_path, text, "basis: incremental")
    assert found.amounts() == {key: paid for key, paid in expected().items() if key[0].year > 2021}
    assert "paid_loss is unknown for the origins" in found.notes


def test_increments_say_nothing_of_ages_beyond_the_last_column(tmp_path):
    text = "Paid\nAY,12,24\n2020,10,5\n2021,10,6\n2022,10,7\n2023,10\n"
    assert Triangles(tmp_path, text, "basis: incremental").distinct("age_months") == [12, 24]


def test_one_unreadable_increment_stops_the_reading(tmp_path):
    rows = [[year, year + lag, 5] for year in range(2000, 2020) for lag in range(2020 - year)]
    rows[3][2] = "5o"
    with pytest.raises(LossmartError, match=r'line 5: "5o" is not a number\. Every later sum'):
        Triangles(tmp_path, as_csv([["AY", "CY", "Paid"], *rows]), "basis: incremental")


def schedule_p(folder, incurred, config=""):
    rows = [["A", "Auto", *row, 3000] for row in long("a,b", triangles=(incurred, STEPS))[1:]]
    files = {"schedule_p.csv": as_csv([HEADER.split(","), *rows])}
    return Read(folder, files | {"lossmart.yml": f"inputs:\n  schedule_p: {{{config}}}"})


@pytest.mark.parametrize(
    ("incurred", "line"),
    [(INCURRED, "paid_loss: {basis: incremental}"), (increments(INCURRED), "basis: incremental")],
)
def test_increments_in_schedule_p_are_asked_about_and_summed(tmp_path, incurred, line):
    (fault,) = schedule_p(tmp_path, incurred).faults
    assert fault.startswith("schedule_p.csv, line 4: paid_loss looks incremental")
    assert f'write "{line}"' in fault
    for config in ("basis: incremental", f"columns: {{{line}}}" if "{" in line else line):
        found = schedule_p(tmp_path, incurred, config)
        assert not found.faults
        assert found.kept("paid_loss") == list(expected().values())
        assert found.kept("incurred_loss") == list(expected(INCURRED).values())
    assert not schedule_p(tmp_path, incurred, "basis: cumulative").faults


def test_the_real_schedule_p_data_does_not_look_incremental(tmp_path):
    files = [file_of_rows("schedule_p", published_schedule_p(), "the demo", tmp_path)]
    assert try_reading(duckdb.connect(), SCHEDULE_P, files, "cells", 0).faults == []
