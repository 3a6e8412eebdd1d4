"""The paper's worked example, through the models and through the functions."""

import numpy as np
import pandas as pd
import pytest

from lossmart import LossmartError, NotEstimableError
from lossmart.diversification import estimate_correlations, measure_diversification
from tests.support import market
from tests.support.market import Year, market_models, random_page

PREMIUMS, RISKS, CORRELATION = (3_840_047, 2_655_468), (0.6632, 0.3082), 0.1083


def models_with(premiums, risks, correlation):
    """Twenty insurer-years have exactly these moments, and the next year has the book."""
    scores = np.linalg.qr(np.vander(np.arange(20), 3, increasing=True))[0][:, 1:] * 19**0.5
    scores[:, 1] = correlation * scores[:, 0] + (1 - correlation**2) ** 0.5 * scores[:, 1]
    history = [
        (str(row // 5), 2000 + row % 5, "WI", line, 1e6, 1e6 * ratio)
        for row, ratios in enumerate(9 + scores * risks)
        for line, ratio in zip(("16", "4"), ratios, strict=True)
    ]
    lines = zip(("16", "4", "24"), premiums, strict=False)
    book = [("9", 2005, "WI", line, premium, 0) for line, premium in lines]
    others = [("8", year, "WI", "24", 1e6, 100.0 * year) for year in (2000, 2001)]
    return market_models(history + others + book)


def test_two_lines_in_one_state():
    found = models_with(PREMIUMS, RISKS, CORRELATION)["insurer_diversification"].iloc[-1]
    assert (found.portfolio_risk, found.diversification_ratio, found.hhi_line) == pytest.approx(
        (0.42461, 1.22010, 0.51663), abs=5e-6
    )
    found = measure_diversification(PREMIUMS, RISKS, [[1, CORRELATION], [CORRELATION, 1]])
    assert (found.portfolio_risk, found.diversification_ratio) == pytest.approx(
        (0.42461, 1.22010), abs=5e-6
    )


def test_the_first_row_of_table_14():
    percents = np.array([5.9302, 2.6052, 100 - 5.9302 - 2.6052])
    pairs = models_with(1e6 * percents, (0.9246, 0.5422), 0.4309)["pair_contributions"]
    assert 1e4 * pairs.contribution[0] == pytest.approx(6.6747, abs=5e-5)


def test_the_functions_equal_pandas():
    ratios = market.loss_ratios(random_page(1))
    window = ratios[ratios.year.between(2000, 2004) & ~ratios.is_outlier]
    found = estimate_correlations(window.sample(frac=1, random_state=0))
    year = Year(ratios, 2005, found.pairwise.index)
    np.testing.assert_allclose(found.pairwise.fillna(0), year.paper(), atol=1e-12)
    np.testing.assert_allclose(found.shrunk, year.shrunk(), atol=1e-12)
    np.testing.assert_array_equal(found.pairs, year.pairs)

    weights = year.books["G1"].drop("WI", level="state", errors="ignore")
    book = measure_diversification(weights[::-1], year.risks, found.pairwise)
    assert book.diversification_ratio == pytest.approx(
        year.ratio_and_risk(weights, year.paper())[0]
    )


@pytest.mark.parametrize(
    ("premiums", "risks", "correlations", "message"),
    [
        ([1, 1], [1], np.eye(2), "shapes are"),
        ([1, -1], [1, 1], np.eye(2), "negative"),
        ([0, 0], [1, 1], np.eye(2), "above zero"),
        ([1, 1], [1, np.nan], np.eye(2), "finite"),
        ([1, 1], [1, 1], [[1, 0.2], [0.3, 1]], "symmetric"),
        ([1, 1], [1, 1], [[1, 2], [2, 1]], "from -1 to 1"),
        (pd.Series({"a": 1}), pd.Series({"b": 1}), np.eye(1), "a has a premium, but no risk"),
    ],
)
def test_a_faulty_book_is_refused(premiums, risks, correlations, message):
    with pytest.raises(LossmartError, match=message):
        measure_diversification(premiums, risks, correlations)


def test_a_book_without_variance_has_no_ratio():
    with pytest.raises(NotEstimableError, match="not positive"):
        measure_diversification([1, 1, 1], [1, 1, 1], np.full((3, 3), -0.9))


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda rows: rows.drop(columns="state"), "lacks the columns state"),
        (lambda rows: rows[:0], "no rows"),
        (lambda rows: pd.concat([rows, rows[:1]]), "repeats"),
        (lambda rows: rows.assign(loss_ratio="high"), "no number"),
        (lambda rows: rows.assign(loss_ratio=np.inf), "infinite"),
    ],
)
def test_faulty_loss_ratios_are_refused(damage, message):
    with pytest.raises(LossmartError, match=message):
        estimate_correlations(damage(market.loss_ratios(random_page(1, 5))))
