"""A bad optional cell costs the cell, unless a missing value there would stand for something."""

import pytest

import lossmart
from lossmart.cli.check import run_check
from tests.support.files import write
from tests.support.forms import read_input

READINGS = "device_id,recorded_at,speed_mph,accel_x,heading_degrees\n"
POLICIES = "policy_id,year,claim_count,exposure,incurred_loss,base_frequency,course,course_year\n"


def test_the_row_is_kept_and_each_bad_cell_is_listed(tmp_path):
    rows = "a,1709301600,30,err,north\na,1709301601,fast,err,90\na,1709301602,31,0.5,90"
    found = read_input(tmp_path, "telematics", READINGS + rows)
    assert found.kept("speed_mph", "accel_x", "heading_degrees") == [
        (30, None, None),
        (31, 0.5, 90),
    ]
    assert found.unreadable_cells == [
        'telematics.csv, line 2, accel_x: "err" is not a number.',
        'telematics.csv, line 2, heading_degrees: "north" is not a number.',
    ]
    assert found.rejections == ['telematics.csv, line 3, speed_mph: "fast" is not a number.']


def test_a_bad_amount_is_unknown_even_where_a_blank_is_none(tmp_path):
    content = "device_id,occurred_at,loss_amount\na,2024-03-01,5k\nb,2024-03-01,"
    config = "inputs: {accidents: {columns: {loss_amount: {if_blank: 0}}}}"
    found = read_input(tmp_path, "accidents", content, config)
    assert (found.kept("loss_amount"), found.faults) == ([None, 0], [])


def test_many_bad_cells_in_a_column_stop_the_build(tmp_path):
    content = "device_id,occurred_at,loss_amount\na,2024-03-01,5k\nb,2024-03-01,6k"
    (fault,) = read_input(tmp_path, "accidents", content).faults
    assert "loss_amount is unreadable in 2 of 2 rows (the limit is 1%)" in fault


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("policy_years", POLICIES + "1,2020,1,half,5,0.1,basic,2019"),
        ("policy_years", POLICIES + "1,2020,1,1,5,low,basic,2019"),
        ("policy_years", POLICIES + "1,2020,1,1,5,0.1,bsaic,2019"),
        ("policy_years", POLICIES + "1,2020,1,1,5,0.1,basic,219"),
        (
            "financials",
            "company_code,group_code,year,domicile_state,organization_form,admitted_assets,surplus\n"
            "1,1.2E+11,2020,WI,stock,2,1",
        ),
    ],
    ids=["exposure", "base_frequency", "course", "course_year", "group_code"],
)
def test_a_cell_whose_absence_has_a_meaning_costs_its_row(tmp_path, name, content):
    found = read_input(tmp_path, name, content)
    assert ([row["status"] for row in found.rows], found.unreadable_cells) == (["rejected"], [])


def test_check_and_a_build_list_the_cell_and_count_its_row_as_kept(tmp_path, capsys):
    content = "policy_id,year,claim_count,incurred_loss\n1,2020,1,5k\n2,2020,1,700\n3,2020,0,0"
    folder = write(tmp_path / "in", {"policy_years.csv": content})
    assert run_check(folder, {}, 20)
    assert 'line 2, incurred_loss: "5k" is not a number.' in capsys.readouterr().out
    built = lossmart.build(input_dir=folder, output=tmp_path / "out.duckdb", only=["discounts"])
    cells = built.table("audit.unreadable_cells")[["line", "column_name", "value"]]
    assert cells.to_numpy().tolist() == [[2, "incurred_loss", "5k"]]
    assert built.table("audit.inputs").rows_rejected.tolist() == [0]
    assert built.table("core.policy_years").incurred_loss.fillna(-1).tolist() == [-1, 700, 0]
