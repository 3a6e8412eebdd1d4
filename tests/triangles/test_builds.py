"""From files and frames to `core.triangles`, the audit and the bias analysis."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

import lossmart
from lossmart.cli.check import run_check
from tests.support.files import write
from tests.support.forms import as_csv
from tests.support.models import models_of
from tests.support.simulation import planted_schedule_p
from tests.support.triangle_files import PAID, PREMIUM, Triangles, expected, increments, wide

BOOK = planted_schedule_p(np.random.default_rng(0), np.full(10, 0.9), lines=1)


def cells(rows, measure):
    known = rows.dropna(subset=measure)
    origins = pd.to_datetime(known.origin_date).dt.date
    return dict(zip(zip(origins, known.age_months, strict=True), known[measure], strict=True))


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """Several inputs in one build: `Twin` is the book of schedule_p, under another insurer."""
    folder = tmp_path_factory.mktemp("triangles")
    prior = BOOK.head(1).assign(accident_year="Prior")
    again = BOOK.assign(line=BOOK.line.str.upper(), paid_loss=2 * BOOK.paid_loss)
    own = ["Company: Own"]
    auto = [own, ["Paid losses, auto"], *wide(), ["Total", 4650, 5950], ["Average", 1.8, 1.2], []]
    auto += [["AY", "Premium"], *map(list, PREMIUM.items()), [2024, 4000]]
    gaps = "Paid, gaps\nAY,12,24,36\n2020,100,150,150\nCase reserves\nAY,12,24,36\n2020,80,,20\n"
    files = {
        "schedule_p.csv": pd.concat([prior, BOOK]).to_csv(index=False),
        "claims.csv": "insurer_id,line,claim_id,accident_date,transaction_date,paid_loss\n"
        "Own,Auto,1,2020-03-05,2020-12-31,77\nOwn,Cargo,2,2020-03-05,2020-12-31,88\n",
        "triangles/again.csv": again.to_csv(index=False),
        "triangles/twin.csv": BOOK.assign(insurer_id="Twin", line="Copy").to_csv(index=False),
        "triangles/one.csv": as_csv(auto),
        "triangles/two.csv": as_csv([own, ["Paid, all lines"], *wide()]) + gaps,
        "triangles/three.csv": "Company: Own\nIncremental paid, quiet\nAY,12,24,36\n2020,5,,2\n",
    }
    write(folder / "input", files)
    return lossmart.build(input_dir=folder / "input", output=folder / "out.duckdb", only="reserves")


def test_a_triangle_has_its_premium_on_every_cell(built):
    rows = built.table("core.triangles").query("line == 'Auto'")
    assert cells(rows, "paid_loss") == expected()
    assert cells(rows, "earned_premium") == {key: PREMIUM[key[0].year] for key in expected()}
    assert rows.incurred_loss.isna().all()


def test_unlike_gaps_leave_incurred_losses_unknown(built):
    rows = built.table("core.triangles").query("line == 'Gaps'")
    np.testing.assert_array_equal(rows.incurred_loss, [180, np.nan, 170])


def test_a_quiet_period_carries_forward(built):
    assert list(built.table("core.triangles").query("line == 'Quiet'").paid_loss) == [5, 5, 7]


def test_a_line_in_two_inputs_is_taken_from_one_and_named(built):
    insurer, line = BOOK.insurer_id[0], BOOK.line[0]
    rows = built.table("core.triangles").loc[lambda rows: rows.insurer_id == str(insurer)]
    assert rows.paid_loss.sum() == pytest.approx(BOOK.paid_loss.sum())
    assert list(built.table("core.triangles").query("line == 'Cargo'").paid_loss) == [88]
    assert set(built.table("audit.skipped").query("subject == 'triangle'").reason) == {
        f"{line.upper()} is in both schedule_p and triangles. It is taken from schedule_p alone.",
        "Auto is in both triangles and claims. It is taken from triangles alone.",
    }


def test_every_row_that_is_left_out_is_counted(built):
    rules = built.table("audit.exclusions").query("analysis == 'core' and rows_excluded > 0")
    assert rules.set_index(["input", "rule"]).rows_excluded.to_dict() == {
        ("schedule_p", "prior_row"): 1,
        ("triangles", "link_ratio_row"): 1,
        ("triangles", "total_row"): 1,
        ("triangles", "total_beside_its_lines"): 10,
        ("triangles", "premium_without_losses"): 1,
        ("triangles", "given_by_schedule_p"): len(BOOK),
    }


def test_a_yearly_triangle_has_the_bias_that_schedule_p_has(built):
    betas = built.table("reserves.reserve_bias").query("scope == 'insurer'")
    twin, filed = betas[betas.scope_id == "Twin"], betas[betas.scope_id != "Twin"]
    assert twin.beta.notna().any()
    np.testing.assert_allclose(twin.beta, filed.beta, rtol=1e-9)
    assert any("hold no IBNR" in " ".join(found.warnings) for found in built.findings)
    reasons = built.table("audit.skipped").query("subject == 'bias'").reason
    assert "Auto is not tested for bias, which needs both paid and incurred losses." in set(reasons)


def test_a_pivoted_frame_alone_is_enough_for_the_reserve_analysis(tmp_path):
    frame = pd.DataFrame(wide()[1:], columns=wide()[0]).set_index("Accident Year")
    frame = pd.concat({"paid": frame}, axis=1)
    result = lossmart.build(
        inputs={"triangles": frame},
        output=tmp_path / "a.duckdb",
        only="reserves",
        settings={"tail": "none"},
    )
    assert cells(result.table("core.triangles"), "paid_loss") == expected()
    skipped = result.table("audit.skipped")
    assert "bias" in set(skipped.subject)
    assert "input" not in set(skipped.scope)
    assert any("is not tested for bias, which needs" in found.text for found in result.findings)
    estimates = result.table("reserves.reserve_estimates").set_index("method")
    last, second, first = 22 / 21, 4450 / 3800, 5950 / 3350
    ultimate = 2200 + last * (2350 + second * (2150 + first * 1300))
    assert estimates.unpaid["paid_chain_ladder"] == pytest.approx(ultimate - 8000)


def test_core_triangles_can_be_read_again(built, tmp_path):
    rows = built.table("core.triangles")
    rows.to_parquet(tmp_path / "triangles.parquet")
    found = pd.DataFrame(Triangles(tmp_path, {}).used)
    for column in ("insurer_id", "line", "age_months", "paid_loss", "incurred_loss"):
        pd.testing.assert_series_equal(found[column], rows[column], check_dtype=False)


def test_a_triangle_that_is_not_yearly_is_not_tested_for_bias():
    row = {"insurer_id": "A", "line": "Auto", "origin_date": date(2023, 1, 1), "origin_months": 12}
    row |= {"age_months": 6, "paid_loss": 1, "incurred_loss": 2, "earned_premium": 3}
    models = models_of({}, triangles=pd.DataFrame([row]))
    assert list(models["bias_books"].lack) == ["origin years at ages of whole years"]
    assert models["yearly_cells"].empty


def test_check_finds_increments_in_both_inputs(tmp_path, capsys):
    steps = BOOK.assign(paid_loss=1000 / (1 + BOOK.report_year - BOOK.accident_year))
    files = {
        "triangles.csv": as_csv([["Paid"], *wide(increments(PAID))]),
        "schedule_p.csv": steps.to_csv(index=False),
    }
    assert not run_check(write(tmp_path, files), {}, None)
    errors = capsys.readouterr().err
    assert "schedule_p.csv, line" in errors
    assert "triangles.csv, line 3: paid_loss looks incremental" in errors
