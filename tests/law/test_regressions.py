"""Every specification against pyfixest, from the inputs on."""

import numpy as np
import pandas as pd
import pytest
import statsmodels
import statsmodels.formula.api as smf
from scipy import stats

from lossmart.law import fit_law_regression
from lossmart.numerics.fixed_effects import fit_fixed_effects
from tests.support.law import as_financials, law_models, simulated_panel
from tests.support.regression import in_pyfixest

CONTROLS = "log_assets + log_age + hhi_state + hhi_line"
TIMING = "law_0 + law_1 + law_2_plus"
EFFECTS = "domicile_state + year"
FORMULAS = {
    "pooled": f"law + {CONTROLS}",
    "baseline": f"law + {CONTROLS} | {EFFECTS}",
    "by_form": f"(law + {CONTROLS}) * is_mutual | {EFFECTS}",
    "timing": f"{TIMING} + {CONTROLS} | {EFFECTS}",
    "timing_by_form": f"({TIMING} + {CONTROLS}) * is_mutual | {EFFECTS}",
    "cash_channel": f"{TIMING} + {CONTROLS} + cash_ratio | {EFFECTS}",
    "long_tail": f"({TIMING} + {CONTROLS} + long_tail_share) * is_mutual | {EFFECTS}",
    "pre_trends": f"law_minus_2 + law_minus_1 + {TIMING} + {CONTROLS} | {EFFECTS}",
    "pre_trends_early": f"law_minus_2 + law_minus_1 + {TIMING} + {CONTROLS} | {EFFECTS}",
    "company_effects": f"law + {CONTROLS} | company_code + {EFFECTS}",
}


@pytest.fixture(scope="module")
def models():
    """An unbalanced panel with gaps, missing values, singletons and companies that move."""
    rng = np.random.default_rng(1)
    panel = simulated_panel(rng, companies=300).sample(frac=0.9, random_state=1)
    moves = (panel.company_code % 15 == 0) & (panel.year > 1999)
    panel.loc[moves, "domicile_state"] = "TX"
    panel = panel[(panel.company_code % 40 != 7) | (panel.year == 2000)]
    sheets, rows = as_financials(panel), len(panel)
    sheets = sheets.assign(
        year_founded=1900 + panel.company_code % 80,
        invested_assets=1,
        cash_and_short_term=(rng.random(rows) + 0.1 * panel.law + panel.y).mask(
            rng.random(rows) < 0.1
        ),
    )
    keys = sheets[["company_code", "year"]]
    lines = pd.concat(keys.assign(line=n, net_premiums_written=rng.random(rows)) for n in "134")
    page = pd.concat(
        keys.assign(state=state, line="4", direct_premiums_written=rng.random(rows))
        for state in ("WI", "MN")
    )
    return law_models(sheets, lines, page, law_bootstrap_draws=99)


@pytest.fixture(scope="module")
def panel(models):
    values = models["law_outcomes"].query("outcome == 'outcome_y'")
    return models["law_panel"].merge(values).astype({"is_mutual": float, "adoption_year": float})


@pytest.mark.parametrize("specification", FORMULAS)
def test_it_equals_pyfixest(models, panel, specification):
    found = models["law_effects"].query(
        "outcome == 'outcome_y' and specification == @specification"
    )
    found = found.set_index(found.term.str.replace("_x_mutual", ":is_mutual"))
    rows = panel.query("adoption_year < 1996") if specification == "pre_trends_early" else panel
    expected = in_pyfixest(f"value ~ {FORMULAS[specification]}", rows, "domicile_state")
    names = expected.coef().index
    totals = found.index[found.term.str.endswith("_total")]
    growths = found.index[found.term.str.contains("_less_")]
    assert set(found.index) - set(totals) - set(growths) == set(names) - {"Intercept"}
    assert set(found.observations) == {expected._N}
    assert found.r_squared.iloc[0] == pytest.approx(expected._r2)
    for kind in ("clustered", "robust"):
        table = expected.tidy().drop("Intercept", errors="ignore")
        ours = found.loc[table.index]
        np.testing.assert_allclose(ours.estimate, table["Estimate"], rtol=1e-8)
        np.testing.assert_allclose(ours[f"std_error_{kind}"], table["Std. Error"], rtol=1e-6)
        np.testing.assert_allclose(ours[f"p_value_{kind}"], table["Pr(>|t|)"], atol=1e-6)
        for total in totals:
            term = total.removesuffix("_mutual_total")
            both = names.isin([term, f"{term}:is_mutual"])
            assert found.estimate[total] == pytest.approx(expected.coef()[both].sum(), rel=1e-8)
            error = np.sqrt(expected._vcov[np.ix_(both, both)].sum())
            assert found[f"std_error_{kind}"][total] == pytest.approx(error, rel=1e-6)
        for growth in growths:
            late, early = growth.split("_less_")
            signs = 1.0 * (names == f"{late}:is_mutual") - (names == early)
            assert found.estimate[growth] == pytest.approx(signs @ expected.coef(), rel=1e-7)
            error = np.sqrt(signs @ expected._vcov @ signs)
            assert found[f"std_error_{kind}"][growth] == pytest.approx(error, rel=1e-6)
        expected.vcov("hetero")


def test_the_change_with_cash_equals_a_stacked_regression(models, panel):
    rows = panel.dropna(subset="cash_ratio").astype({"year": str})
    stacked = pd.concat([rows.assign(long=0, cash_ratio=0), rows.assign(long=1)], ignore_index=True)
    formula = f"value ~ ({TIMING} + {CONTROLS} + {EFFECTS}) * long + cash_ratio"
    groups = {"groups": pd.factorize(stacked.domicile_state)[0], "use_correction": False}
    expected = smf.ols(formula, stacked).fit(cov_type="cluster", cov_kwds=groups)
    found = models["law_cash_channel"].query("outcome == 'outcome_y'").set_index("term")
    terms = TIMING.split(" + ")
    changes = [f"{term}:long" for term in terms]
    np.testing.assert_allclose(found.change[terms], expected.params[changes], rtol=1e-7)
    # The two fits' small-sample factors differ by one parameter in 5,000 rows.
    states = rows.domicile_state.nunique()
    factor = states / (states - 1) * (len(rows) - 1) / (len(rows) - 31)
    errors = expected.bse[changes] * np.sqrt(factor)
    np.testing.assert_allclose(found.std_error_clustered[terms], errors, rtol=2e-3)
    joint = expected.f_test(", ".join(changes)).fvalue / factor
    assert stats.f.isf(found.p_value_clustered["all"], 3, states - 1) == pytest.approx(
        joint, rel=5e-3
    )


@pytest.mark.parametrize(
    ("cluster", "error", "digits"), [("firm", 0.050596, 6), ("time", 0.0334, 4)]
)
def test_petersens_published_errors(cluster, error, digits):
    path = f"{statsmodels.__path__[0]}/stats/tests/test_data.txt"
    rows = pd.read_csv(path, sep=r"\s+", names=["firm", "time", "x", "y"])
    assert round(fit_fixed_effects(rows, "y", ["x"], [], cluster).std_errors[0], digits) == error


def test_the_notebook_function_equals_the_table(models, panel):
    found = fit_law_regression(panel.sample(frac=1, random_state=0), "value", "by_form", draws=99)
    table = models["law_effects"].query("outcome == 'outcome_y' and specification == 'by_form'")
    table = table.set_index("term").loc[found.effects.index, found.effects.columns]
    pd.testing.assert_frame_equal(found.effects, table.astype(float), rtol=1e-7)
