"""The panel's rules and measures, on rows that can be worked by hand."""

import numpy as np
import pandas as pd
import pytest

from tests.support.law import law_models

SHEET = {
    "company_code": "A",
    "year": 2000,
    "domicile_state": "WY",
    "organization_form": "stock",
    "admitted_assets": 4e6,
    "surplus": 1e6,
}


def sheets(*changes):
    return pd.DataFrame([SHEET | change for change in changes])


def premiums(amounts):
    rows = pd.DataFrame(amounts.items(), columns=["line", "net_premiums_written"])
    return rows.assign(company_code="A", year=2000)


def page(*rows):
    frame = pd.DataFrame(rows, columns=["state", "line", "direct_premiums_written"])
    return frame.assign(company_code="A", year=2000)


def funnel(models, sample):
    rules = models["law_exclusions"].query("sample == @sample and rows_excluded > 0")
    return dict(zip(rules.rule, rules.rows_excluded, strict=True))


def test_every_measure():
    sheet = {"total_assets": 5e6, "invested_assets": 100, "common_stock": 10, "preferred_stock": 3}
    sheet |= {"real_estate": 2, "mortgage_loans": 5, "cash_and_short_term": 7, "year_founded": 1980}
    lines = premiums({"1": 10, "4": 20, "19.2": 30, "19.4": 40, "16": -50, "35": 50})
    states = page(
        *(("WI", "4", 20), ("WI", "25", 10), ("WI", "35", 30), ("MN", "35", 10)),
        *(("IL", "4", -5), ("PR", "4", 70), ("GT", "4", 85)),
    )
    models = law_models(
        sheets(sheet | {"group_code": "7", "organization_form": "mutual"}), lines, states
    )
    expected = {
        "leverage_risk": 0.75,
        "leverage_risk_total": 0.8,
        "asset_risk": 0.15,
        "asset_risk_with_mortgages": 0.2,
        "underwriting_risk": 0.5,
        "long_tail_share": 0.9,
        "log_assets": np.log(5e6),
        "log_age": np.log(20),
        "hhi_state": 0.75**2 + 0.25**2,
        "hhi_line": 0.1**2 + 0.2**2 + 0.7**2,
        "cash_ratio": 0.07,
        "is_mutual": True,
        "is_affiliated": True,
    }
    assert models["law_panel"].astype({"is_mutual": object}).iloc[0][
        list(expected)
    ].to_dict() == pytest.approx(expected)


def test_wyomings_law_of_1997():
    panel = law_models(sheets(*({"year": year} for year in range(1994, 2001))))["law_panel"]
    terms = ["law", "law_minus_2", "law_minus_1", "law_0", "law_1", "law_2_plus"]
    assert [panel.year[panel[term] == 1].tolist() for term in terms] == [
        *([1997, 1998, 1999, 2000], [1995], [1996], [1997], [1998], [1999, 2000])
    ]


def test_a_missing_amount_is_never_zero_and_an_age_is_at_least_one():
    given = sheets({"year_founded": 2003, "invested_assets": 9, "common_stock": 1}, {"year": 2001})
    panel = law_models(given)["law_panel"]
    np.testing.assert_equal(panel.log_age.to_numpy(), [0, np.nan])
    assert panel[["asset_risk", "leverage_risk_total", "hhi_line"]].isna().all(axis=None)
    np.testing.assert_allclose(panel.log_assets, np.log(4e6))


def test_each_rule_counts_its_rows():
    faults = [{}, {"domicile_state": None}, {}, {}, {"surplus": 0}, {"surplus": None}]
    faults += [{"admitted_assets": 1e6}, {"surplus": 5e6}, {"surplus": 4e6}, {}, {}]
    given = sheets(*(fault | {"year": year} for year, fault in enumerate(faults, 1990)))
    lines = given[["company_code", "year"]].assign(line="4", net_premiums_written=1)
    lines.loc[2, "net_premiums_written"] = -1
    models = law_models(given, lines.drop(3), first_panel_year=1991, last_panel_year=1999)
    assert funnel(models, "law.law_panel") == {
        "outside_the_years": 2,
        "domicile_missing": 1,
        "net_premiums_missing": 1,
        "net_premiums_not_positive": 1,
        "surplus_or_assets_missing": 1,
        "surplus_not_positive": 1,
        "assets_too_small": 1,
        "leverage_outside_0_to_1": 1,
    }
    assert models["law_panel"].year.tolist() == [1998, 1999]
    assert models["law_skips"].query("scope == 'year'").scope_id.tolist() == ["1993"]


