"""Triangles of every shape, against values worked by hand."""

import numpy as np
import pytest

from tests.support.triangles import SMALL, cells, reserve_models, rows, square, total

F1, F2, F3 = 5950 / 3350, 4450 / 3800, 22 / 21
RESERVE = 2200 + 2350 * F3 + 2150 * F2 * F3 + 1300 * F1 * F2 * F3 - 8000
TABLES = [
    *("reserve_estimates", "reserve_estimates_by_origin", "reserve_percentiles"),
    *("development_factors", "chain_ladder_tests", "reserve_backtest", "actual_versus_expected"),
    *("expected_payments", "estimate_skips"),
]


def listed(name, paid, origin_months=12):
    """`paid` maps each origin to its amounts by age."""
    found = [
        {"origin_date": origin, "age_months": age, "paid_loss": amount}
        for origin, amounts in paid.items()
        for age, amount in amounts.items()
    ]
    return cells(name, found, origin_months)


SHORT = {
    "2020-01-01": {12: 100, 24: 200, 36: 250, 42: 255},
    "2021-01-01": {12: 100, 24: 200, 30: 230},
    "2022-01-01": {12: 100, 18: 120},
    "2023-01-01": {6: 30},
}
TRIANGLES = [
    square("small", SMALL),
    square("incurred", SMALL, "incurred_loss"),
    square("months", SMALL, months=1),
    square("halves", SMALL, months=6),
    square("mid_year", SMALL, first_age=6),
    listed("short", SHORT),
    listed(
        "fiscal",
        {
            "2023-05-01": {3: 1000, 6: 1800, 9: 2100, 12: 2200},
            "2023-08-01": {3: 1100, 6: 2000, 9: 2350},
            "2023-11-01": {3: 1250, 6: 2150},
            "2024-02-01": {3: 1300},
        },
        3,
    ),
    listed(
        "halves_valued_yearly",
        {
            "2022-01-01": {12: 100, 24: 150},
            "2022-07-01": {6: 50, 18: 150},
            "2023-01-01": {12: 200},
            "2023-07-01": {6: 10},
        },
        6,
    ),
    square("late_start", [[None, None, 2100, 2200], [None, 2000, 2350], [1250, 2150], [1300]]),
    square("gap", [[1000, 1800, None, 2200], *SMALL[1:]]),
    square("stale", [*SMALL[:2], [1250], [1300]]),
    square("zeros", [[0, 100, 100], [100, 200], [50]]),
    square("from_nothing", [[0, 100, 150], [0, 200], [0]], earned_premium=300),
    square("falling", [[100, 200, 180], [100, 200], [100]]),
    square("negative", [[-50, 200, 220], [100, 200], [100]]),
    square("thin", [[1, 2, 4], [1, 2], [5000]]),
    square("aged_out", [[100, 200], [100, 220], [100, 180], [50]]),
    square("lone", [[None, None, 300], [None, 200], [100]]),
    square("one_cell", [[100]]),
    square("all_zero", [[0, 0, 0], [0, 0], [0]]),
]


@pytest.fixture(scope="module")
def models():
    return reserve_models(*TRIANGLES, backtest_valuations=2)


def skips(models, name):
    return " ".join(models["estimate_skips"].query("scope_id == @name").reason)


@pytest.mark.parametrize("name", ["small", "months", "halves", "mid_year", "fiscal"])
def test_the_grain_and_the_calendar_change_nothing(models, name):
    assert total(models, name).unpaid == pytest.approx(RESERVE)
    assert total(models, name).std_error == pytest.approx(total(models, "small").std_error)
    assert rows(models, "expected_payments", name).payments.sum() == pytest.approx(RESERVE)


def test_a_year_of_months_holds_the_whole_run_off(models):
    assert total(models, "months").one_year_std_error == pytest.approx(
        total(models, "months").std_error
    )
    assert total(models, "small").one_year_std_error < total(models, "small").std_error


