"""Loss runs, from their files to their triangles."""

from datetime import date
from pathlib import Path

import chainladder
import numpy as np
import pandas as pd
import pytest

from lossmart import LossmartError
from tests.support.loss_runs import FolderModels

TRANSACTIONS = """claim_id,accident_date,transaction_date,paid_loss
A,2021-03-05,2021-06-01,1000
A,2021-03-05,2023-02-01,500
A,2021-03-05,2023-12-31,-200
B,2022-11-20,2023-01-15,700
"""
PAID = {(2021, 12): 1000, (2021, 24): 1000, (2021, 36): 1300, (2022, 12): 0, (2022, 24): 700}
SNAPSHOTS = "Claim Number,Date of Loss,Evaluation Date,Status,Paid,Outstanding\n"
RECONCILIATION = "last_diagonal_is_the_loss_run"


def loss_run(folder, text, config="", **settings):
    files = {"claims.csv": text, "lossmart.yml": f"inputs: {{claims: {{{config}}}}}"}
    return FolderModels(folder, files, **settings)


def test_quiet_periods_known_zeros_and_recoveries(tmp_path):
    models = loss_run(tmp_path, TRANSACTIONS)
    assert models.cells("paid_loss") == PAID
    assert set(models.cells("incurred_loss, case_reserve, closed_claims").values()) == {(None,) * 3}
    assert models.rows("claims", "claim_id, paid_loss") == [("A", 1300), ("B", 700)]
    assert models.rows("triangles", "sum(paid_loss)") == [(sum(PAID.values()),)]
    models.run_test(RECONCILIATION)
    models.session.execute("delete from claim_triangles where paid_loss = 700")
    with pytest.raises(LossmartError, match=RECONCILIATION):
        models.run_test(RECONCILIATION)


def test_running_totals_give_the_same_triangle(tmp_path):
    text = TRANSACTIONS.replace("transaction", "valuation").replace(",500", ",1500")
    models = loss_run(tmp_path, text.replace("-200", "1300"), "basis: cumulative")
    assert models.cells("paid_loss") == PAID


def test_the_last_diagonal_is_as_short_as_the_file(tmp_path):
    text = TRANSACTIONS.replace("2023-12-31", "2023-06-28")
    assert loss_run(tmp_path, text).cells("paid_loss", "year(valuation_date) = 2023") == {
        (2021, 30): 1300,
        (2022, 18): 700,
    }
    assert loss_run(tmp_path, text, loss_run_date="2023-12-31").cells("paid_loss") == PAID
    earlier = loss_run(tmp_path, text, loss_run_date=2022)
    assert earlier.cells("paid_loss") == {(2021, 12): 1000, (2021, 24): 1000}
    assert ("after_loss_run_date", 3) in earlier.rows("claim_exclusions", "rule, rows_excluded")


def test_snapshots_keep_an_absent_claim_and_their_own_dates(tmp_path):
    models = loss_run(
        tmp_path,
        SNAPSHOTS
        + "A,3/5/2020,6/30/2021,Open,100,900\n"
        + "A,3/5/2020,6/30/2022,Closed,800,\n"
        + "B,4/1/2020,6/30/2021,C,50,0\n"
        + "B,4/1/2020,6/30/2022,Reopened,50,20\n"
        + "B,4/1/2020,6/30/2023,Closed,75,0\n"
        + "B,4/1/2020,6/30/2023,Closed,75,0\n",
    )
    assert models.cells("paid_loss, incurred_loss, reported_claims, closed_claims") == {
        (2020, 18): (150, 1050, 2, 1),
        (2020, 30): (850, 870, 2, 1),
        (2020, 42): (875, 875, 2, 2),
    }
    notice = "Closed claims that are absent from the last valuation keep their last amounts: 1."
    assert notice in models.notes("claims")
    models.run_test(RECONCILIATION)


def test_a_corrected_accident_date_moves_the_claim_and_does_not_double_it(tmp_path):
    text = SNAPSHOTS + "A,2021-01-02,2021-12-31,O,100,0\nA,2020-12-30,2022-12-31,O,300,0\n"
    models = loss_run(tmp_path, text)
    assert models.cells("paid_loss") == {(2020, 24): 100, (2020, 36): 300}
    assert "take their latest throughout: 1" in models.notes("claims")


def test_one_snapshot_is_a_lone_diagonal(tmp_path):
    text = "claim_id,accident_date,paid,incurred\nA,2021-03-05,10,30\nB,2023-01-01,0,5\n"
    models = loss_run(tmp_path, text, "columns: {valuation_date: {value: 2023-12-31}}")
    assert models.cells("paid_loss, case_reserve") == {
        (2021, 36): (10, 20),
        (2022, 24): (0, 0),
        (2023, 12): (0, 5),
    }


def test_a_column_may_have_a_basis_of_its_own(tmp_path):
    text = (
        "claim_id,accident_date,transaction_date,paid,reserve\n"
        "A,2021-03-05,2021-06-01,0,900\nA,2021-03-05,2022-06-01,300,500\n"
        "A,2021-03-05,2022-06-01,100,\nA,2021-03-05,2023-12-01,450,0\n"
    )
    with pytest.raises(LossmartError, match=r'"case_reserve: \{basis: cumulative\}"'):
        loss_run(tmp_path, text).cells("paid_loss")
    models = loss_run(tmp_path, text, "columns: {case_reserve: {basis: cumulative}}")
    assert list(models.cells("case_reserve, incurred_loss").values()) == [
        (900, 900),
        (500, 900),
        (0, 850),
    ]