@pytest.mark.parametrize(
    ("amounts", "kept", "risky", "long_tail", "hhi"),
    [
        ({"17": 3, "17.1": 1, "17.2": 2, "4": 1}, ["17.1", "17.2", "4"], 0.75, 1, 0.625),
        ({"17": 3, "17.1": 0, "12": 1}, ["12", "17", "17.1"], 0.75, 0.75, 0.625),
        ({"19": 2, "19.2": 1, "19.4": 1, "35": 2}, ["19.2", "19.4"], 0.5, 1, 1),
        ({"21": 4, "19.2": 3, "19.4": 1}, ["19.2", "19.4", "21"], 0.25, 0.5, 0.5),
        ({"21": 1, "4": 1}, ["21", "4"], np.nan, 0.5, 0.5),
        ({"17": 9, "17.3": 1, "4": 1, "35": 10}, ["17", "17.3", "4"], 0.9, 1, 0.82),
        ({"35": 100, "4": -1}, ["35", "4"], np.nan, np.nan, np.nan),
        ({"32": 1, "4": 1}, ["32", "4"], 0.5, 1, 0.5),
        ({"21": 0, "31": 1}, ["21", "31"], 1, 1, 1),
        ({"personal_auto": 2, "19.2": 1, "21.1": 1}, ["19.2", "21.1"], 0, 0.5, 0.5),
        ({"personal_lines": 1, "commercial_lines": 1, "4": 1, "24": 1}, ["24", "4"], 0.5, 0.5, 0.5),
        ({"personal_lines": 1, "24": 1}, ["24", "personal_lines"], np.nan, np.nan, np.nan),
        ({"35": 5}, ["35"], np.nan, np.nan, np.nan),
    ],
)
def test_a_sum_of_lines_counts_once_and_a_mixed_one_is_unknown(
    amounts, kept, risky, long_tail, hhi
):
    models = law_models(sheets({}), premiums(amounts))
    assert models["net_premiums"].statement_line.tolist() == kept
    found = models["law_panel"][["underwriting_risk", "long_tail_share", "hhi_line"]]
    np.testing.assert_allclose(found, [[risky, long_tail, hhi]])


def test_a_total_under_an_older_number_is_no_line():
    lines = pd.concat(
        premiums({"4": n, "1": 1, "32": n + 1}).assign(company_code=str(n)) for n in (1, 2, 3)
    )
    assert set(law_models(sheets({}), lines)["net_premiums"].statement_line) == {"1", "4"}


def test_a_blank_outcome_and_absent_groups_are_noted():
    models = law_models(sheets({"outcome_x": np.nan}))
    assert {"outcome_x", "is_affiliated"} <= set(models["law_skips"].scope_id)
    assert models["law_panel"].is_affiliated.isna().all()


def test_a_move_changes_the_law_and_leaves_the_cohorts_only_if_it_changes_the_cohort():
    homes = {
        "stays": ("WY", "WY"),
        "within a cohort": ("WY", "TX"),
        "among controls": ("NY", "SD"),
        "into the law": ("NY", "TX"),
        "already treated": ("GA", "GA"),
    }
    models = law_models(
        sheets(
            *(
                {"company_code": company, "year": year, "domicile_state": state}
                for company, states in homes.items()
                for year, state in zip((1996, 1997), states, strict=True)
            )
        )
    )
    found = models["law_panel"].query("year == 1997").set_index("company_code").loc[list(homes)]
    assert found.law.tolist() == [1, 1, 0, 1, 1]
    assert found.is_in_group_time.tolist() == [True, True, True, False, False]
    assert funnel(models, "law.law_group_time") == {
        "treated_when_first_seen": 2,
        "move_changes_cohort": 2,
    }


def test_winsorizing_clips_outcomes_and_controls_at_numpys_quantiles():
    rng = np.random.default_rng(0)
    given = sheets(*({"year": year} for year in range(1900, 1977)))
    given = given.assign(
        admitted_assets=2e6 + rng.lognormal(15, 1, 77), outcome_y=rng.normal(size=77)
    )
    models = law_models(given, winsorized_share=0.05)
    for found, raw in (
        (models["law_panel"].log_assets, np.log(given.admitted_assets)),
        (models["law_outcomes"].query("outcome == 'outcome_y'").value, given.outcome_y),
    ):
        np.testing.assert_allclose(found, np.clip(raw, *np.quantile(raw, [0.05, 0.95])))


def test_other_forms_count_as_stock_with_a_note_unless_listed():
    given = sheets({"organization_form": "reciprocal"}, {"organization_form": None, "year": 2001})
    plain, listed = law_models(given), law_models(given, mutual_forms=["mutual", "Reciprocal"])
    assert plain.ref("law_panel").select("is_mutual").fetchall() == [(False,), (None,)]
    assert listed.ref("law_panel").select("is_mutual").fetchall() == [(True,), (None,)]
    assert "reciprocal" in set(plain["law_skips"].scope_id) - set(listed["law_skips"].scope_id)
