"""The ratio's interval: its influences against differences, and its coverage of planted truths."""

import numpy as np
import pandas as pd
import pytest

from lossmart.diversification.influence import History, influences
from tests.support.market import assert_same, market_models, random_page
from tests.support.planted_market import PlantedMarket

MARKETS = {
    "no shared shocks": PlantedMarket(),
    "the demo's shocks": PlantedMarket(of_state=0.04, of_line=0.05),
    "lasting levels": PlantedMarket(lasting=0.2),
    "strong years": PlantedMarket(of_year=0.1, of_state=0.1, of_line=0.1),
    "40 insurers": PlantedMarket(insurers=40, lasting=0.1, of_state=0.04, of_line=0.05),
    "600 insurers": PlantedMarket(insurers=600, of_state=0.04, of_line=0.05),
    # The method was designed without these two.
    "30 states": PlantedMarket(insurers=100, states=30, lasting=0.05, of_state=0.04, of_line=0.05),
    "catastrophes": PlantedMarket(of_state=0.04, of_line=0.05, catastrophes=0.03),
}


@pytest.fixture(scope="module")
def page():
    return random_page(1, 60)


def history_of(scores, correlations):
    is_written = ~np.isnan(scores)
    pairs = is_written.T.astype(float) @ is_written
    inverse = np.where(np.eye(len(pairs)) + (pairs == 0), 0, 1 / pairs.clip(1))
    state_lines, cells = np.nonzero(is_written.T)
    starts = np.append(0, is_written.sum(axis=0).cumsum())
    rows = np.ascontiguousarray(cells), scores[cells, state_lines]
    return History(starts, *rows, len(scores), np.ascontiguousarray(correlations), inverse)


# Few state-lines take the loops, and many the matrix products.
@pytest.mark.parametrize("size", [3, 12])
def test_influence_is_the_slope_of_the_variance_share_in_an_insurer_years_weight(size):
    rng = np.random.default_rng(size)
    ratios = np.exp(0.3 * rng.normal(size=(80, size)) + 0.2 * rng.normal(size=(80, 1)))
    premiums = rng.random(size)

    def variance_share(weights):
        covariances = np.cov(ratios.T, aweights=weights, ddof=0)
        return premiums @ covariances @ premiums / (premiums @ covariances.diagonal() ** 0.5) ** 2

    steps = 1e-5 * np.eye(80)
    expected = [(variance_share(1 + step) - variance_share(1 - step)) / 2e-5 for step in steps]
    correlations, shares = np.corrcoef(ratios.T), premiums * ratios.std(axis=0)
    shares /= shares.sum()
    slopes = 2 * shares * (correlations @ shares - shares @ correlations @ shares)
    history = history_of((ratios - ratios.mean(axis=0)) / ratios.std(axis=0), correlations)
    found, leverages = influences(history, np.arange(size), shares, slopes)
    np.testing.assert_allclose(found, expected, atol=1e-9)
    np.testing.assert_allclose(leverages, (1 - shares @ shares) / 80)


def test_an_insurer_year_moves_only_the_pairs_that_it_wrote():
    rng = np.random.default_rng(0)
    scores = np.where(rng.random((60, 30)) < rng.random((60, 1)), rng.normal(size=(60, 30)), np.nan)
    history = history_of(scores, np.corrcoef(rng.normal(size=(30, 40))))
    book, shares = np.arange(5, 30), rng.dirichlet(np.ones(25))
    weights = np.outer(shares, shares) * history.inverse_pairs[5:, 5:]
    x, y = scores[:, 5:, None], scores[:, None, 5:]
    terms = weights * (x * y - history.correlations[5:, 5:] * (x * x + y * y) / 2)
    found, leverages = influences(history, book, shares, np.zeros(25))
    np.testing.assert_allclose(found, np.nansum(terms, axis=(1, 2)), atol=1e-15)
    np.testing.assert_allclose(leverages, np.nansum(weights + 0 * terms, axis=(1, 2)), atol=1e-15)


