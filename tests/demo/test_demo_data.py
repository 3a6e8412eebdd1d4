import pandas as pd
import pytest

from lossmart.demo.files import CRASH_FLEET_INPUTS, write_demo_inputs
from tests.support.commands import LOSSMART, refusal, succeeds
from tests.support.files import write


def test_the_files_keep_their_origin_until_they_are_changed(tmp_path, demo):
    for _ in range(2):
        printed = succeeds(LOSSMART, "demo-data", tmp_path, "--only", "reserves")
        assert "Casualty Actuarial Society" in printed
    assert [path.name for path in tmp_path.glob("*.csv")] == ["schedule_p.csv"]
    assert "schedule_p, public data" in succeeds(LOSSMART, "check", "--input", tmp_path)
    ((checksum,),) = demo.rows("select checksum from audit.inputs where input = 'schedule_p'")
    assert checksum in (tmp_path / "lossmart-origins.json").read_text()

    lines = (tmp_path / "schedule_p.csv").read_text().splitlines(keepends=True)
    write(tmp_path, {"schedule_p.csv": "".join(lines[:10])})
    assert "schedule_p, user data" in succeeds(LOSSMART, "check", "--input", tmp_path)


@pytest.mark.parametrize("name", ["schedule_p.csv", "Schedule_P.parquet", "schedule_p/2019.csv"])
def test_the_demo_neither_replaces_nor_joins_a_users_files(tmp_path, name):
    write(tmp_path, {name: "mine"})
    assert "is not the demo's" in refusal("demo-data", tmp_path)
    assert [path.read_text() for path in tmp_path.rglob("*") if path.is_file()] == ["mine"]


def test_a_larger_fleet_is_the_demos_with_more_devices(tmp_path, demo):
    (path,) = write_demo_inputs(tmp_path, ["device_periods"], scale=2).values()
    larger = pd.read_csv(path)
    numbers = larger.device_id.str.split("-").str[2].astype(int)
    assert numbers.max() == 1000
    amounts = demo.frame("from core.device_periods").incurred_loss
    assert sorted(larger.incurred_loss[numbers <= 500]) == sorted(amounts)


def test_a_larger_crash_fleet_is_the_same_with_more_devices(tmp_path, crash_fleet):
    (path,) = write_demo_inputs(tmp_path, ["accidents"], 2, CRASH_FLEET_INPUTS).values()
    larger = pd.read_csv(path)
    numbers = larger.device_id.str[-3:].astype(int)
    assert 150 < numbers.max() <= 160
    amounts = crash_fleet.frame("from core.accidents").loss_amount
    assert sorted(larger.loss_amount[numbers <= 80]) == sorted(amounts)
    assert crash_fleet.rows("select max(seconds) > 7200 from telematics.trips") == [(True,)]


def test_one_fleets_claims_never_stay_beside_the_others_readings(tmp_path):
    write_demo_inputs(tmp_path, ["device_periods"])
    write_demo_inputs(tmp_path, ["telematics"], inputs=CRASH_FLEET_INPUTS)
    assert [path.name for path in tmp_path.glob("*.csv")] == ["telematics.csv"]

    write(tmp_path, {"accidents.csv": "mine"})
    write_demo_inputs(tmp_path, ["telematics"])
    assert (tmp_path / "accidents.csv").read_text() == "mine"


def test_the_fleet_is_marked_and_has_a_real_devices_faults(demo):
    assert demo.rows("select distinct origin from audit.inputs where input <> 'schedule_p'") == [
        ("synthetic",)
    ]
    (found,) = demo.rows("""
        select
            bool_and(device_id like 'synthetic-%'),
            sum(interpolated_seconds) > 0,
            (select sum(rows_duplicate) > 0 from audit.inputs where input = 'telematics'),
            (select max(rows_excluded) > 0 from audit.exclusions where rule like 'stopped%')
        from telematics.trips
    """)
    assert found == (True,) * 4


def test_the_law_template_is_the_seed(tmp_path, demo):
    template = pd.read_csv(write_demo_inputs(tmp_path, ["law_adoptions"])["law_adoptions"])
    assert template.to_numpy().tolist() == [
        list(row) for row in demo.rows("select state, adoption_year from law.law_adoptions")
    ]


def test_the_market_is_marked_and_has_a_real_exports_faults(demo):
    rules = demo.rows(
        "select rule from audit.exclusions where input = 'state_page' and rows_excluded"
    )
    assert {rule for (rule,) in rules} >= {
        *("total_of_states", "territory", "foreign", "parent_beside_its_children"),
        *("premium_too_small", "losses_negative", "outlier"),
    }
    (found,) = demo.rows("""
        select
            bool_and(insurer_id like '_SYNTH%' and company_name like 'Synthetic%'),
            min(direct_premiums_written) < 0,
            count(distinct (company_code, insurer_id)) > count(distinct company_code),
            median(direct_losses_incurred / direct_premiums_written)
                filter (year = 2005 and state = 'LA' and line = 'Homeowners') > 1.5
        from core.state_page
    """)
    assert found == (True,) * 4
