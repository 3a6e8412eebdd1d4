"""The panel beside pandas, and its regressions beside pyfixest."""

import numpy as np
import pandas as pd
import pytest
from statsmodels.stats.outliers_influence import variance_inflation_factor

from lossmart.demo.statements import PLANTED_EFFECTS
from tests.support.market import BOOK, assert_same, market_models, random_page
from tests.support.regression import in_pyfixest

SETS = {
    "spread": ["spread"],
    "geodiv": ["geodiv"],
    "spread_geodiv": ["spread", "geodiv"],
    "ratio": ["diversification_ratio"],
    "full": ["spread", "geodiv", "diversification_ratio"],
}
REGRESSIONS = [
    *((outcome, name, 100) for outcome in ("roa", "sdroa", "raroa") for name in SETS),
    *(("roa", "full", percent) for percent in (90, 80, 70, 60, 50)),
]


@pytest.fixture(scope="module")
def panel(demo):
    return demo.frame("from diversification.performance_panel")


@pytest.fixture(scope="module")
def regressions(demo):
    rows = demo.frame("from diversification.performance_regressions")
    groups = rows.set_index("term").groupby(["outcome", "specification", "largest_percent"])
    assert set(groups.groups) == set(REGRESSIONS)
    return groups


@pytest.mark.parametrize(("outcome", "name", "percent"), REGRESSIONS)
def test_regressions_equal_pyfixest(panel, regressions, outcome, name, percent):
    terms = [*SETS[name], "log_assets", "surplus_to_assets"]
    terms += ["portfolio_risk"] * (outcome != "raroa")
    sample = panel.nlargest(len(panel) * percent // 100, "admitted_assets")
    fit = in_pyfixest(f"{outcome} ~ {' + '.join(terms)} | insurer_id + year", sample, "insurer_id")
    found = regressions.get_group((outcome, name, percent))
    assert set(found.index) == set(terms)
    found = found.loc[terms]
    np.testing.assert_allclose(found.estimate, fit.coef(), rtol=1e-8)
    np.testing.assert_allclose(found.std_error, fit.se(), rtol=1e-6)
    np.testing.assert_allclose(found.p_value, fit.pvalue(), atol=1e-8)
    np.testing.assert_allclose(found[["ci_low", "ci_high"]], fit.confint(), atol=1e-8)
    assert found.observations.iloc[0] == len(fit.resid())


def test_variance_inflation_equals_statsmodels(panel, regressions):
    found = regressions.get_group(("roa", "full", 100))
    compared = panel[panel.groupby("insurer_id").year.transform("size") > 1]
    columns = compared[found.index].assign(constant=1.0).to_numpy()
    expected = [variance_inflation_factor(columns, position) for position in range(len(found))]
    np.testing.assert_allclose(found.variance_inflation, expected)


def test_the_planted_effects_are_found(regressions):
    found = regressions.get_group(("roa", "full", 100))
    planted = pd.Series(PLANTED_EFFECTS).reindex(found.index, fill_value=0)
    assert ((found.estimate - planted).abs() < 3 * found.std_error).all()
    assert found.p_value["log_assets"] < 1e-6


def test_the_summary(demo, panel):
    found = demo.frame("from diversification.performance_summary")
    expected = panel[found.variable].agg(["count", "mean", "median", "std"]).T
    np.testing.assert_allclose(found[["observations", "mean", "median", "std_dev"]], expected)


def balance_sheets(page):
    sheets = page[["company_code", "group_code", "year"]].drop_duplicates()
    assets, capital, returns = np.random.default_rng(0).random((3, len(sheets)))
    return sheets.assign(admitted_assets=1e8 * assets, surplus=1e7 * capital, net_income=returns)


def test_the_panel_sums_members_and_looks_only_back():
    page = random_page(1, 20, range(2000, 2013))
    sheets = balance_sheets(page).query("not (group_code == '2' and year == 2004)")
    models = market_models(page, sheets)
    ids = ("G" + sheets.group_code).mask(sheets.group_code == "0", "C" + sheets.company_code)
    sums = sheets.assign(insurer_id=ids).groupby(BOOK).sum(numeric_only=True)
    roa = sums.net_income / sums.admitted_assets
    sdroa = roa.unstack("insurer_id").rolling(5).std().shift().unstack()
    rated = models["insurer_diversification"].set_index(BOOK).dropna(subset="portfolio_risk")
    expected = pd.DataFrame(
        {
            "roa": roa,
            "sdroa": sdroa,
            "raroa": roa / rated.portfolio_risk,
            "spread": 1 - rated.hhi_line,
            "geodiv": 1 - rated.hhi_state,
            "log_assets": np.log(sums.admitted_assets),
            "surplus_to_assets": sums.surplus / sums.admitted_assets,
        }
    ).dropna(subset="raroa")
    assert list(expected.sdroa["G2"].dropna().index) == [2010, 2011, 2012]
    scaled = ["roa", "sdroa", "raroa"]
    found = models["performance_panel"]
    found[scaled], expected[scaled] = found[scaled] * 1e8, expected[scaled] * 1e8
    assert_same(found, expected.reset_index(), BOOK)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda sheets: sheets.drop(columns="net_income"), "has no net income"),
        (lambda sheets: sheets[sheets.year == 2006], "Fewer than two clusters"),
        (lambda sheets: sheets.assign(surplus=sheets.admitted_assets / 3), "surplus_to_assets is"),
    ],
)
def test_what_cannot_be_estimated_has_a_reason(change, reason):
    page = random_page(1, 20)
    models = market_models(page, change(balance_sheets(page)), loss_distributions=["expon"])
    skipped = models["diversification_skips"].query("subject == 'performance_regressions'")
    assert skipped.reason.str.contains(reason).any()
    assert "surplus_to_assets" not in set(models["performance_regressions"].term)
