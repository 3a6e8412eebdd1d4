"""The columns that a user names, and the list of adoptions."""

import pytest

from lossmart import LossmartError
from lossmart.catalog.inputs.law_adoptions import LAW_ADOPTIONS
from lossmart.catalog.inputs.statements import FINANCIALS, NET_PREMIUMS
from tests.support.files import Read

HEADER = "company_code,year,domicile_state,organization_form,admitted_assets,surplus"


def financials(folder, files):
    return Read(folder, files, declared=FINANCIALS)


def sheet(headers, cells, year=2000):
    return f"{HEADER},{headers}\n1,{year},WI,stock,9,3,{cells}\n"


def test_any_outcome_column_is_read_under_a_plain_name(tmp_path):
    headers = (
        "Outcome ROA (%),outcome_a,outcome_a_text,outcome_größe,outcome_x'); --,outcomes,outcome"
    )
    read = financials(tmp_path, {"financials.csv": sheet(headers, "-1.5,2,NA,4,5,6,7")})
    found = {name: value for name, value in read.rows[0].items() if "outcome" in name}
    assert found == {
        "outcome_roa": -1.5,
        "outcome_a": 2,
        "outcome_a_text": None,
        "outcome_größe": 4,
        "outcome_x": 5,
    }


def test_files_may_differ_in_their_outcomes_and_a_unit_of_money_does_not_scale_them(tmp_path):
    files = {
        "financials/a.csv": sheet("outcome_a", "1"),
        "financials/b.csv": sheet("outcome_b", "2", 2001),
        "lossmart.yml": "inputs: {financials: {money_unit: thousands}}",
    }
    kept = financials(tmp_path, files).kept("surplus", "outcome_a", "outcome_b")
    assert kept == [(3000, 1, None), (3000, None, 2)]


def test_outcomes_that_differ_only_in_punctuation_stay_apart(tmp_path):
    read = financials(tmp_path, {"financials.csv": sheet("outcome_1_1,outcome_11", "1,2")})
    assert read.kept("outcome_1_1", "outcome_11") == [(1, 2)]


def test_a_truth_value_or_a_failed_formula_keeps_its_row(tmp_path):
    text = sheet("outcome_a,outcome_b,outcome_c,year_founded", "TRUE,#DIV/0!,-inf,0")
    read = financials(tmp_path, {"financials.csv": text})
    assert read.kept("outcome_a", "outcome_b", "outcome_c", "year_founded") == [
        (1, None, None, None)
    ]


def test_the_statements_joined_auto_lines_are_known(tmp_path):
    text = 'company_code,year,line,net_premiums_written\n1,2000,"19.1, 19.2",1\n'
    text += '1,2000,"19.3, 19.4 Commercial auto liability",2\n'
    assert Read(tmp_path, {"net_premiums.csv": text}, declared=NET_PREMIUMS).kept("line") == [
        "19.2",
        "19.4",
    ]


def test_a_renamed_outcome_is_read_once(tmp_path):
    config = "inputs: {financials: {columns: {outcome_new: Outcome Old}}}"
    read = financials(
        tmp_path, {"financials.csv": sheet("outcome_old", "1"), "lossmart.yml": config}
    )
    assert [name for name in read.rows[0] if "outcome" in name] == ["outcome_new"]


def test_a_wrong_or_contradicted_outcome_is_named(tmp_path):
    (cell,) = financials(tmp_path, {"financials.csv": sheet("outcome_a", "high")}).unreadable_cells
    assert 'line 2, outcome_a: "high" is not a number' in cell
    twice = sheet("outcome_a", "1") + "1,2000,WI,stock,9,3,2\n"
    (fault,) = financials(tmp_path, {"financials.csv": twice}).faults
    assert "outcome_a is 1 in the first and 2 in the second" in fault
    with pytest.raises(LossmartError, match="could both be outcome_a"):
        financials(tmp_path, {"financials.csv": sheet("outcome_a,Outcome A", "1,2")})


def test_a_state_that_never_adopts_is_blank_zero_or_never(tmp_path):
    text = "state,adoption_year\nWisconsin,1991\nNY,\nCA,0\nOH,Never\nIL,97\n"
    read = Read(tmp_path, {"law_adoptions.csv": text}, declared=LAW_ADOPTIONS)
    assert read.kept("state", "adoption_year") == [
        ("WI", 1991),
        ("NY", None),
        ("CA", None),
        ("OH", None),
    ]
    assert 'line 6, adoption_year: "97" is not a year' in read.faults[0]
