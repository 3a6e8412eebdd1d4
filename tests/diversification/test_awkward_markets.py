"""Totals, gaps and changes give a right result or a stated reason."""

import numpy as np
import pandas as pd
import pytest

from tests.support import market
from tests.support.market import BOOK, PAGE, Year, assert_same, market_models, random_page


def skips(models, subject):
    rows = models["diversification_skips"]
    return dict(rows[rows.subject == subject][["scope_id", "reason"]].to_numpy())


def premiums(lines):
    page = [("1", 2000, "WI", line, amount, amount) for line, amount in lines.items()]
    found = market_models(page)["state_lines"]
    return dict(zip(found.line, found.direct_premiums_written, strict=True))


def test_totals_beside_their_parts_change_nothing():
    page = random_page(1, 20, lines=("4", "17.1", "17.2", "19.2", "19.4"))

    def summed(rows, **labels):
        keys = [*PAGE[:4], "group_code"]
        return rows.assign(**labels).groupby(keys, as_index=False)[PAGE[4:]].sum()

    extras = {
        "total_of_companies": summed(page, company_code="Total", group_code="0"),
        "total_of_states": pd.concat([summed(page, state="GT"), summed(page, state="US")]),
        "total_of_lines": summed(page, line="35"),
        "rollup_of_lines": summed(page[page.line.str.startswith("19")], line="19"),
        "territory": summed(page, state="PR"),
        "foreign": summed(page, state="CAN"),
        "line_in_no_group": summed(page, line="31"),
        "parent_beside_its_children": summed(page[page.line.str.startswith("17")], line="17"),
    }
    plain, padded = market_models(page), market_models(pd.concat([page, *extras.values()]))
    assert_same(padded["insurer_diversification"], plain["insurer_diversification"], BOOK)
    counted = padded["statement_exclusions"].query("input == 'state_page'")
    counted = counted.query("rows_excluded > 0")
    assert dict(zip(counted.rule, counted.rows_excluded, strict=True)) == {
        rule: len(rows) for rule, rows in extras.items()
    }
    assert skips(padded, "parent_line") == {}


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ({"17": 5}, {"Other liability": 5}),
        ({"17": 5, "17.1": 2, "17.3": 3}, {"Other liability": 5}),
        ({"17": 5, "17.1": 0, "17.2": None}, {"Other liability": 5}),
        ({"17": 5, "18.1": 3}, {"Other liability": 5, "Products liability": 3}),
        ({"13": 5, "13.1": 2, "13.2": 3, "14": 1, "15": 4}, {"Accident and health": 10}),
        ({"1": 1, "2": 5, "2.1": 2, "2.3": 3}, {"Fire and allied": 6}),
        ({"19.2": 1, "21.1": 2, "19.4": 4, "21": 2}, {"Personal auto": 3, "Commercial auto": 4}),
    ],
)
def test_a_parent_counts_only_without_its_children(lines, expected):
    assert premiums(lines) == expected


def test_a_parent_is_dropped_only_for_its_own_company_year_and_state():
    keys = [("1", 2000, "WI"), ("2", 2000, "WI"), ("1", 2001, "WI"), ("1", 2000, "MN")]
    page = [(*key, "5", 9e5, 0) for key in keys] + [(*keys[0], "5.1", 2e5, 0)]
    models = market_models(page)
    assert sorted(models["state_page"].direct_premiums_written) == [2e5, 9e5, 9e5, 9e5]
    assert "by $700,000" in skips(models, "parent_line")["5"]


def test_fewer_than_six_years_give_loss_ratios_and_a_reason():
    models = market_models(random_page(1, 12, range(2000, 2005)))
    assert models["insurer_diversification"].empty
    assert not models["loss_ratio_summary"].empty
    assert "needs 6 years in a row" in skips(models, "analysis")["state_page"]
    assert models["expansion_candidates"].empty


@pytest.mark.parametrize("stray_rows", [0, 2])
def test_a_missing_year_costs_the_five_after_it(stray_rows):
    page = random_page(1, 20, [*range(2000, 2006), *range(2007, 2013)])
    strays = page.query("year == 2000 and premiums > 1e6").head(stray_rows).assign(year=2006)
    page = pd.concat([page, strays])
    models = market_models(page)
    found = models["insurer_diversification"]
    assert set(found.dropna(subset="diversification_ratio").year) - {2006} == {2005, 2012}
    assert skips(models, "ratio")["2011"].endswith("no usable rows for 2006.")
    expected = pd.DataFrame(Year(market.loss_ratios(page), 2012).measures())
    assert_same(found[found.year == 2012], expected, "insurer_id")


