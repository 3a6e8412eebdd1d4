"""Effectiveness against plain pandas, the planted truth, and useless courses."""

import numpy as np
import pandas as pd
import pytest

from lossmart.demo.riders import PLANTED_COURSE_EFFECTS, PLANTED_PARAMETERS, simulate_riders
from tests.support.inar import discount_models, panel_of

CELL = ["rating_age", "rating_motorcycle", "rating_zone", "year"]


def with_courses(panel):
    taken = panel.groupby("policy_id")[["course", "course_year"]].transform("last")
    return panel.assign(course=taken.course, since=(panel.year - taken.course_year).astype(float))


def by_pandas(panel, course, amount, first, last):
    """As the definition has it: rates, with the untrained weighted to the trained riders' cells."""
    untrained = panel[panel.course.isna()].groupby(CELL)[[amount, "exposure"]].sum()
    rates = (untrained[amount] / untrained.exposure).rename("rate").reset_index()
    trained = panel[panel.course == course].merge(rates)
    after, before = trained[trained.since.between(first, last)], trained[trained.since < 0]

    def relative(rows):
        return (
            rows[amount].sum() / rows.exposure.sum() / np.average(rows.rate, weights=rows.exposure)
        )

    if course == "basic":
        return 1 - relative(after)
    after, before = (
        after[after.policy_id.isin(before.policy_id)],
        before[before.policy_id.isin(after.policy_id)],
    )
    return 1 - relative(after) / relative(before)


@pytest.fixture(scope="module")
def riders():
    panel = simulate_riders(np.random.default_rng(0), 1200)
    panel["rating_zone"] = panel.policy_id % 6
    return with_courses(panel), discount_models(panel)


@pytest.mark.parametrize("course", ["basic", "advanced"])
@pytest.mark.parametrize(
    ("measure", "amount"), [("frequency", "claim_count"), ("loss", "incurred_loss")]
)
def test_it_equals_pandas(riders, course, measure, amount):
    (panel, models), where = riders, "course == @course and measure == @measure"
    (found,) = (
        models["course_effectiveness"].query(f"{where} and method != 'rider_mean'").itertuples()
    )
    assert found.estimate == pytest.approx(by_pandas(panel, course, amount, 0, 2))
    assert found.ci_low < found.estimate < found.ci_high
    assert 0.7 < found.matched_share < 1
    duration = models["course_duration"].query(where)
    assert duration.years_since_course[duration.p_value_lower_after.notna()].tolist() == [
        1,
        2,
        3,
        4,
        5,
    ]
    for row in duration.itertuples():
        year = row.years_since_course
        assert row.estimate == pytest.approx(
            by_pandas(panel, course, amount, year, 99 if year == 6 else year)
        )
        assert row.effectiveness == max(row.estimate, 0)
        if 1 <= year <= 5:
            assert row.estimate_through == pytest.approx(by_pandas(panel, course, amount, 0, year))
            assert row.estimate_after == pytest.approx(
                by_pandas(panel, course, amount, year + 1, 99)
            )


def test_the_interval_equals_a_plain_bootstrap(riders):
    panel, models = riders
    rng, policies = np.random.default_rng(0), panel.policy_id.unique()
    draws = []
    for _ in range(200):
        weights = panel.policy_id.map(pd.Series(rng.choice(policies, len(policies))).value_counts())
        rows = panel.assign(
            claim_count=panel.claim_count * weights, exposure=panel.exposure * weights
        )
        draws.append(by_pandas(rows[weights.notna()], "basic", "claim_count", 0, 2))
    (found,) = (
        models["course_effectiveness"]
        .query("course == 'basic' and measure == 'frequency'")
        .itertuples()
    )
    # A deviation from 200 draws has a relative error of 5%.
    assert found.ci_high - found.ci_low == pytest.approx(2 * 1.96 * np.std(draws), rel=0.15)


def test_the_papers_mean_over_riders():
    panel = panel_of(
        [2, 2, 1, 0],
        [1, 0, 3, 3],
        [0, 0, 1, 0],
        [4, 0, 0, 0, 0, 9],
        course="advanced",
        course_year=2002,
    )
    models = discount_models(panel)
    (found,) = models["course_effectiveness"].itertuples()
    assert (found.method, found.riders) == ("rider_mean", 3)
    assert found.effectiveness == pytest.approx((0.75 + 0 + 1) / 3)
    assert np.isnan(found.ci_low)
    assert {"advanced, frequency, pooled", "loss"} <= set(models["discount_skips"].scope_id)


