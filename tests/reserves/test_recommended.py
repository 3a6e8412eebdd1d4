"""The recommended reserve's tables, against planted truths and what must not change them."""

import duckdb
import numpy as np
import pandas as pd
import pytest
from scipy import stats

from lossmart.report.findings import reserves as findings
from lossmart.report.html.sections import reserve_exhibits
from lossmart.report.reader import Reader
from tests.support.books import simulated_book, true_unpaid
from tests.support.triangles import SMALL, reserve_models, square

MONEY = ["paid_loss", "case_reserve", "incurred_loss", "earned_premium"]
END = "2023-12-31"


def alone(name, book, **changes):
    """Under a line of its own, so that it has no peer."""
    return book.assign(insurer_id=name, line=name, **changes)


BASE = simulated_book("base", 1, claims=3000)
YOUNG = BASE[BASE.origin_date >= "2020"]
PLANTED = {
    "base": alone("base", BASE),
    "no_premium": alone("no_premium", BASE, earned_premium=np.nan),
    "paid_only": alone("paid_only", BASE, incurred_loss=np.nan, case_reserve=np.nan),
    "case_only": alone("case_only", BASE, incurred_loss=BASE.paid_loss + BASE.case_reserve),
    "gaps": alone("gaps", BASE[BASE.valuation_date.dt.year != 2019]),
    "quarters": alone("quarters", simulated_book("", 1, 3000, months=3, step=3)),
    "months": alone("months", simulated_book("", 1, 3000, months=1, step=1)),
    "valued_quarterly": alone("valued_quarterly", simulated_book("", 1, 3000, step=3)),
    "fast": alone("fast", simulated_book("", 2, 3000, delay=0.3)),
    "slow": alone("slow", simulated_book("", 3, 3000, delay=2.8)),
    "young": YOUNG.assign(insurer_id="young", line="Private passenger auto"),
}
ODD = [
    alone("thousands", BASE, **{name: BASE[name] / 1000 for name in MONEY}),
    alone(
        "incurred_only", BASE, paid_loss=np.nan, incurred_loss=BASE.paid_loss + BASE.case_reserve
    ),
    alone("short", simulated_book("", 1, 3000, strength=0.5)),
    alone("ample", simulated_book("", 1, 3000, strength=1.8)),
    alone("stale", BASE[(BASE.valuation_date < END) | (BASE.origin_date != "2022-01-01")]),
    alone("tiny", simulated_book("", 4, claims=0.5)),
    alone("young_and_unknown", YOUNG),
    alone("lone", BASE[BASE.valuation_date == END]),
    alone("zeros", BASE, paid_loss=0.0, incurred_loss=0.0, case_reserve=0.0, earned_premium=0.0),
    alone("explodes", square("", [[1, 2, 4, 8], [1, 2, 4], [1, 2], [5e6]], earned_premium=10)),
    alone("negative", square("", [*SMALL[:3], [-1300]])),
]
MARKET = [
    simulated_book(f"insurer {seed // 2}", 100 + seed, claims=60, line=line)
    for seed, line in enumerate(["Commercial auto", "Other liability"] * 20)
]


@pytest.fixture(scope="module")
def models():
    books = [*PLANTED.values(), *ODD, *MARKET]
    return reserve_models(*books, tail="auto", valuation_date=END, backtest_valuations=1)


@pytest.fixture(scope="module")
def found(models):
    return models["recommended_reserves"].set_index("insurer_id")


@pytest.mark.parametrize("name", PLANTED)
def test_a_large_book_of_any_shape_finds_its_true_reserve(found, name):
    truth, estimate = true_unpaid(PLANTED[name]), found.loc[name]
    assert estimate.unpaid == pytest.approx(truth, rel=0.12)
    assert estimate.unpaid_p5 < truth < estimate.unpaid_p95 < 1.6 * truth
    assert estimate.is_reliable


