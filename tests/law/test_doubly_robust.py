"""Doubly robust effects against published values, a peer package and the textbook's formula."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from differences import ATTgt

from lossmart import LossmartError
from lossmart.law import estimate_group_time
from tests.support.law import STATES, simulated_panel

# From R's did, with xformla = ~lpop.
PUBLISHED = {
    2004: [-0.0145, -0.0764, -0.1404, -0.1069],
    2006: [-0.0005, -0.0062, 0.0010, -0.0413],
    2007: [0.0267, -0.0046, -0.0284, -0.0288],
}
PUBLISHED_BY_EVENT_TIME = [0.0267, -0.0036, -0.0232, -0.0211, -0.0530, -0.1404, -0.1069]

ADOPTIONS = dict(zip(STATES[:9], [2002, 2004, 2005] * 3, strict=True))


def market(seed=0, companies=300, **more):
    rng = np.random.default_rng(seed)
    panel = simulated_panel(rng, companies, STATES[:20], ADOPTIONS, range(2000, 2007), **more)
    return panel.assign(age=rng.normal(size=len(panel)) + 0.5 * panel.cohort.notna())


def estimated(panel, covariates, outcome="y", **more):
    return estimate_group_time(panel, outcome, covariates=covariates, draws=19, **more)


@pytest.fixture
def counties(real_data):
    rows = pd.read_csv(real_data / "county_employment/mpdta.csv")
    return rows.assign(
        company_code=rows.countyreal,
        domicile_state=rows.countyreal // 1000,
        cohort=rows["first.treat"].replace(0, np.nan),
    ).drop(columns="first.treat")


def test_the_county_data_gives_the_published_values(counties):
    found = estimated(counties, ["lpop"], "lemp")
    cells = [value for row in PUBLISHED.values() for value in row]
    assert found.group_time.estimate.round(4).tolist() == cells
    assert found.event_study.estimate.round(4).tolist() == PUBLISHED_BY_EVENT_TIME
    assert round(found.average_effects.estimate["event_time"], 4) == -0.0804


@pytest.mark.filterwarnings("ignore:The inplace keyword")
@pytest.mark.parametrize("control_states", ["never_treated", "not_yet_treated"])
def test_the_county_data_gives_the_peers_values(counties, control_states):
    peer = ATTgt(counties.set_index(["company_code", "year"]), cohort_column="cohort")
    expected = peer.fit(
        "lemp ~ lpop", est_method="dr", control_group=control_states, progress_bar=False
    ).to_pandas()
    found = estimated(counties, ["lpop"], "lemp", control_states=control_states)
    np.testing.assert_allclose(found.group_time.estimate, expected.iloc[:, 0], rtol=0, atol=1e-8)


def test_an_unbalanced_panel_with_gaps_in_a_covariate_equals_the_formula():
    panel = market().sample(frac=0.9, random_state=0)
    panel["age"] = panel.age.mask(panel.index % 11 == 0)
    found = estimated(panel, ["log_assets", "age"])
    by_year = {year: rows.set_index("company_code") for year, rows in panel.groupby("year")}
    assert len(found.group_time) == 18
    for (cohort, year), cell in found.group_time.iterrows():
        rows = by_year[cell.base_year].assign(change=by_year[year].y - by_year[cell.base_year].y)
        rows = rows[rows.cohort.isna() | (rows.cohort == cohort)].dropna(subset=["change", "age"])
        design, treated = sm.add_constant(rows[["log_assets", "age"]]), rows.cohort == cohort
        odds = np.exp(sm.Logit(treated, design).fit(disp=False).fittedvalues)
        errors = rows.change - sm.OLS(rows.change[~treated], design[~treated]).fit().predict(design)
        expected = errors[treated].mean() - np.average(errors[~treated], weights=odds[~treated])
        assert cell.estimate == pytest.approx(expected, abs=1e-9)
        assert (cell.treated_companies, cell.control_companies) == (sum(treated), sum(~treated))
    assert f"start no comparison: {panel.age.isna().sum()}." in " ".join(found.notes)


def test_a_trend_that_follows_a_covariate_changes_neither_estimates_nor_errors():
    calm, trending = (market(trend_by_size=slope) for slope in (1e-12, 0.05))
    before, after = (estimated(rows, ["log_assets"]).event_study for rows in (calm, trending))
    pd.testing.assert_frame_equal(after, before, rtol=1e-6)
    before, after = (estimated(rows, []).average_effects.estimate for rows in (calm, trending))
    assert (after - before).min() > 0.05


def test_units_and_covariates_that_add_nothing_change_nothing():
    panel = market()
    changed = panel.assign(age=1e9 + 1e7 * panel.age, twice=2 * panel.age, constant=0.3)
    pd.testing.assert_frame_equal(
        estimated(changed, ["constant", "age", "twice"]).group_time,
        estimated(panel, "age").group_time,
        rtol=1e-6,
    )
    plain, constant = (estimated(changed, names).group_time for names in ([], ["constant"]))
    pd.testing.assert_frame_equal(constant, plain, rtol=1e-6)


@pytest.mark.parametrize("apart", [1, 0.5], ids=["all of it", "some of it"])
def test_a_cohort_unlike_any_control_gets_a_note_and_no_number(apart):
    panel = market()
    panel["marked"] = (panel.cohort == 2004) & (panel.company_code % 10 < 10 * apart)
    found = estimated(panel, ["marked"])
    assert list(found.cohort_effects.index) == [2002, 2005]
    assert "for want of controls like them in the covariates: 6." in " ".join(found.notes)


@pytest.mark.parametrize(
    ("covariate", "message"),
    [("adopts", "No cohort has enough controls like it"), ("size", "lacks the columns size")],
)
def test_covariates_that_allow_no_comparison_are_refused(covariate, message):
    panel = market()
    with pytest.raises(LossmartError, match=message):
        estimated(panel.assign(adopts=panel.cohort.notna()), [covariate])
