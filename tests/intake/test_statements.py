"""States, statement lines, NAIC codes and groups, as exports spell them."""

import pytest

from lossmart.catalog.inputs.statements import FINANCIALS, STATE_PAGE
from lossmart.catalog.spellings import seed_rows
from tests.support.files import Read

HEADER = "company_code,group_code,year,state,line,direct_premiums_written,direct_losses_incurred"


def read(folder, *rows):
    text = "\n".join([HEADER, *(f"{row},5,3" for row in rows)])
    return Read(folder, {"state_page.csv": text}, declared=STATE_PAGE)


def test_the_seeds_have_51_states_and_23_lines():
    assert sum(row["kind"] == "state" for row in seed_rows("states")) == 51
    assert len({row["line"] for row in seed_rows("statement_lines")} - {""}) == 23


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        (["2.1", "02.1", "021", "2.10", "Allied Lines", "02.1 Allied lines"], ["2.1"] * 6),
        (["4", "04", "4.0", "040", "HOMEOWNERS MULTIPLE PERIL"], ["4"] * 5),
        (["Workers Compensation", "Burglary & theft", "Totals"], ["16", "26", "35"]),
        (["1", "10", "16", "24"], ["1", "10", "16", "24"]),
        # A spreadsheet has dropped the zeros of 010, 021 and 040.
        (["10", "21", "40", "100", "171"], ["1", "2.1", "4", "10", "17.1"]),
        (["10", "171"], ["1", "17.1"]),
        (["10", "24", "999"], ["10", "24"]),
        (
            ["Group accident and health (b)", "TOTALS (a)", "Homeowners multi-peril"],
            ["13", "35", "4"],
        ),
        (["Collectively renewable accident and health", "Non-cancellable A&H"], ["15.1", "15.2"]),
    ],
)
def test_lines(tmp_path, given, expected):
    rows = (f"{company},,2000,WI,{line}" for company, line in enumerate(given))
    assert read(tmp_path, *rows).kept("line") == expected


@pytest.mark.parametrize(
    ("other", "expected"), [("40", ["1", "2.1", "3"]), ("4", ["10", "21", "30"])]
)
def test_a_file_that_could_have_lost_its_zeros_follows_the_others(tmp_path, other, expected):
    files = {
        f"state_page/{year}.csv": "\n".join([HEADER, *(f"1,,{year},WI,{n},5,3" for n in lines)])
        for year, lines in ((2010, [10, 21, 30]), (2011, [other]))
    }
    assert Read(tmp_path, files, declared=STATE_PAGE).kept("line") == [*expected, "4"]


def test_states(tmp_path):
    given = ["wi", " Wisconsin", "D.C.", "District of Columbia", "Puerto Rico", "Grand Total"]
    rows = (f"{company},,2000,{state},4" for company, state in enumerate(given))
    assert read(tmp_path, *rows).kept("state") == ["WI", "WI", "DC", "DC", "PR", "GT"]


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ("Wisconsn,4", 'state: "Wisconsn" is no known state. Did you mean "Wisconsin"?'),
        ("WI,4.7", 'line: "4.7" is no known statement line.'),
        ("WI,4 Surety", 'line: "4 Surety" is no known statement line.'),
    ],
)
def test_an_unknown_label_is_a_rejected_row(tmp_path, cells, message):
    found = read(tmp_path, "1,,2000,MN,4", f"1,,2000,{cells}")
    (rejection,) = found.rejections
    assert rejection.startswith(f"state_page.csv, line 3, {message}")
    assert found.kept("state") == ["MN"]


def test_codes_lose_their_zeros_and_two_spellings_are_one_row(tmp_path):
    found = read(
        tmp_path, "025178,0111,2000,WI,4", "25178.0,111.0,2000,Wisconsin,04", "7,000,2000,WI,4"
    )
    assert found.kept("company_code", "group_code") == [("25178", "111"), ("7", "0")]
    assert found.faults == []


def test_a_company_in_two_groups_in_one_year_stops_the_build(tmp_path):
    assert read(tmp_path, "1,5,2000,WI,4", "1,,2000,MN,4", "1,6,2001,WI,4").faults == []
    (fault,) = read(tmp_path, "1,5,2000,WI,4", "1,6,2000,MN,4").faults
    assert "line 2" in fault
    assert "group_code is 5 in the first and 6 in the second" in fault


def test_balance_sheets(tmp_path):
    text = """
        company_code,year,domicile_state,organization_form,year_founded,admitted_assets,surplus
        1,2000,Ohio,Stock Company,1752,5,1
        2,2000,,Lloyd's,,5,1"""
    found = Read(tmp_path, {"financials.csv": text}, declared=FINANCIALS)
    assert found.kept("domicile_state", "organization_form", "year_founded", "net_income") == [
        ("OH", "stock", 1752, None),
        (None, "lloyds", None, None),
    ]


@pytest.mark.parametrize(
    ("year", "given", "expected"),
    [
        (2007, "4|30|32|33|34", "4|31|33|34|35"),
        (2008, "4|30|32|33|34", "4|30|32|33|34"),
        # These have today's numbers, or do not show otherwise.
        (2007, "30|34|35", "30|34|35"),
        (2007, "31|34", "31|34"),
        (2007, "Warranty|31", "30|31"),
        (
            2007,
            "30 Reinsurance - nonproportional assumed property|33. Aggregate write-ins|34 Totals",
            "31|34|35",
        ),
        (2020, "34|3401|3498.0|3499 Totals (Lines 3401 thru 3403)", "34|3401|3498|3499"),
    ],
)
def test_the_last_lines_as_each_statement_numbers_them(tmp_path, year, given, expected):
    found = read(tmp_path, *(f"1,,{year},WI,{line}" for line in given.split("|")))
    assert (found.kept("line"), found.faults) == (expected.split("|"), [])
    assert bool(found.layouts[0].notes) == (expected == "4|31|33|34|35")