def test_incurred_alone_gives_an_ultimate_and_no_unpaid(models):
    found = total(models, "incurred", "incurred_chain_ladder")
    assert found.ibnr == pytest.approx(RESERVE)
    assert np.isnan(found.unpaid)
    assert len(rows(models, "reserve_percentiles", "incurred", "incurred_chain_ladder")) == 99
    assert set(rows(models, "reserve_backtest", "incurred", found.method).measure) == {"incurred"}


def test_a_short_diagonal_enters_no_factor_and_is_interpolated(models):
    factors = rows(models, "development_factors", "short").set_index("age_months")
    assert factors.factor[[12, 24]].tolist() == pytest.approx([2, 1.25])
    assert set(factors.source[[6, 18, 30]]) == {"interpolated"}
    # 40% is paid at 12 months, 80% at 24 and all at 36.
    found = rows(models, "reserve_estimates_by_origin", "short")
    assert found.ultimate.tolist() == pytest.approx([255, 230 / 0.9, 120 / 0.6, 30 / 0.1])
    assert "younger than the first factor" in total(models, "short").reason


def test_origins_that_pass_through_other_ages_have_their_own_factors(models):
    assert total(models, "halves_valued_yearly").unpaid == pytest.approx(100 + 20)


def test_factors_use_the_pairs_that_exist(models):
    found = rows(models, "development_factors", "late_start").factor
    assert found.tolist() == pytest.approx([2150 / 1250, 2350 / 2000, F3, 1])


def test_a_step_that_only_a_gap_covers_is_bridged(models):
    found = rows(models, "development_factors", "gap")
    assert found.factor.tolist() == pytest.approx([F1, 1.175, 2200 / 1800 / 1.175, 1])
    assert found.source.tolist() == ["average", "average", "bridged", "none"]


def test_zero_is_a_value_and_a_fall_is_kept(models):
    assert total(models, "zeros").unpaid == pytest.approx(50 * 3 - 50)
    assert total(models, "falling").unpaid == pytest.approx(-20 + 80)
    assert total(models, "all_zero").unpaid == 0


def test_a_loss_ratio_fills_an_origin_with_nothing_yet(models):
    assert total(models, "from_nothing").unpaid == pytest.approx(100)
    found = total(models, "from_nothing", "paid_cape_cod")
    assert found.unpaid == pytest.approx(350 / 500 * (100 + 300))


def test_origins_past_the_last_age_give_links_and_get_no_estimate(models):
    found = total(models, "aged_out")
    assert (found.origins, found.unpaid) == (2, pytest.approx(50))
    assert "in no estimate: 2." in skips(models, "Auto")


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("stale", "no amount at the valuation"),
        ("negative", "negative cumulative"),
        ("thin", "applied to far more"),
    ],
)
def test_a_doubtful_reserve_says_why(models, name, reason):
    assert not total(models, name).is_reliable
    assert reason in total(models, name).reason


@pytest.mark.parametrize(
    ("name", "reason"), [("lone", "factor from 24 months"), ("one_cell", "only one age")]
)
def test_a_triangle_without_factors_is_skipped(models, name, reason):
    assert rows(models, "reserve_estimates", name).empty
    assert reason in skips(models, name)


def test_the_backtest_compares_what_was_expected_with_what_came(models):
    first, second = rows(models, "reserve_backtest", "small").itertuples()
    assert (first.expected, first.actual) == pytest.approx((1100 * 0.8, 400 + 1250))
    by_origin = [0, 2000 / 6, 1250 * (3800 / 2100 - 1)]
    assert (second.expected, second.actual) == pytest.approx((sum(by_origin), 100 + 350 + 900))
    assert (first.is_complete, second.is_complete) == (True, False)
    latest = rows(models, "actual_versus_expected", "small")
    assert latest.expected.tolist() == pytest.approx(by_origin)
    assert latest.actual.tolist() == [100, 350, 900]


