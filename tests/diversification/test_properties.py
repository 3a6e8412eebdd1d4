"""What must hold on any market."""

import numpy as np
import pytest

from tests.support.market import BOOK, PART, assert_same, market_models, random_page

RATIOS = [*BOOK, "diversification_ratio", "diversification_ratio_shrunk", "portfolio_risk"]


@pytest.fixture(scope="module", params=[(3, 8), (4, 16), (5, 50)], ids=str)
def page(request):
    return random_page(*request.param)


@pytest.fixture(scope="module")
def models(page):
    # So few pairs give correlations far from a valid matrix.
    return market_models(page, min_correlation_pairs=3, shrinkage_pairs=1)


def like(page, **settings):
    return market_models(page, min_correlation_pairs=3, shrinkage_pairs=1, **settings)


def test_one_state_line_gives_one(page):
    first = page.assign(group_code="0").groupby(["company_code", "year"]).head(1)
    found = market_models(first)["insurer_diversification"].dropna(subset="portfolio_risk")
    assert len(found) > 5
    ones = ["diversification_ratio", "diversification_ratio_shrunk", "hhi_line", "hhi_state"]
    np.testing.assert_allclose(found[ones], 1, rtol=1e-14)


def test_the_order_of_rows_and_the_threads_do_not_matter(page, models):
    shuffled = like(page.sample(frac=1, random_state=0), threads=1)
    for table, key in (
        ("insurer_diversification", BOOK),
        ("pair_contributions", [*BOOK, "rank"]),
        ("expansion_candidates", [*BOOK, "rank"]),
        ("tail_risk", BOOK),
        ("best_mix", [*BOOK, *PART]),
    ):
        assert_same(shuffled[table], models[table], key)


@pytest.mark.parametrize("unit", [1e-3, 7.3])
def test_the_unit_of_money_does_not_matter(page, models, unit):
    scaled = page.assign(premiums=page.premiums * unit, losses=page.losses * unit)
    found = like(scaled, min_state_line_premium=100_000 * unit)["insurer_diversification"]
    assert_same(found, models["insurer_diversification"][RATIOS], BOOK)


def test_the_shrunk_matrix_is_valid_and_its_ratio_is_never_below_one(models):
    matrix = models["shrunk_correlations"].pivot(
        index=["line_a", "state_a"], columns=["line_b", "state_b"], values="correlation"
    )
    matrix = matrix.sort_index().sort_index(axis=1).to_numpy()
    np.testing.assert_allclose(matrix, matrix.T, atol=1e-14)
    np.testing.assert_array_equal(matrix.diagonal(), 1)
    assert np.linalg.eigvalsh(matrix).min() > -1e-12

    rated = models["insurer_diversification"]
    assert (rated.diversification_ratio_shrunk >= 1).all()


def test_euler_shares_sum_to_one(models):
    sums = models["risk_contributions"].groupby(BOOK).euler_share.sum()
    assert len(sums) == len(models["insurer_diversification"])
    np.testing.assert_allclose(sums, 1, rtol=1e-9)


def test_no_year_uses_its_own_or_later_losses(page, models):
    rng = np.random.default_rng(0)
    factors = np.where(page.year >= 2006, rng.choice([-1, 0, 0.5, 40], len(page)), 1)
    changed = like(page.assign(losses=page.losses * factors))
    for table, key in (
        ("state_line_risk", ["year", *PART]),
        ("state_line_correlations", ["year", "line_a", "state_a", "line_b", "state_b"]),
    ):
        assert_same(changed[table].query("year <= 2006"), models[table].query("year <= 2006"), key)
        with pytest.raises(AssertionError):
            assert_same(changed[table], models[table], key)


def test_a_years_ratio_ignores_the_size_of_its_losses(page, models):
    page = page.assign(group_code="0")
    factors = np.where(page.year >= 2006, np.random.default_rng(0).uniform(0.1, 9, len(page)), 1)
    before, after = (
        like(rows)["insurer_diversification"].query("year <= 2006")[RATIOS]
        for rows in (page, page.assign(losses=page.losses * factors))
    )
    assert_same(after, before, BOOK)