def test_ranges_hold_small_books_outcomes_without_being_idle(models):
    outcomes = models["reserve_backtest"].query("method == 'recommended'")
    outcomes = outcomes[outcomes.insurer_id.str.startswith("insurer") & outcomes.is_complete]
    assert len(outcomes) == 2 * len(MARKET)
    assert outcomes.percentile.between(5, 95).mean() >= 0.86
    assert outcomes.percentile.std() > 15
    assert outcomes.expected.sum() == pytest.approx(outcomes.actual.sum(), rel=0.06)


def test_the_unit_of_money_changes_nothing(found):
    amounts = ["unpaid", "unpaid_p5", "unpaid_p95", "std_error"]
    in_dollars = 1000 * found.loc["thousands", amounts].astype(float)
    np.testing.assert_allclose(in_dollars, found.loc["base", amounts].astype(float), rtol=1e-9)


def test_later_cells_change_nothing(found):
    known = PLANTED["base"].query("valuation_date <= @END")
    (estimate,) = reserve_models(known, tail="auto")["recommended_reserves"].itertuples()
    assert estimate.unpaid == pytest.approx(found.unpaid["base"], rel=1e-12)


def test_incurred_losses_alone_give_an_ultimate(found):
    estimate = found.loc["incurred_only"]
    truth = BASE.groupby("origin_date").paid_loss.last().sum()
    assert np.isnan(estimate.unpaid)
    assert estimate.ultimate == pytest.approx(truth, rel=0.02)
    assert estimate.ultimate_p5 < truth < estimate.ultimate_p95


def test_the_columns_say_what_incurred_means(found):
    assert found.basis["base"] == "paid+case+booked+premium"
    assert found.basis["case_only"] == "paid+case+premium"
    assert found.basis["incurred_only"] == "case+premium"
    assert found.basis["no_premium"] == "paid+case+booked"


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("stale", "no amount at the valuation"),
        ("tiny", "standard error is too large"),
        ("lone", "too little history"),
        ("young_and_unknown", "borrowed from a guessed line"),
        ("explodes", "out of proportion"),
        ("negative", "negative"),
    ],
)
def test_a_doubtful_estimate_is_given_with_its_reason(found, name, words):
    assert np.isfinite(found.unpaid[name])
    assert not found.is_reliable[name]
    assert words in found.reason[name]


def test_nothing_written_owes_nothing(found):
    assert found.loc["zeros", ["unpaid", "unpaid_p95", "std_error"]].tolist() == [0, 0, 0]


def test_a_book_unlike_the_tested_ones_says_so(found):
    assert found.caveats["insurer 0"].isna().all()
    assert "not one of the six" in found.caveats["base"]
    assert "whole years" in found.caveats["quarters"]
    assert "fewer than the ten years" in found.caveats["young"]
    assert "a borrowed tail" in found.caveats["young_and_unknown"]
    assert "develop unlike" in found.caveats["fast"]


def test_components_origins_and_payments_each_add_up_to_the_reserve(models, found):
    def sums(table, column):
        rows = models[table].query("method == 'recommended'")
        return rows.groupby("insurer_id")[column].sum()[list(PLANTED)]

    unpaid = found.loc[list(PLANTED)].unpaid
    np.testing.assert_allclose(sums("reserve_estimates_by_origin", "unpaid"), unpaid)
    np.testing.assert_allclose(sums("expected_payments", "payments"), unpaid)
    parts = models["recommended_components"].eval("part = weight * unpaid")
    blends = parts.groupby("insurer_id").part.sum()[list(PLANTED)]
    np.testing.assert_allclose(blends * found.loc[list(PLANTED)].mean_to_blend, unpaid)
    np.testing.assert_allclose(parts.groupby(["insurer_id", "line", "origin_date"]).weight.sum(), 1)