def random_book(name, stream, scale=1.0):
    increments = stream.gamma(20, 0.6 ** np.arange(7), (7, 7))
    paid = [scale * row[: 7 - origin] for origin, row in enumerate(increments.cumsum(axis=1))]
    book = square(name, paid, earned_premium=70 * scale)
    return book.assign(incurred_loss=book.paid_loss * (1 + 6 / book.age_months))


def test_no_backtest_sees_later_cells_or_selections():
    books = [random_book(str(number), np.random.default_rng(number)) for number in range(5)]
    selections = [{"selection": "loss_ratio", "value": 2.0}]
    later = reserve_models(*books, selections=selections, tail="auto", backtest_valuations=2)
    earlier = reserve_models(*(book[book.valuation_date < "2025"] for book in books), tail="auto")
    columns = ["unpaid", "ultimate", "std_error"]
    found = later["reserve_backtest"].query("valuation_date.dt.year == 2024")
    assert len(found) == 5 * 11
    np.testing.assert_allclose(found[columns], earlier["reserve_estimates"][columns], rtol=1e-9)
    paid = later["expected_payments"].groupby(["insurer_id", "method"]).payments.sum()
    np.testing.assert_allclose(paid, later["reserve_estimates"].unpaid, rtol=1e-9)


def test_the_default_tail_follows_a_decay_and_no_noise():
    def pattern(name, factors):
        row = 1000 * np.cumprod([1, *factors])
        return square(name, [row[: len(row) - origin] for origin in range(len(row))])

    models = reserve_models(
        pattern("decaying", 1 + 0.5 ** np.arange(1, 7)),
        pattern("ended", [1.5, 1.4, 1.3, 1, 0.99, 1]),
        pattern("rising", [1.1, 1.2, 1.3]),
        pattern("slow", [1.5, 1.45, 1.4, 1.35]),
        tail="auto",
    )
    tails = models["development_factors"].query("method == 'paid_chain_ladder'")
    tails = tails.groupby("insurer_id").factor.last()
    assert tails["decaying"] == pytest.approx(np.prod(1 + 0.5 ** np.arange(7, 107)))
    assert tails[["ended", "rising", "slow"]].tolist() == pytest.approx([1, 1, 1.45 * 1.4 * 1.35])
    assert total(models, "decaying").is_reliable
    assert "no tail could be fitted" in total(models, "rising").reason
    assert "a fitted tail" in total(models, "slow").reason


def ragged_book(name, stream):
    """Zeros, falls, holes and wild sizes, at any grain."""
    size = stream.integers(1, 9)
    increments = stream.choice(
        [0, 0, 0.1, 1, 7, -1, 1e9], (size, size), p=stream.dirichlet([1] * 7)
    )
    paid = [row[: size - origin] for origin, row in enumerate(increments.cumsum(axis=1))]
    book = square(name, paid, months=stream.choice([1, 3, 12]))
    book["incurred_loss"] = book.paid_loss + stream.choice([0, 0, 3, -1], len(book))
    book["earned_premium"] = stream.choice([0, -5, 10, 10, np.nan])
    for column in ("paid_loss", "incurred_loss"):
        book.loc[stream.random(len(book)) < stream.choice([0, 0, 0.2]), column] = np.nan
    return book


@pytest.mark.parametrize(
    "settings",
    [
        {"tail": "auto"},
        {"tail": "inverse_power", "link_average": "geometric"},
        {"tail": 0.9, "link_average": "regression", "latest_links": 2},
    ],
)
def test_no_triangle_breaks_a_table_or_an_identity(settings):
    stream = np.random.default_rng(len(settings))
    books = [ragged_book(f"ragged {number}", stream) for number in range(150)]
    models = reserve_models(*TRIANGLES, *books, backtest_valuations=2, **settings)
    for table in TABLES:
        assert len(models.ref(table))
    built = models.runner.built
    tests = [test for test in models.runner.project.tests if set(test.parents) <= built]
    assert {"estimates_add_up", "reserve_percentiles_rise"} < {test.name for test in tests}
    for test in tests:
        models.runner.test(test)
