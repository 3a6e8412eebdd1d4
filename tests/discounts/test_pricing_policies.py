"""The demo's rating plan, as the stored macro and `lossmart score` apply it."""

import os
import shutil
import sys
from pathlib import Path

import duckdb
import numpy as np
import pytest

from lossmart import LossmartError
from lossmart.demo import riders
from lossmart.warehouse.scoring.pipeline import score
from lossmart.warehouse.storage import store_sql
from tests.support.commands import LOSSMART, Built, succeeds
from tests.support.inar import discount_models

SPORT = "{rating_age: 'under 30', rating_motorcycle: 'Sport'}"
TERMS = """policy_id,effective_date,expiration_date,rating_age,rating_motorcycle,course,course_year
new,2020-01-01,2021-01-01,under 30,sport,,
half,2021-04-02,2021-10-01,under 30,sport,,
trike,2020-01-01,2021-01-01,under 30,trike,,
trained,2020-01-01,2021-01-01,under 30,sport,basic,2019
synthetic-000007,2020-01-01,2021-01-01,under 30,sport,,
"""


def quote(demo, arguments):
    return demo.frame(f"from discounts.price_policy({arguments})").iloc[0]


def relativity(demo, level):
    query = "select relativity from discounts.rating_relativities where level = ?"
    return demo.rows(query, level)[0][0]


def test_the_demo_recovers_its_planted_severities(demo):
    plan = demo.frame("from discounts.rating_plan").iloc[0]
    assert plan.base_severity_ci_low < riders.PLANTED_SEVERITY < plan.base_severity_ci_high
    assert plan.severity_trend == pytest.approx(riders.PLANTED_SEVERITY_TREND, abs=0.01)
    levels = dict(demo.rows("select level, severity_relativity from discounts.rating_relativities"))
    for level, truth in riders.PLANTED_SEVERITY_RATINGS.items():
        assert levels[level] == pytest.approx(truth, rel=0.06)


@pytest.mark.parametrize("path", ["", str(Path(sys.prefix, "old-duckdb"))], ids=["new", "old"])
def test_a_new_policy_pays_the_base_rate_times_its_relativities(tmp_path, demo, path):
    script = (
        "import duckdb, sys\nsession = duckdb.connect(sys.argv[1], read_only=True)\n"
        f'query = "select pure_premium from discounts.price_policy({SPORT})"\n'
        "print(session.sql(query).fetchall()[0][0])"
    )
    renamed = shutil.copy(demo.database, tmp_path / "renamed.db")
    printed = succeeds(sys.executable, "-c", script, renamed, env=os.environ | {"PYTHONPATH": path})
    ((base,),) = demo.rows("select base_rate from discounts.rating_plan")
    expected = base * relativity(demo, "under 30") * relativity(demo, "sport")
    assert float(printed) == pytest.approx(expected)


def test_a_renewal_gets_its_stored_premium(demo):
    rows = demo.frame("""
        with histories as (
            select policy_id, any_value(ratings_id) as ratings_id from core.policy_years
            group by policy_id having count(course) = 0 order by policy_id limit 12
        ),
        rated as (
            select policy_id, json_group_object(rating, value) as given
            from histories join core.policy_ratings using (ratings_id) group by policy_id
        )
        select stored.pure_premium, quoted.pure_premium as quoted
        from rated join discounts.policy_premiums as stored using (policy_id),
            discounts.price_policy(given, renews := rated.policy_id) as quoted
    """)
    assert len(rows) == 12
    np.testing.assert_allclose(rows.quoted, rows.pure_premium)


def test_a_declared_history_gets_the_credibility_formula_and_the_tables_modifier(demo):
    plan, manual = demo.frame("from discounts.rating_plan").iloc[0], quote(demo, SPORT)

    def modifier(frequency):
        constant, chance = plan.frequency_credibility_constant, plan.carry_over
        risk = (constant + 2) / (constant + 3 * frequency)
        return ((1 - chance) * risk + chance / frequency) * risk**plan.severity_elasticity

    rated = quote(demo, f"{SPORT}, prior_years := 3, prior_claims := 2, last_claims := 1")
    assert rated.pure_premium / manual.pure_premium == pytest.approx(
        modifier(manual.expected_claims)
    )
    table = demo.frame("""
        from discounts.experience_modifiers where (years, claims, last_year_claims) = (3, 2, 1)
    """)
    assert len(table) == 7
    np.testing.assert_allclose(table.modifier, modifier(table.manual_frequency))