def test_the_pattern_and_next_years_payments_are_the_planted_ones(models):
    own = "insurer_id == 'base' and method == 'recommended'"
    factors = models["development_factors"].query(own).set_index("age_months")
    paid = BASE.groupby("age_months").paid_loss.mean()
    assert factors.factor[24] == pytest.approx(paid[36] / paid[24], rel=0.03)
    assert factors.factor.prod() == pytest.approx(factors.cumulative_factor[12])
    by_year = BASE.groupby("valuation_date").paid_loss.sum().diff()
    payments = models["expected_payments"].query(own).payments
    assert payments.iloc[0] == pytest.approx(by_year["2024-12-31"], rel=0.08)


def test_a_planted_shortfall_and_a_planted_margin_are_found(models):
    adequacy = models["reserve_adequacy"].set_index("insurer_id")
    short, fair, ample = (adequacy.loc[name] for name in ("short", "base", "ample"))
    assert short.booked_percentile < 5 < 25 < fair.booked_percentile < 75 < ample.booked_percentile
    assert ample.booked_percentile > 95
    assert max(short.p_value, ample.p_value) < 0.01 < 0.2 < fair.p_value
    assert [fair.is_persistent, ample.is_persistent] == [False, True]
    tested = adequacy.dropna(subset="p_value")
    np.testing.assert_allclose(tested.q_value, stats.false_discovery_control(tested.p_value))
    assert short.mean_development > 0 > ample.mean_development
    assert short.unpaid_without_booked == pytest.approx(ample.unpaid_without_booked)
    assert 0 < fair.booked_weight < 1
    assert not {"case_only", "paid_only", "incurred_only"} & set(adequacy.index)


def test_a_total_lies_between_independent_lines_and_lines_in_step(models, found):
    total, lines = (
        models["reserve_totals"].set_index("insurer_id").loc["insurer 0"],
        found.loc["insurer 0"],
    )
    assert total.unpaid == pytest.approx(lines.unpaid.sum())
    assert 1.01 * np.hypot(*lines.std_error) < total.std_error < lines.std_error.sum()
    assert lines.unpaid_p5.sum() < total.unpaid_p5 < total.unpaid_p95 < lines.unpaid_p95.sum()


@pytest.fixture(scope="module")
def four_years():
    """Two lines and their total that are cut at 48 months, with IBNR in their incurred losses."""
    books = [
        book.query("origin_date >= '2020' and age_months <= 48").assign(case_reserve=np.nan)
        for book in (BASE, simulated_book("base", 5, 3000, strength=0.6, line="Other liability"))
    ]
    books += [books[0].assign(line="Total"), alone("incurred", books[0], paid_loss=np.nan)]
    return books, {"valuation_date": END, "incurred_includes_ibnr": True}


@pytest.mark.parametrize("months", [12, 3])
def test_a_short_last_diagonal_finds_the_true_reserve(months):
    book = simulated_book("short", 1, 3000, months=months, step=3).query("origin_date < '2023-07'")
    seen = book[(book.valuation_date.dt.month == 12) | (book.valuation_date == "2023-06-30")]
    models = reserve_models(seen, tail="auto", valuation_date="2023-06-30")
    (estimate,) = models["recommended_reserves"].itertuples()
    assert estimate.unpaid == pytest.approx(true_unpaid(book, "2023-06-30"), rel=0.12)
    assert estimate.is_reliable


def test_no_tail_ends_at_the_last_age_and_a_given_tail_multiplies_it(four_years):
    books, settings = four_years
    none, given = (reserve_models(*books, tail=tail, **settings) for tail in ("none", "1.1"))
    ultimates = none["recommended_reserves"].set_index("line").ultimate
    at_48 = books[0].query("age_months == 48")
    assert ultimates["Commercial auto"] == pytest.approx(at_48.paid_loss.sum(), rel=0.03)
    assert ultimates["incurred"] == pytest.approx(at_48.incurred_loss.sum(), rel=0.03)
    np.testing.assert_allclose(given["recommended_reserves"].ultimate, 1.1 * ultimates)
    total = none["reserve_totals"].iloc[0]
    assert (total.lines, total.is_reliable) == (2, True)
    assert total.ultimate == pytest.approx(ultimates[["Commercial auto", "Other liability"]].sum())


