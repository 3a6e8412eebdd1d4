"""The demo's planted effects, and its descriptive tables against pandas and scipy."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from lossmart.demo.law import PLANTED_LAW_EFFECTS
from tests.support.law import as_financials, law_models, simulated_panel
from tests.support.models import Models


@pytest.mark.parametrize("outcome", PLANTED_LAW_EFFECTS)
def test_the_planted_effects_lie_within_their_intervals(demo, outcome):
    stock, added = PLANTED_LAW_EFFECTS[outcome]
    effects = demo.frame(
        "from law.law_effects where outcome = ? and specification = 'by_form'", outcome
    )
    planted = pd.Series({"law": stock, "law_x_mutual": added, "law_mutual_total": stock + added})
    found = effects.set_index("term").loc[planted.index]
    assert planted.between(found.ci_low, found.ci_high).all()
    averages = demo.frame(
        "from law.law_average_effects where outcome = ? and average = 'simple'", outcome
    )
    found = averages.set_index("sample").loc[["stock", "mutual"]]
    assert (
        (found.ci_low < [stock, stock + added]) & (found.ci_high > [stock, stock + added])
    ).all()


def test_the_demo_studies_the_seed_in_every_way(demo):
    assert demo.rows("select count(*), count(citation), min(source) from law.law_adoptions") == [
        (23, 22, "universal_demand_laws")
    ]
    assert demo.rows("select count(distinct (outcome, specification)) from law.law_effects") == [
        (50,)
    ]


def test_the_summary_equals_pandas(demo):
    found = demo.frame("from law.law_summary").set_index("variable")
    described = (
        demo.frame("from law.law_panel")[found.index].astype(float).describe([0.25, 0.5, 0.75, 0.9])
    )
    assert len(found) == 17
    np.testing.assert_allclose(found, described.T, atol=1e-12)


def test_the_t_tests_equal_scipys(demo):
    panel, tests = demo.frame("from law.law_panel"), demo.frame("from law.law_balance")
    assert (tests.period != "all").sum() == panel.year.nunique()
    for test in tests.itertuples():
        rows = panel if test.period == "all" else panel[panel.year == int(test.period)]
        is_second = rows.is_mutual if test.comparison == "stock_mutual" else rows.law == 1
        groups = [
            rows[test.variable][which].dropna().astype(float) for which in (~is_second, is_second)
        ]
        side = "two-sided" if test.period == "all" else "less"
        expected = [
            stats.ttest_ind(*groups, equal_var=pooled, alternative=side) for pooled in (False, True)
        ]
        found = [(test.t_statistic, test.p_value), (test.t_statistic_pooled, test.p_value_pooled)]
        np.testing.assert_allclose(found, expected, rtol=1e-7)


TIMES = ("law_0", "law_1", "law_2_plus")
TERMS = [
    *("baseline.law", "by_form.law", "by_form.law_mutual_total"),
    *(f"timing.{time}" for time in TIMES),
    *(f"timing_by_form.{t}{end}" for t in TIMES for end in ("", "_x_mutual", "_mutual_total")),
]
RISES, FALLS, UNTESTED, WEAK = (1, 0.05, 2), (-1, 0.001, 2), (1, None, 9), (1, 0.5, 5)


@pytest.mark.parametrize(
    ("hypothesis", "terms", "verdict"),
    [
        (1, {"baseline.law": RISES, "timing.law_1": RISES, "timing.law_0": UNTESTED}, "supported"),
        (1, {"baseline.law": RISES}, "not supported"),
        (1, {"baseline.law": WEAK, "timing.law_1": RISES}, "not testable"),
        (1, {"baseline.law": FALLS, "timing.law_1": RISES}, "not supported"),
        (1, {"baseline.law": RISES, "timing.law_0": UNTESTED}, "not testable"),
        (
            2,
            {"timing_by_form.law_0": RISES, "timing_by_form.law_1_mutual_total": RISES},
            "supported",
        ),
        (2, {"timing_by_form.law_0": RISES}, "not supported"),
        (
            2,
            {"timing_by_form.law_0": RISES, "timing_by_form.law_1_mutual_total": RISES}
            | {"by_form.law_mutual_total": FALLS},
            "not supported",
        ),
    ],
)
def test_verdicts(hypothesis, terms, verdict):
    rows = [("y", *term.split("."), *terms.get(term, (1, 0.051, 6))) for term in TERMS]
    columns = [
        "outcome",
        "specification",
        "term",
        "estimate",
        "bootstrap_p_value",
        "treated_states",
    ]
    found = Models(law_effects=pd.DataFrame(rows, columns=columns))["law_hypotheses"]
    assert found.verdict[hypothesis - 1] == verdict


@pytest.mark.parametrize(
    ("of_mutuals", "delay", "verdict"), [(0.3, 0, "not supported"), (0.1, 2, "supported")]
)
def test_the_third_hypothesis_is_about_later_and_not_about_more(of_mutuals, delay, verdict):
    """Table 1.7's own inequality would give the opposite verdict in both."""
    panel = simulated_panel(np.random.default_rng(0), 400)
    effects = np.where(
        panel.is_mutual, of_mutuals * (panel.year >= panel.cohort + delay), 0.1 * panel.law
    )
    models = law_models(as_financials(panel.assign(y=panel.y + effects)), law_bootstrap_draws=199)
    assert models["law_hypotheses"].query("outcome == 'outcome_y'").verdict.iloc[2] == verdict