def test_a_line_that_starts_late_has_no_risk_in_its_first_year():
    page = random_page(1, 30).query("line != '24' or year >= 2006")
    models, ratios = market_models(page), market.loss_ratios(page)
    assert "before 2006" in skips(models, "risk")["Surety"]

    found = models["insurer_diversification"].query("year == 2006").set_index("insurer_id")
    year = Year(ratios, 2006)
    shares = {
        name: weights.get("Surety", pd.Series()).sum() for name, weights in year.books.items()
    }
    assert any(0 < share < 0.05 for share in shares.values())
    for insurer, share in shares.items():
        assert found.unrated_share[insurer] == pytest.approx(share)
        if share > 0.05:
            assert np.isnan(found.diversification_ratio[insurer])
            assert "without earlier loss ratios" in found.reason[insurer]
        else:
            rest = year.books[insurer].drop("Surety", errors="ignore")
            expected = year.ratio_and_risk(rest / rest.sum(), year.paper())
            assert found.diversification_ratio[insurer] == pytest.approx(expected[0])
            assert found.portfolio_risk[insurer] == pytest.approx(expected[1])

    later = models["insurer_diversification"].query("year == 2007")
    assert_same(later, pd.DataFrame(Year(ratios, 2007).measures()), "insurer_id")


def test_a_company_counts_in_the_group_of_each_year():
    page = random_page(1, 20)
    mover = page.query("group_code == '0'").company_code.mode()[0]
    is_mover = page.company_code == mover
    page.loc[is_mover & (page.year >= 2003), "group_code"] = "1"
    page.loc[is_mover & (page.year >= 2006), "group_code"] = "2"
    sheets = pd.DataFrame({"company_code": mover, "year": [2002, 2003, 2006]})
    models = market_models(page, sheets)
    assert list(models["financials"].insurer_id) == [f"C{mover}", "G1", "G2"]
    expected = pd.DataFrame(Year(market.loss_ratios(page), 2006).measures())
    assert_same(models["insurer_diversification"].query("year == 2006"), expected, "insurer_id")


def test_a_placeholder_is_no_group():
    groups = ["0", "-", "--", "\u2013", "-1", "Unaffiliated", "No group", "7", "Nodak", "A-1"]
    page = pd.DataFrame({"company_code": list("0123456789"), "group_code": groups})
    found = market_models(page.assign(year=2000, state="WI", line="4"))["state_page"]
    assert list(found.insurer_id) == [f"C{n}" for n in range(7)] + ["G7", "GNodak", "GA-1"]


def test_a_total_of_companies_is_known_by_a_word():
    codes = ["Total Industry", "Subtotal", "P&C Industry", "GRAND_TOTAL", "All", "Totalis", "5"]
    found = market_models([(code, 2000, "WI", "4", 1, 1) for code in codes])["state_page"]
    assert list(found.company_code) == ["5", "Totalis"]


def test_a_group_needs_the_balance_sheet_of_every_member_that_writes():
    page = random_page(1, 20)
    sheets = page[["company_code", "year"]].drop_duplicates()
    lacking = page.query("group_code == '1' and year == 2006").company_code.iloc[0]
    sheets = sheets[(sheets.company_code != lacking) | (sheets.year != 2006)]
    models = market_models(page, sheets.assign(admitted_assets=9.0, surplus=3.0, net_income=1.0))
    assert list(models["performance_panel"].query("insurer_id == 'G1'").year) == [2005, 2007]
    counts = models["diversification_exclusions"].set_index("rule").rows_excluded
    assert counts["financials_of_a_member_missing"] == 1


def test_the_threshold_applies_to_the_groups_sum_and_excludes_its_end():
    rows = [("1", "WI", 6e4), ("2", "WI", 6e4), ("1", "MN", 99_999.9), ("2", "MN", 0.1)]
    page = pd.DataFrame(rows, columns=["company_code", "state", "premiums"])
    found = market_models(page.assign(year=2000, line="4", group_code="7", losses=0))["loss_ratios"]
    assert found[["insurer_id", "state", "weight"]].to_numpy().tolist() == [["G7", "WI", 1]]


def test_a_missing_loss_is_no_zero():
    page = [("1", 2000, "WI", "17.1", 4e5, 2e5), ("1", 2000, "WI", "17.2", 4e5, None)]
    found = market_models([*page, ("1", 2000, "MN", "4", 4e5, None)])["loss_ratios"]
    assert found[["direct_premiums_written", "loss_ratio"]].to_numpy().tolist() == [[8e5, 0.5]]


def test_a_variance_that_is_not_positive_gives_a_reason_and_a_shrunk_ratio():
    # Each pair of states has its own writers, and with them a correlation of -1.
    page = [
        (f"{a}{b}{n}", year, state, "4", 1e6, 6e5 + sign * 1e4 * (year - 2000 + 3 * n))
        for a, b in (("IL", "MN"), ("IL", "WI"), ("MN", "WI"))
        for state, sign in ((a, 1), (b, -1))
        for n in range(-1, 2)
        for year in range(2000, 2005)
    ]
    models = market_models(page + [("all3", 2005, s, "4", 1e6, 0) for s in ("IL", "MN", "WI")])
    found = models["insurer_diversification"].query("year == 2005").iloc[0]
    assert np.isnan(found.diversification_ratio)
    assert "not positive" in skips(models, "ratio")["Call3"]
    assert found.reason in skips(models, "ratio")["Call3"]


def test_equal_loss_ratios_give_a_reason_and_no_outliers():
    page = random_page(1, 20).assign(losses=lambda rows: 0.7 * rows.premiums)
    models = market_models(page)
    assert not models["loss_ratios"].is_outlier.any()
    assert models["state_line_correlations"].empty
    found = models["insurer_diversification"]
    assert found.diversification_ratio.isna().all()
    assert found.reason.str.contains("do not vary").all()