def test_a_rider_counts_under_the_later_course_and_half_a_record_under_none():
    courses = [("basic", 2000), ("advanced", 2001), ("advanced", 2000), ("basic", 2000)]
    courses += [
        ("basic", None),
        (None, None),
        (None, 2001),
        (None, None),
        ("basic", None),
        (None, 1999),
    ]
    panel = panel_of(*[[0, 1]] * 5)
    panel[["course", "course_year"]] = pd.DataFrame(courses)
    models = discount_models(panel)
    assert models.ref("riders").order("policy").select("course, course_year").fetchall() == [
        *(
            ("advanced", 2001),
            ("advanced", 2000),
            ("unknown", None),
            ("unknown", None),
            ("basic", 1999),
        )
    ]
    assert "unknown" in set(models["discount_skips"].scope_id)


def test_a_numeric_rating_is_matched_by_its_band():
    ages = np.arange(20, 80) + 0.5
    panel = panel_of(*[[1 + (age > 50)] for age in ages], rating_age=ages)
    is_trained = np.where(ages > 50, panel.index % 3 > 0, panel.index % 6 == 0)
    panel = panel.assign(
        course=np.where(is_trained, "basic", None), course_year=np.where(is_trained, 2000, np.nan)
    )
    (found,) = discount_models(panel, matching_bands=2, max_exact_levels=59)[
        "course_effectiveness"
    ].itertuples()
    assert (found.estimate, found.matched_share) == (pytest.approx(0), 1)


def test_ages_are_matched_exactly():
    ages = np.tile(np.arange(16, 76), 4)
    panel = panel_of(*(80 // ages[:, None]), rating_age=ages)
    is_trained = (ages < 18) & (panel.index > 60)
    panel = panel.assign(
        course=np.where(is_trained, "basic", None), course_year=np.where(is_trained, 2000, np.nan)
    )
    models = discount_models(panel)
    assert models["course_effectiveness"].estimate.tolist() == [pytest.approx(0)]
    assert (
        "taken as a number"
        in models["discount_skips"].query("scope_id == 'rating_age'").reason.item()
    )


def test_a_claim_without_an_amount_takes_its_groups_mean():
    panel = panel_of([1], [2], [0], [1], [2], [0], incurred_loss=[10, None, None, 10, 20, 0])
    panel.loc[:2, ["course", "course_year"]] = "basic", 2000
    assert discount_models(panel)["course_effectiveness"].estimate.tolist() == [0, 0]


def planted_effectiveness(course):
    """Claims that are carried over from before the course dilute its first years."""
    p, falls = PLANTED_PARAMETERS["carry_over"], []
    fall = PLANTED_COURSE_EFFECTS[course][0] * (course == "basic")
    for effect in PLANTED_COURSE_EFFECTS[course][:3]:
        falls.append(fall := p * fall + (1 - p) * effect)
    return np.average(falls, weights=0.88 ** np.arange(3))


@pytest.mark.parametrize("course", ["basic", "advanced"])
def test_the_demo_finds_the_planted_effect_and_that_it_fades(demo, course):
    found = demo.frame(
        "from discounts.course_effectiveness where course = ? and method <> 'rider_mean'", course
    )
    assert len(found) == 2
    assert (
        (found.ci_low < planted_effectiveness(course))
        & (planted_effectiveness(course) < found.ci_high)
    ).all()
    ((p_value,),) = demo.rows(
        "select p_value_lower_after from discounts.course_duration "
        "where course = ? and measure = 'frequency' and years_since_course = 2",
        course,
    )
    assert p_value < 0.05


@pytest.mark.simulation
def test_a_useless_course_is_found_useless_95_times_in_100():
    found = []
    for seed in range(1500):
        panel = simulate_riders(np.random.default_rng(seed), 2000, potency=0)
        models = discount_models(
            panel, course_bootstrap_draws=399, seed=seed, max_years_since_course=3
        )
        effects = models["course_effectiveness"].set_index(["method", "measure"])
        tests = (
            models["course_duration"]
            .query("years_since_course == 2")
            .set_index(["course", "measure"])
        )
        found.append(
            {
                **((effects.ci_low <= 0) & (effects.ci_high >= 0)),
                **(tests.p_value_lower_after > 0.05),
                "the paper's mean": effects.estimate["rider_mean", "frequency"],
            }
        )
    rates = pd.DataFrame(found).mean()
    print(rates.to_string())
    assert (
        rates.drop(["the paper's mean", *(key for key in rates.index if "rider_mean" in key)])
        .between(0.92, 0.97)
        .all()
    )
