"""Policy terms, from their files to `core.policy_years`."""

from collections import Counter
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

import lossmart
from lossmart import LossmartError
from lossmart.catalog.inputs import INPUTS
from lossmart.discounts import fit_inar
from tests.support.files import Read
from tests.support.loss_runs import FolderModels

TERMS = "policy_id,effective_date,expiration_date"
CLAIMS = "claim_id,policy_id,accident_date,valuation_date,incurred_loss\n"


def book(folder, terms, claims=None, **settings):
    files = {"policies.csv": terms} | ({"claims.csv": CLAIMS + claims} if claims else {})
    return FolderModels(folder, files, **settings)


def years(models, columns):
    rows = models.rows("policy_years", f"policy_id, year, {columns}")
    return {(policy, year): rest[0] if len(rest) == 1 else rest for policy, year, *rest in rows}


@pytest.mark.parametrize("expiration", ["2021-07-01", "2021-06-30"])
def test_a_term_earns_by_day_and_has_no_claims_without_a_loss_run(tmp_path, expiration):
    models = book(tmp_path, f"{TERMS}\n1,2020-07-01,{expiration}\n")
    expected = {("1", 2020): 184 / 365, ("1", 2021): 181 / 365}
    assert years(models, "exposure") == pytest.approx(expected, rel=1e-12)
    assert set(years(models, "claim_count").values()) == {None}
    assert models["riders"].empty
    assert "claims are unknown" in models["policy_skips"].reason.item()


def test_every_claim_is_counted_or_listed(tmp_path):
    models = book(
        tmp_path,
        f"{TERMS},cancellation_date,written_premium\n"
        "1,2020-07-01,2021-07-01,,365\n1,2021-07-01,2022-07-01,,730\n"
        "2,2020-07-01,2021-07-01,,365\n2,2020-07-01,2021-07-01,,365\n"
        "3,2020-01-01,2021-01-01,2020-02-01,366\n4,2020-01-01,2021-01-01,2020-01-01,366\n"
        "5,2020-01-01,2021-01-01,12/31/9999,366\n",
        "a,1,2021-07-01,2021-12-31,10\nb,2,2021-07-01,2021-12-31,20\n"
        "c,3,2020-02-01,2021-12-31,30\nd,9,2020-02-01,2021-12-31,40\n"
        "e,,2020-02-01,2021-12-31,50\nf,4,2020-02-01,2021-12-31,60\n",
    )
    assert years(models, "claim_count, incurred_loss, earned_premium") == {
        ("1", 2020): [0, 0, 184],
        ("1", 2021): [1, 10, 181 + 2 * 184],
        ("2", 2020): [0, 0, 184],
        ("2", 2021): [0, 0, 181],
        ("3", 2020): [0, 0, 31],
        ("5", 2020): [0, 0, 366],
    }
    assert years(models, "exposure")["1", 2021] == years(models, "exposure")["5", 2020] == 1
    assert models.rows("unmatched_claims", "claim_id, reason") == [
        ("b", "outside_term"),
        ("c", "after_cancellation"),
        ("d", "unknown_policy"),
        ("e", "no_policy_id"),
        ("f", "after_cancellation"),
    ]
    assert "5, with losses of 200.00" in models["policy_skips"].reason.item()
    assert models.cells("incurred_loss, earned_premium") == {
        (2020, 24): (180, 765),
        (2021, 12): (30, 730),
    }
    models.run_test("every_claim_is_counted_or_listed")


def test_a_year_takes_the_ratings_of_most_of_its_days_and_a_course_its_first_term(tmp_path):
    models = book(
        tmp_path,
        f"{TERMS},rating_zone,course\n1,2020-01-01,2021-01-01,north,\n"
        "1,2020-10-01,2021-01-01,south,\n1,2021-01-01,2022-01-01,south,BRC\n",
    )
    zones = dict(models.rows("policy_ratings", "ratings_id, value"))
    assert [zones[number] for number in years(models, "ratings_id").values()] == ["north", "south"]
    assert years(models, "course, course_year")["1", 2021] == ["basic", 2021]
    assert years(models, "exposure")["1", 2020] == pytest.approx(274 / 366 + 92 / 365)
    assert "terms that overlap: 1" in " ".join(models["policy_skips"].reason)


