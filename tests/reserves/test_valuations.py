"""The dates at which triangles are valued, and the cells that each date sees."""

from datetime import date

import pandas as pd
import pytest

from lossmart.catalog.inputs import INPUTS
from lossmart.catalog.settings import DEFAULTS
from lossmart.demo.settings import write_demo_settings
from lossmart.errors import LossmartError
from lossmart.intake.config import resolve_settings
from lossmart.intake.supply import files_of_input
from lossmart.warehouse.wiring import Invocation
from tests.support.files import write
from tests.support.models import Models


def valued(**settings):
    """Insurer `late` runs to 2023 and `early` to 2021. Both keep a year for three valuations."""
    rows = [
        (insurer, "", "auto", year, year + lag, 2.0, 1.0, 3.0)
        for insurer, last in (("late", 2023), ("early", 2021))
        for year in range(2018, last + 1)
        for lag in range(min(3, last + 1 - year))
    ]
    names = "insurer_id insurer_name line accident_year report_year incurred_loss paid_loss"
    cells = pd.DataFrame(rows, columns=[*names.split(), "earned_premium"])
    return Models(settings, schedule_p=cells).ref("valued_cells")


def dates(cells):
    return dict(cells.filter("not is_backtest").select("insurer_id, valuation_date").fetchall())


def test_each_triangle_stands_at_its_own_latest_valuation():
    cells = valued(backtest_valuations=2)
    assert dates(cells) == {"late": date(2023, 12, 31), "early": date(2021, 12, 31)}
    late = cells.filter("insurer_id = 'late'").df()
    assert set(late.valuation_date[late.is_backtest].dt.year) == {2021, 2022}
    assert (late.cell_date <= late.valuation_date).all()
    assert set(late.origin_date[late.is_estimated & ~late.is_backtest].dt.year) == {
        2021,
        2022,
        2023,
    }


def test_a_triangle_that_stops_a_year_before_the_asked_date_is_not_valued():
    assert dates(valued(valuation_date=2022)) == {"late": date(2022, 12, 31)}
    assert set(dates(valued(valuation_date="2022-06-30")).values()) == {date(2021, 12, 31)}


@pytest.mark.parametrize("given", ["12/31/2023", "2023-02-30", 23, "soon"])
def test_a_doubtful_date_is_refused(given):
    with pytest.raises(LossmartError, match="not a date such as"):
        DEFAULTS.overridden({"valuation_date": given})


def test_only_the_demo_is_valued_in_2007(tmp_path):
    def date_of(variables="{}", **run):
        return Invocation(work_dir="", vars=variables, **run).settings().valuation_date

    assert date_of() == "2007-12-31"
    assert date_of('{"valuation_date": 2005}') == "2005-12-31"
    assert date_of(is_standalone=False) is None
    assert resolve_settings({"input_dir": tmp_path}).valuation_date is None
    write_demo_settings(tmp_path)
    assert resolve_settings({"input_dir": tmp_path}).valuation_date == "2007-12-31"


def test_the_demo_leaves_a_users_settings_alone(tmp_path):
    (tmp_path / "lossmart.yml").write_text("settings: {seed: 2}", encoding="utf-8")
    assert "left as it is" in write_demo_settings(tmp_path)
    assert resolve_settings({"input_dir": tmp_path}).seed == 2


def test_policies_give_an_unfinished_origin_its_whole_premium(tmp_path):
    files = {
        "claims.csv": "claim_id,accident_date,transaction_date,paid_loss\n"
        "A,2022-03-01,2022-06-01,100\nB,2023-03-01,2023-06-30,50\n",
        "policies.csv": "policy_id,effective_date,expiration_date,written_premium\n"
        "1,2022-01-01,2023-01-01,365\n1,2023-01-01,2024-01-01,365\n",
    }
    write(tmp_path, files)
    found = {name: files_of_input(name, tmp_path, tmp_path) for name in INPUTS}
    models = Models({"backtest_valuations": 0}, files=found)
    assert sorted(set(models["triangles"].earned_premium)) == pytest.approx([181, 365])
    assert sorted(models["estimated_origins"].earned_premium) == pytest.approx([362, 365])