def test_two_state_lines_of_many_insurers_get_about_fishers_interval():
    rng, count = np.random.default_rng(0), 400
    ratios = 0.6 + 0.05 * rng.multivariate_normal([0, 0], [[1, 0.4], [0.4, 1]], (6, count))
    page = [
        (str(insurer), 2000 + year, ("MN", "WI")[state], "4", 1e6, 1e6 * ratio)
        for (year, insurer, state), ratio in np.ndenumerate(ratios)
    ]
    found = market_models(page, outlier_deviations=99)["insurer_diversification"].iloc[0]
    fishers = np.arctanh(np.corrcoef(ratios[:5].reshape(-1, 2).T)[0, 1])
    low, high = (
        2 / (1 + np.tanh(fishers + np.array([1.96, -1.96]) / (5 * count - 3) ** 0.5))
    ) ** 0.5
    assert 0.9 < (found.ci_high - found.ci_low) / (high - low) < 1.6
    assert abs(found.ci_high + found.ci_low - high - low) / 2 < (high - low) / 5


def test_intervals_hold_the_ratio_and_narrow_with_the_level(page):
    wide, narrow = (
        market_models(page, significance_level=level)["insurer_diversification"]
        .dropna(subset="ci_low")
        .assign(width=lambda rows: rows.ci_high - rows.ci_low)
        for level in (0.05, 0.3)
    )
    assert wide.diversification_ratio_shrunk.between(wide.ci_low, wide.ci_high).all()
    assert (wide.ci_low >= 1).all()
    assert (wide.width[wide.state_lines == 1] < 1e-12).all()
    assert (narrow.width[wide.index] <= wide.width).all()
    assert narrow.width.median() < 0.7 * wide.width.median()


@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        ({"min_correlation_pairs": 10_000}, "Only 0% of its pairs"),
        ({"min_interval_insurers": 1000, "min_book_coverage": 0.01}, "equivalent of only"),
        ({"risk_window_years": 2}, "needs a window of 3 years"),
    ],
)
def test_a_thin_book_gets_a_reason_and_no_interval(page, settings, reason):
    models = market_models(page, mix_backtest_books=0, **settings)
    books = models["insurer_diversification"].query("state_lines > 1")
    assert books[["ci_low", "ci_high"]].isna().all(axis=None)
    skips = models["diversification_skips"].query("subject == 'ratio_interval'")
    assert sorted(skips.scope_id + skips.reason.str[:4]) == sorted(
        books.insurer_id + books.year.astype(str)
    )
    assert skips.reason.str.contains(reason).mean() > 0.9


def test_the_simulation_studies_the_intervals_that_a_build_gives():
    market, models = MARKETS["40 insurers"], market_models()
    models.given(state_lines=market.state_lines(1))
    found = models["books"][["book", "insurer_id", "parts"]].merge(models["book_intervals"])
    assert_same(found.query("parts > 1"), market.intervals(1).drop(columns="truth"), "insurer_id")


def coverage(market, seeds):
    books = pd.concat(map(market.intervals, seeds))
    found = books.dropna(subset="ci_low")
    assert len(found) > 0.9 * len(books)
    return found.truth.between(found.ci_low, found.ci_high).mean()


FALLS_SHORT = pytest.mark.xfail(strict=True, reason="Five years often hold no catastrophe.")


@pytest.mark.simulation
@pytest.mark.parametrize(
    "name", [pytest.param(n, marks=FALLS_SHORT) if MARKETS[n].catastrophes else n for n in MARKETS]
)
def test_the_interval_covers_the_true_ratio(name):
    # Seeds below 80 served to design the method.
    covered = coverage(MARKETS[name], range(1000, 1100))
    print(f"\nThe ratio's 95% interval, {name}: {covered:.1%}")
    assert 0.90 <= covered <= 0.98
