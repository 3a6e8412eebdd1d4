"""Group-time effects against published values and plain loops, and their errors against truth."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from lossmart import LossmartError
from lossmart.law import estimate_group_time
from tests.support.commands import build
from tests.support.files import write
from tests.support.law import STATES, simulated_panel

PUBLISHED = {
    2004: [-0.0105, -0.0704, -0.1373, -0.1008],
    2006: [0.0065, -0.0028, -0.0046, -0.0412],
    2007: [0.0305, -0.0027, -0.0311, -0.0261],
}
PUBLISHED_BY_EVENT_TIME = [0.0305, -0.0006, -0.0245, -0.0199, -0.0510, -0.1373, -0.1008]

COUNTY_CONFIG = """
inputs:
  financials:
    columns:
      company_code: countyreal
      outcome_employment: lemp
      organization_form: {value: stock}
      admitted_assets: {value: 2000000}
      surplus: {value: 1000000}
  law_adoptions:
    columns: {state: domicile_state, adoption_year: first.treat}
"""


def test_the_county_data_gives_the_published_values_through_a_build(real_data, tmp_path):
    counties = pd.read_csv(real_data / "county_employment/mpdta.csv")
    # Any one name for each state will do.
    counties["domicile_state"] = STATES[pd.factorize(counties.countyreal // 1000)[0]]
    text = counties.to_csv(index=False)
    files = {"financials.csv": text, "law_adoptions.csv": text, "lossmart.yml": COUNTY_CONFIG}
    built = build(tmp_path, "--input", write(tmp_path / "in", files), "--only", "law")

    def estimates(table, order):
        where = "outcome = 'outcome_employment' and sample = 'all'"
        return built.frame(f"from law.{table} where {where} order by {order}").estimate

    cells = estimates("law_group_time", "cohort, year")
    assert cells.round(4).tolist() == [value for row in PUBLISHED.values() for value in row]
    assert estimates("law_event_study", "event_time").round(4).tolist() == PUBLISHED_BY_EVENT_TIME
    _, by_event_time, simple = estimates("law_average_effects", "average")
    assert (round(by_event_time, 4), round(simple, 5)) == (-0.0772, -0.03995)
    assert built.rows("select count(*), min(source) from law.law_adoptions") == [
        (13, "law_adoptions")
    ]
    assert f"outcome_employment did not clearly change ({simple:.4f}," in built.printed
    skipped = built.frame("from audit.skipped where subject = 'law_panel'").scope_id
    assert {"net_premiums", "hhi_state", "log_age", "asset_risk"} <= set(skipped)


def test_a_law_from_the_middle_of_a_year_counts_from_the_next():
    panel = simulated_panel(np.random.default_rng(0), 60)
    whole, broken = (
        estimate_group_time(panel.assign(cohort=panel.cohort - part), "y", draws=19).group_time
        for part in (0, 0.5)
    )
    pd.testing.assert_frame_equal(broken, whole)


def test_a_few_volatile_states_widen_the_band():
    panel = simulated_panel(np.random.default_rng(0), 200, state_shock=0)
    numbers = pd.factorize(panel.domicile_state)[0]
    shocks = np.random.default_rng(1).normal(0, 0.1, (len(STATES), 23))[numbers, panel.year - 1988]

    def tail_left_out(volatilities):
        rows = panel.assign(y=panel.y + volatilities * shocks)
        last = estimate_group_time(rows, "y", draws=1999).event_study.loc[-2]
        return stats.t.sf(
            (last.band_high - last.estimate) / last.std_error, last.degrees_of_freedom
        )

    assert tail_left_out(np.where(numbers % 8, 1, 5)) < tail_left_out(1) / 3


def looped_cells(panel, control_states):
    wide = panel.pivot(index="company_code", columns="year", values="y")
    cohorts = panel.groupby("company_code").cohort.first()
    for cohort in sorted(cohorts.dropna().unique()):
        for year in wide.columns[1:]:
            base = max(y for y in wide.columns if y < min(cohort, year))
            changes = (wide[year] - wide[base]).dropna()
            is_control = cohorts.isna()
            if control_states == "not_yet_treated":
                is_control |= (cohorts > year) & (cohorts != cohort)
            treated, controls = changes[cohorts == cohort], changes[is_control]
            if len(treated) and len(controls):
                yield cohort, year, treated.mean() - controls.mean(), len(treated), len(controls)


@pytest.mark.parametrize("control_states", ["never_treated", "not_yet_treated"])
def test_an_unbalanced_panel_with_a_missing_year_equals_plain_loops(control_states):
    panel = simulated_panel(np.random.default_rng(0), 200).sample(frac=0.8, random_state=0)
    panel = panel[panel.year != 1996]
    found = estimate_group_time(panel, "y", control_states=control_states)
    columns = ["cohort", "year", "estimate", "treated_companies", "control_companies"]
    cells = pd.DataFrame(looped_cells(panel, control_states), columns=columns)
    np.testing.assert_allclose(found.group_time.reset_index()[columns], cells, atol=1e-12)

    def mean(rows):
        return np.average(rows.estimate, weights=rows.treated_companies)

    events = cells.groupby(cells.year - cells.cohort).apply(mean)
    after = cells[cells.year >= cells.cohort]
    np.testing.assert_allclose(found.event_study.estimate, events, atol=1e-12)
    np.testing.assert_allclose(found.cohort_effects.estimate, after.groupby("cohort").apply(mean))
    by_cohort = np.average(
        found.cohort_effects.estimate, weights=found.cohort_effects.treated_companies
    )
    expected = [mean(after), by_cohort, events.loc[0:].mean()]
    np.testing.assert_allclose(found.average_effects.estimate, expected)


@pytest.mark.parametrize("noise_under_the_law", [2, 8])
def test_errors_match_the_exact_ones_of_known_shocks(noise_under_the_law):
    """Each state follows a random walk, and each company has noise of its own."""
    rng, adoptions = np.random.default_rng(0), {0: 2003, 1: 2005, 2: 2005}
    panel = simulated_panel(rng, 400, range(60), adoptions, range(2000, 2008))
    # Enough companies to show their own spread.
    panel.loc[panel.company_code >= 310, "domicile_state"] = panel.company_code % 3
    panel["cohort"] = panel.domicile_state.map(adoptions)
    state, year = panel.domicile_state.to_numpy(), panel.year.to_numpy() - 2000
    noise = np.where(panel.year >= panel.cohort, noise_under_the_law, 2)
    covariance = (state == state[:, None]) * np.minimum(year, year[:, None]) + np.diag(noise**2)
    fits = []
    for _ in range(40):
        y = rng.normal(size=(60, 8)).cumsum(axis=1)[state, year] + rng.normal(0, noise)
        fits.append(estimate_group_time(panel.assign(y=y), "y", draws=19))

    def row_weights(cell):
        rows = panel[panel.year.isin([cell.base_year, cell.year])]
        rows = rows[rows.duplicated("company_code", keep=False)]
        sides = (
            rows.cohort == cell.cohort
        ) / cell.treated_companies - rows.cohort.isna() / cell.control_companies
        return (sides * np.where(rows.year == cell.year, 1, -1)).reindex(panel.index, fill_value=0)

    cells = fits[0].group_time.reset_index()
    weights = np.array([row_weights(cell) for cell in cells.itertuples()])
    times = cells.year - cells.cohort
    averages = [
        np.average(weights, axis=0, weights=cells.treated_companies * is_in)
        for is_in in (*(times == time for time in sorted(set(times))), times >= 0)
    ]
    weights = np.vstack([weights, averages])
    found = [
        [
            *fit.group_time.std_error,
            *fit.event_study.std_error,
            fit.average_effects.std_error["simple"],
        ]
        for fit in fits
    ]
    exact = np.sqrt((weights @ covariance * weights).sum(axis=1))
    np.testing.assert_allclose(np.sqrt(np.square(found).mean(axis=0)), exact, rtol=0.07)


def test_a_growing_effect_is_found_and_an_earlier_trend_is_caught():
    panel = simulated_panel(np.random.default_rng(2), 600)
    since = (panel.year - panel.cohort).fillna(0)
    found = estimate_group_time(panel.assign(y=panel.y + 0.02 * (since + 1) * panel.law), "y")
    events = found.event_study
    truth = 0.02 * np.maximum(events.index + 1, 0)
    assert ((events.band_low < truth) & (truth < events.band_high)).all()
    assert ((events.band_low < events.ci_low) & (events.ci_high < events.band_high)).all()
    assert found.average_effects.p_value.max() < 1e-6 < 0.05 < found.pre_trend_p_value
    trending = estimate_group_time(panel.assign(y=panel.y + 0.02 * since), "y")
    assert trending.pre_trend_p_value < 1e-3


@pytest.mark.parametrize("unit", [1e-8, -1, 1e12])
def test_units_order_and_fixed_levels_change_nothing(unit):
    panel = simulated_panel(np.random.default_rng(4), 120)
    changed = panel.assign(y=unit * (panel.y + np.sin(panel.year) + panel.company_code)).iloc[::-1]
    before, after = (estimate_group_time(rows, "y") for rows in (panel, changed))
    np.testing.assert_allclose(
        after.event_study.std_error / abs(unit), before.event_study.std_error, rtol=1e-6
    )
    np.testing.assert_allclose(
        after.average_effects.p_value, before.average_effects.p_value, rtol=1e-5
    )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda rows: rows.drop(columns="cohort"), "lacks the columns cohort"),
        (lambda rows: pd.concat([rows, rows.loc[[5]]]), "Row 5 of the panel repeats a company"),
        (lambda rows: rows.assign(y=rows.y.mask(rows.index == 3, np.inf)), "Row 3 .* its y"),
        (lambda rows: rows.assign(year=rows.year.mask(rows.index == 4)), "Row 4 .* lacks its year"),
        (
            lambda rows: rows.assign(cohort=rows.cohort.mask(rows.index == 0, 1999)),
            "0 has two cohorts",
        ),
        (lambda rows: rows.assign(cohort=0), "No company is seen both before and after"),
        (lambda rows: rows.head(0), "no row"),
    ],
)
def test_a_faulty_frame_is_refused_with_its_place(change, message):
    with pytest.raises(LossmartError, match=message):
        estimate_group_time(change(simulated_panel(np.random.default_rng(0), 60)), "y")
