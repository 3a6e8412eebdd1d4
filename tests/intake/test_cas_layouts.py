import importlib.util
import shutil
from pathlib import Path

import pandas as pd
import pytest

from lossmart import LossmartError
from lossmart.report.findings import findings
from lossmart.warehouse.database import connect
from tests.support.commands import build
from tests.support.files import Read

KEYS = "GRCODE,GRNAME,AccidentYear,DevelopmentYear,DevelopmentLag"
ROW = "43,Acme,1998,1999,2,30,20,7,11,50"
BY_NAME = f"{KEYS},IncurredLosses,CumPaidLoss,BulkLoss,EarnedPremDIR,EarnedPremNet\n{ROW}"


@pytest.mark.parametrize(
    ("suffix", "code", "line"),
    [
        ("B", "ppauto", "Private passenger auto"),
        ("C", "comauto", "Commercial auto"),
        ("D", "wkcomp", "Workers' compensation"),
        ("F2", "medmal", "Medical malpractice"),
        ("h1", "othliab", "Other liability"),
        ("R1", "prodliab", "Products liability"),
    ],
)
def test_all_three_layouts_give_one_line_name_and_dollars(tmp_path, suffix, code, line):
    measures = ["IncurLoss", "CumPaidLoss", "BulkLoss", "EarnedPremDIR", "EarnedPremNet"]
    found = Read(
        tmp_path,
        {
            "schedule_p/old.csv": f"{KEYS},{','.join(f'{m}_{suffix}' for m in measures)}\n{ROW}",
            f"schedule_p/{code}_pos_98-07.csv": BY_NAME,
            "schedule_p/with_lob.csv": f"{KEYS},{','.join(measures)},LOB\n{ROW},{code}",
        },
    )
    assert found.kept() == [("43", line, 1998, 1999, 30_000, 20_000, 50_000)]
    assert [row["status"] for row in found.rows] == ["kept", "duplicate", "duplicate"]
    assert found.faults == []


def test_a_renamed_file_asks_for_its_line(tmp_path):
    with pytest.raises(LossmartError, match="no column gives line"):
        Read(tmp_path, {"schedule_p.csv": BY_NAME})


@pytest.mark.parametrize("name", ["clrd.csv", "clrd2025.csv"])
def test_chainladders_copies_read_as_they_are(tmp_path, name):
    source = Path(importlib.util.find_spec("chainladder").origin).parent / "utils/data" / name
    found, peer = Read(tmp_path, {"schedule_p.csv": source.read_bytes()}), pd.read_csv(source)
    assert found.kept("paid_loss") == (1000.0 * peer.CumPaidLoss).tolist()
    assert len(set(found.kept("line"))) == 6


def test_a_users_copy_of_the_medical_malpractice_file_builds(tmp_path, real_data):
    (tmp_path / "mine" / "schedule_p").mkdir(parents=True)
    source = shutil.copy(real_data / "cas_medmal/medmal_pos.csv", tmp_path / "mine/schedule_p")
    built = build(tmp_path, "--input", "mine", "--only", "reserves")

    assert built.rows("select origin, rows_read, rows_rejected from audit.inputs") == [
        ("user", 3400, 0)
    ]
    assert built.rows("select line, sum(paid_loss) from core.schedule_p group by line") == [
        ("Medical malpractice", 1000 * pd.read_csv(source, sep=";").CumPaidLoss_F2.sum())
    ]
    betas = built.frame("from reserves.reserve_bias where scope = 'industry'")
    assert betas.groupby("specification").size().tolist() == [16, 16, 16]

    # The last years' betas fall to -4, and must not set the headline.
    yearly = betas[betas.specification == "no_intercept"].beta
    assert yearly.mean() < 0 < yearly.median()
    with connect(built.database, read_only=True) as session:
        (finding,) = [each for each in findings(session) if "hindsight" in each.text.lower()]
    assert f"at {yearly.median():.2f} in the median year" in finding.details[0]