def test_no_backtest_uses_priors_that_saw_its_outcome():
    def moved(name, years):
        dates = {
            key: BASE[key] - pd.DateOffset(years=years) for key in ("origin_date", "valuation_date")
        }
        return alone(name, BASE, **dates)

    models = reserve_models(moved("old", 20), valuation_date=2003, backtest_valuations=3)
    tested = models["reserve_backtest"].query("method == 'recommended'")
    assert set(tested.valuation_date.dt.year) == {2002, 2003}
    assert models["recommended_reserves"].prior_vintage.item() == 2002

    models = reserve_models(moved("older", 25), valuation_date=1998)
    assert "fitted on years after" in models["recommended_reserves"].caveats.item()
    assert "recommended" not in set(models["reserve_backtest"].method)


def reader_of(models, condition):
    """The public tables, with some of their rows, where the report looks for them."""
    session = duckdb.connect()
    session.execute("create schema reserves; create schema core; create schema audit")
    session.execute("create table audit.build as select 1 as built_at where false")
    tables = ["recommended_reserves", "reserve_adequacy", "reserve_totals", "reserve_backtest"]
    tables.append("reserve_estimates")
    for table in [*(f"reserves.{name}" for name in tables), "core.triangles"]:
        session.register("rows", models.ref(table.split(".")[1]).to_arrow_table())
        session.execute(f"create table {table} as from rows where {condition}")
    return Reader(session, "reserves")


def test_the_finding_for_one_triangle(models, found):
    said = findings.unpaid(reader_of(models, "insurer_id = 'short'"))
    mean, low, high = found.loc["short", ["unpaid", "unpaid_p5", "unpaid_p95"]] / 1e6
    assert said.text.startswith(
        f"short: unpaid claims are about ${mean:.1f} million "
        f"(90% range ${low:.1f} to ${high:.1f} million). The booked $"
    )
    assert "The paid chain ladder gives $" in said.text
    assert "1st percentile, so it is very likely short." in said.text
    ample = findings.unpaid(reader_of(models, "insurer_id = 'ample'"))
    assert "more than is needed. Past reserves kept proving too high" in ample.text
    assert "of the weight. Without them" in " ".join(said.details)


def test_the_finding_for_a_few_lines_starts_with_their_total(models):
    text = findings.unpaid(reader_of(models, "insurer_id = 'insurer 0'")).text
    assert text.startswith("All 2 lines at 2023-12-31: unpaid claims are about $")
    assert "Commercial auto: unpaid" in text
    assert "Other liability: unpaid" in text


def test_the_finding_for_a_market_sums_only_what_is_reliable(models, found):
    reader = reader_of(models, "starts_with(insurer_id, 'insurer') or insurer_id = 'explodes'")
    total = found.unpaid[found.index.str.startswith("insurer")].sum()
    assert f"${total / 1e6:.1f} million in the 40 triangles" in findings.unpaid(reader).text
    tested = models["reserve_backtest"].query("method == 'recommended' and is_reliable")
    percentiles = tested.percentile[tested.insurer_id.str.startswith("insurer")]
    held = percentiles.between(5, 95)
    assert f"held {held.sum()} of {held.size} outcomes" in findings.backtest(reader).text
    assert reserve_exhibits.coverage(reader).rows[0].in_50 == percentiles.between(25, 75).mean()
    assert len(reserve_exhibits.ranges(reader).rows) == 41


def test_an_unreliable_estimate_gets_a_warning_and_no_verdict(models):
    said = findings.unpaid(reader_of(models, "insurer_id = 'stale'"))
    assert "The booked" not in said.text
    assert said.warnings[0].startswith("stale is not reliable. An origin has no amount")