@pytest.mark.parametrize(
    ("header", "cells", "closed"),
    [
        ("status", ["closed", "closed"], [0, 0, 1]),
        ("close_date", ["2022-02-02", "2022-02-02"], [0, 1, 1]),
        ("status", ["closed", "reopened"], [1, 1, 0]),
    ],
)
def test_when_a_claim_counts_as_closed(tmp_path, header, cells, closed):
    text = (
        f"claim_id,accident_date,transaction_date,paid_loss,{header}\n"
        f"A,2021-03-05,2021-06-01,1,{cells[0]}\nA,2021-03-05,2023-12-01,1,{cells[1]}\n"
    )
    models = loss_run(tmp_path, text)
    assert list(models.cells("closed_claims").values()) == closed
    assert models.rows("claims", "status") == [("closed" if closed[-1] else "open",)]


def random_transactions(rng, claims=60):
    rows = []
    for claim in range(claims):
        day = accident = pd.Timestamp("2019-02-01") + pd.Timedelta(days=rng.integers(900))
        line = rng.choice(["Auto", "GL"])
        for _ in range(rng.integers(1, 6)):
            day += pd.Timedelta(days=rng.choice([0, 20, 200]))
            amounts = rng.integers(-2000, 9000, 2) / 100
            rows.append((claim, line, accident, day, *amounts, rng.choice(["open", "closed"])))
    names = ["claim_id", "line", "accident_date", "transaction_date", "paid", "reserve", "status"]
    return pd.DataFrame(rows, columns=names)


@pytest.mark.parametrize(
    ("origin", "development", "as_snapshots"),
    [("year", "quarter", False), ("month", "year", False), ("half", "half", True)],
)
def test_every_cell_equals_a_direct_sum(tmp_path, origin, development, as_snapshots):
    given = rows = random_transactions(np.random.default_rng(len(origin) + len(development)))
    if as_snapshots:
        rules = {"paid": "sum", "reserve": "sum", "status": "last"}
        by_claim = ["claim_id", "line", "accident_date"]
        given = pd.concat(
            rows[rows.transaction_date <= day]
            .groupby(by_claim, as_index=False)
            .agg(rules)
            .assign(as_of_date=day)
            for day in pd.date_range("2019-12-31", "2023-03-31", freq="QE")
        )
    grains = {"origin_grain": origin, "development_grain": development}
    models = loss_run(tmp_path, given.to_csv(index=False), **grains)
    cells = models["claim_triangles"]
    assert len(cells) > 30
    for cell in cells.itertuples():
        end = cell.origin_date + pd.DateOffset(months=cell.origin_months)
        seen = rows[
            (rows.line == cell.line)
            & rows.accident_date.between(cell.origin_date, end, inclusive="left")
            & (rows.transaction_date <= cell.valuation_date)
        ]
        assert cell.paid_loss == pytest.approx(seen.paid.sum())
        assert cell.incurred_loss == pytest.approx(seen.paid.sum() + seen.reserve.sum())
        assert cell.reported_claims == seen.claim_id.nunique()
        assert cell.closed_claims == (seen.groupby("claim_id").status.last() == "closed").sum()
        next_day = cell.valuation_date + pd.Timedelta(days=1)
        assert cell.origin_date + pd.DateOffset(months=cell.age_months) == next_day
    models.run_test(RECONCILIATION)


def test_chainladders_claim_list_gives_its_triangles(tmp_path):
    path = Path(chainladder.__file__).parent / "utils" / "data" / "prism.csv"
    config = f"inputs: {{claims: {{files: '{path}'}}}}"
    found = FolderModels(tmp_path, {"lossmart.yml": config})["claim_triangles"]
    measures = {"Paid": "paid_loss", "Incurred": "incurred_loss"}
    rows = pd.read_csv(path, parse_dates=["AccidentDate", "ReportDate", "CloseDate"])
    lines = chainladder.Triangle(
        rows,
        origin="AccidentDate",
        development="PaymentDate",
        columns=list(measures),
        index="Line",
        cumulative=False,
    )
    expected = lines.grain("OYDY").incr_to_cum()
    assert len(found) == 2 * 55
    assert found.valuation_date.max().date() == date(2017, 12, 31)
    for line, cells in found.groupby("line"):
        for theirs, ours in measures.items():
            square = cells.pivot_table(ours, "origin_date", "age_months")
            # That package holds a zero as missing.
            values = expected.loc[line, theirs].to_frame()
            np.testing.assert_allclose(square.fillna(0), values.fillna(0), rtol=1e-10)
    first_years = found[found.age_months == 12]
    for dated, count in (("ReportDate", "reported_claims"), ("CloseDate", "closed_claims")):
        assert first_years[count].sum() == (rows[dated].dt.year == rows.AccidentDate.dt.year).sum()