def test_earnings_equal_a_count_of_days(tmp_path):
    rng, lines, days = np.random.default_rng(0), [], {}
    for policy in range(40):
        line = ["Auto", "Home"][policy % 2]
        for offset in sorted(rng.choice(900, 3, replace=False)):
            start, length = date(2019, 6, 1) + timedelta(int(offset)), int(rng.integers(1, 500))
            lasted = int(rng.integers(1, 2 * length + 1))
            cancelled = start + timedelta(lasted) if lasted < length else ""
            rate = int(rng.integers(1, 9))
            lines.append(
                f"{policy},{start},{start + timedelta(length)},{cancelled},{rate * length},{line}"
            )
            for day in range(length):
                days[str(policy), line, start + timedelta(day)] = rate * (day < lasted)
    by_year, by_quarter = Counter(), Counter()
    for (policy, line, day), rate in days.items():
        if rate and day <= date(2021, 8, 31):
            by_year[policy, day.year] += rate
            by_quarter[line, date(day.year, (day.month - 1) // 3 * 3 + 1, 1)] += rate
    models = FolderModels(
        tmp_path,
        {
            "policies.csv": "\n".join([f"{TERMS},cancellation_date,premium,LOB", *lines]),
            "claims.csv": f"line,{CLAIMS}AUTO,a,0,2019-07-01,2021-08-31,1\n",
        },
        origin_grain="quarter",
    )
    assert years(models, "earned_premium") == pytest.approx(by_year)
    origins = pd.date_range("2019-07-01", "2021-07-01", freq="QS").date
    assert dict(models.rows("claim_triangles", "origin_date, earned_premium")) == pytest.approx(
        {origin: by_quarter["Auto", origin] for origin in origins}
    )


def test_two_versions_of_a_term_stop_the_build(tmp_path):
    terms = f"{TERMS},premium\n1,2020-01-01,2021-01-01,5\n1,2020-01-01,2021-01-01,6\n"
    with pytest.raises(LossmartError, match="line 3 both report policy_id 1, effective_date"):
        book(tmp_path, terms).ref("policy_years")


def test_the_input_policy_years_stands_over_policies(tmp_path):
    files = {
        "policies.csv": f"{TERMS}\n1,2020-07-01,2021-07-01\n",
        "policy_years.csv": "policy_id,year,claim_count\n1,2020,3\n",
    }
    models = FolderModels(tmp_path, files)
    assert years(models, "claim_count, exposure") == {("1", 2020): [3, 1]}
    assert "stands over policies" in models["policy_skips"].reason.item()


def test_claims_on_rows_without_exposure_are_reported(tmp_path):
    text = "policy_id,year,claim_count,exposure\n1,2020,2,0\n2,2020,0,0\n3,2020,1,0\n4,2020,5,1\n"
    (layout,) = Read(tmp_path, {"policy_years.csv": text}, declared=INPUTS["policy_years"]).layouts
    assert layout.notes[0].startswith("3 rows with no exposure will be left out, with 3 claims.")


def test_a_build_from_terms_and_claims_fits_what_their_policy_years_would(tmp_path):
    rng = np.random.default_rng(1)
    panel = pd.DataFrame([(p, y) for p in range(300) for y in range(2018, 2022)])
    panel.columns = ["policy_id", "year"]
    panel["claim_count"] = rng.poisson(rng.gamma(2, 0.2, 300).repeat(4))
    starts = panel.year.astype(str) + "-01-01"
    ends = (panel.year + 1).astype(str) + "-01-01"
    terms = panel[["policy_id"]].assign(effective_date=starts, expiration_date=ends, premium=100)
    claims = terms.loc[terms.index.repeat(panel.claim_count), ["policy_id", "effective_date"]]
    claims = claims.rename(columns={"effective_date": "accident_date"})
    claims = claims.assign(claim_id=range(len(claims)), as_of_date="2021-12-31", paid=50)
    stray = claims[:1].assign(claim_id=-1, policy_id=-1)
    inputs = {"policies": terms, "claims": pd.concat([claims, stray])}
    built = lossmart.build(inputs=inputs, output=tmp_path / "book.duckdb")
    found = built.table("core.policy_years").astype({"policy_id": int})
    found = found.sort_values(["policy_id", "year"])
    assert found[list(panel)].to_numpy().tolist() == panel.to_numpy().tolist()
    assert set(found.exposure) == {1}
    expected = fit_inar(panel)
    fitted = built.table("discounts.inar_fit").log_likelihood.max()
    assert fitted == pytest.approx(expected.log_likelihood)
    assert list(built.table("core.triangles").earned_premium) == [30_000] * 4
    assert "Claims that no policy covers: 1 (see core.unmatched_claims)" in built.notices