def test_an_unseen_level_gets_the_base_level_and_a_flag(demo):
    base = quote(demo, "{rating_age: '30 to 54', rating_motorcycle: 'touring'}")
    unseen = quote(demo, "{rating_motorcycle: 'trike', rating_colour: 'red'}")
    assert unseen.pure_premium == base.pure_premium
    assert unseen.unseen_ratings == "rating_age, rating_colour, rating_motorcycle"
    assert not isinstance(base.unseen_ratings, str)


def test_a_number_beyond_those_seen_is_priced_as_the_nearest():
    panel = riders.simulate_riders(np.random.default_rng(0), 400)
    models = discount_models(panel.assign(rating_power=panel.policy_id % 50))
    models.ref("policy_premiums")
    models.session.execute("use lossmart")
    store_sql(models.session, models.runner.project.models["price_policy"])
    ratings = "rating_age: 'under 30', rating_motorcycle: 'sport', rating_power"
    query = "select pure_premium, unseen_ratings from discounts.price_policy({{{}: {}}})"
    low, top, beyond = (
        models.session.sql(query.format(ratings, n)).fetchall()[0] for n in (0, 49, 99)
    )
    assert low[0] != top[0]
    assert (top[1], beyond) == (None, (top[0], "rating_power"))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("renews := 'nobody'", 'no policy "nobody"'),
        ("renews := 'synthetic-000007', prior_years := 2", "not both"),
        ("prior_claims := 1", "need prior_years"),
        ("prior_years := 1, prior_claims := 1", "must equal"),
        ("term_years := 0", "above 0"),
    ],
)
def test_a_mistake_is_named(demo, arguments, message):
    with pytest.raises(duckdb.Error, match=message):
        demo.rows(f"select count(*) from discounts.price_policy({SPORT}, {arguments})")


def test_score_prices_terms_as_the_macro_does(tmp_path, demo):
    copy = Built(Path(shutil.copy(demo.database, tmp_path / "lossmart.duckdb")))
    (folder := tmp_path / "in").mkdir()
    (folder / "policies.csv").write_text(TERMS)
    with pytest.raises(LossmartError, match="synthetic"):
        score(copy.database, folder, {})
    with duckdb.connect(copy.database) as session:
        session.execute("update audit.inputs set origin = 'public'")
    printed = succeeds(LOSSMART, "score", "--input", folder, cwd=tmp_path)
    assert "Priced 5 policy terms" in printed
    assert "never saw: 1" in printed
    prices = copy.frame("from discounts.scored_policies").set_index("policy_id")
    expected = {
        "new": SPORT,
        "half": f"{SPORT}, term_years := 182 / 365, policy_year := 2021",
        "trike": SPORT.replace("Sport", "touring"),
        "trained": SPORT.replace("}", ", course: 'basic,years_since=1'}"),
        "synthetic-000007": f"{SPORT}, renews := 'synthetic-000007'",
    }
    for policy, arguments in expected.items():
        price = quote(demo, arguments).indicated_premium
        assert prices.indicated_premium[policy] == pytest.approx(price, rel=1e-4)
    assert prices.indicated_premium.nunique() == 5
    assert prices.unseen_ratings.dropna().to_dict() == {"trike": "rating_motorcycle"}

    (folder / "policies.csv").write_text("".join(TERMS.splitlines(keepends=True)[:2]))
    assert score(copy.database, folder, {}).terms == 1


def test_score_refuses_policies_without_a_plan(tmp_path, fleet):
    copy = Path(shutil.copy(fleet.database, tmp_path / "fleet.duckdb"))
    (tmp_path / "policies.csv").write_text(TERMS)
    with pytest.raises(LossmartError, match="holds no rating plan"):
        score(copy, tmp_path, {})


def test_course_discounts_average_to_break_even_and_follow_the_course(demo):
    ((break_even,),) = demo.rows("select break_even_discount from discounts.overall_discount")
    rows = demo.frame("from discounts.rider_discounts")
    assert rows.course_discount.mean() == pytest.approx(break_even, rel=1e-6)
    by_class = rows.groupby(["course", "years_since_course"]).course_discount
    assert (by_class.nunique() == 1).all()
    assert by_class.first().max() < 0.15
    planted = [riders.PLANTED_COURSE_EFFECTS[course][year] for course, year in by_class.groups]
    assert np.corrcoef(by_class.first(), planted)[0, 1] > 0.7


def test_a_tight_limit_narrows_course_discounts_and_keeps_their_mean():
    panel = riders.simulate_riders(np.random.default_rng(0), 4000, potency=2)
    classes = discount_models(panel, max_overall_discount=0.095)["course_discounts"]
    mean = np.average(classes.discount, weights=classes.rider_years)
    assert mean == pytest.approx(classes.overall_discount[0])
    assert classes.discount.nlargest(2).tolist() < [0.095, 0.095]
    assert classes.discount.max() == pytest.approx(0.095)
