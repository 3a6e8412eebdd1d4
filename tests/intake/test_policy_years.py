import pytest

from lossmart.catalog.inputs.course_scenarios import COURSE_SCENARIOS
from lossmart.catalog.inputs.policy_years import POLICY_YEARS
from tests.support.files import Read


def read(folder, header, *rows, separator=","):
    lines = [f"policy_id{separator}year{separator}{header}"]
    lines += [f"{number}{separator}2000{separator}{row}" for number, row in enumerate(rows)]
    return Read(folder, {"policy_years.csv": "\n".join(lines)}, declared=POLICY_YEARS)


def test_a_count_is_whole_however_it_is_written(tmp_path):
    assert read(tmp_path, "claim_count", "0.0", "3", "2.00", '"1,200"', "1e1").kept(
        "claim_count"
    ) == [0, 3, 2, 1200, 10]


@pytest.mark.parametrize("count", ["1.5", "-1", "(2)", "0.999", "1e12", "few"])
def test_any_other_count_is_unreadable(tmp_path, count):
    (fault,) = read(tmp_path, "claim_count", "1", count).faults
    assert f'line 3, claim_count: "{count}" is not a whole number' in fault


def test_an_absent_exposure_is_one_but_a_blank_one_is_missing(tmp_path):
    assert read(tmp_path, "claim_count", "0").kept("exposure") == [1]
    assert read(tmp_path, "claim_count,exposure", "0,0.5", "0,").kept("exposure") == [0.5, None]


def test_blanks_that_may_stand_for_no_claim_stop_a_build_until_declared(tmp_path):
    (fault,) = read(tmp_path, "claim_count", "1", "", "").faults
    assert "line 3: claim_count is blank in 2 rows from here on, and is never 0" in fault
    assert not read(tmp_path, "claim_count", "1", "0", "").faults
    (tmp_path / "lossmart.yml").write_text(
        "inputs: {policy_years: {columns: {claim_count: {if_blank: 0}}}}"
    )
    declared = read(tmp_path, "claim_count", "1", "", "")
    assert (declared.faults, declared.kept("claim_count")) == ([], [1, 0, 0])


def test_courses(tmp_path):
    found = read(
        tmp_path,
        "claim_count,course,course_year",
        "0,Basic,1999",
        "0,ERC,1999.0",
        "0,None,0",
        "0,track day,1999",
    )
    assert found.kept("course", "course_year") == [
        ("basic", 1999),
        ("advanced", 1999),
        (None, None),
    ]
    assert '"track day" is not basic, advanced or blank' in found.faults[0]


def test_a_rating_has_one_spelling_for_each_level(tmp_path):
    rows = ("0;0,5;1;URBAN", "0;0,5;1,0;Urban", "0;0,5;2,5;12345678901234567890")
    found = read(tmp_path, "claim_count;exposure;Rating Power;rating_zone", *rows, separator=";")
    assert found.kept("rating_power", "rating_zone") == [
        ("1", "Urban"),
        ("1", "Urban"),
        ("2.5", "12345678901234567890"),
    ]


def test_a_scenario_may_use_the_papers_symbols(tmp_path):
    text = "scenario,N,e_B,c_E,c_N,P,rho_E,rho_B,alpha,beta,share_E\nMine,1,2,3,4,5,6,,8,9,10\n"
    found = Read(tmp_path, {"course_scenarios.csv": text}, declared=COURSE_SCENARIOS)
    columns = [column.name for column in COURSE_SCENARIOS.columns]
    assert found.kept(*columns) == [("Mine", 1, 2, 3, 4, 5, 6, None, 8, 9, 10)]
