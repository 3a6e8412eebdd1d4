"""The Kolmogorov-Smirnov tests, the fits and their chi-squared tests, beside scipy."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from lossmart.diversification.smirnov import smirnov_test
from tests.support.market import market_models, random_page


@given(st.integers(0, 2**32), st.integers(1, 400), st.integers(1, 400), st.floats(0, 2))
def test_the_exact_test_equals_scipys_with_ties(seed, m, n, shift):
    rng = np.random.default_rng(seed)
    first, second = (
        np.sort(rng.normal(size=m).clip(-1)),
        np.sort(rng.normal(shift, size=n).clip(-1)),
    )
    expected = stats.ks_2samp(first, second, method="exact")
    statistic, p_value, is_exact = smirnov_test(first, second)
    assert is_exact
    assert (statistic, p_value) == pytest.approx(tuple(expected), rel=1e-9, abs=1e-300)


@pytest.mark.parametrize("sizes", [(501, 503), (600, 600), (130, 2000), (3000, 4100)])
def test_the_approximation_is_near_the_exact_p_value(sizes):
    rng = np.random.default_rng(0)
    for _ in range(15):
        first, second = np.sort(rng.normal(size=sizes[0])), np.sort(rng.normal(0.05, size=sizes[1]))
        _, p_value, is_exact = smirnov_test(first, second)
        assert not is_exact
        assert p_value == pytest.approx(stats.ks_2samp(first, second, method="exact")[1], rel=0.15)


def test_lines_and_states_are_compared_pair_by_pair():
    models = market_models(random_page(1))
    samples = dict(iter(models["described_ratios"].groupby(["line", "state"]).loss_ratio))
    found = models["distribution_comparisons"]
    assert (found.comparison == "lines").sum() == 6
    assert (found.query("comparison == 'states'").eval("line_a == line_b")).sum() >= 4 * 6
    for row in found.itertuples():
        expected = stats.ks_2samp(
            samples[row.line_a, row.state_a], samples[row.line_b, row.state_b]
        )
        assert (row.statistic, row.p_value) == pytest.approx(tuple(expected))


@pytest.fixture(scope="module")
def planted():
    """Ohio and Iowa share a log-normal, and Illinois has heavier losses."""
    rng = np.random.default_rng(0)
    page = [
        (str(company), 2000, state, "4", 1e6, 1e6 * rng.lognormal(center, 0.6))
        for state, count, center in (
            ("OH", 3000, -1),
            ("IA", 300, -1),
            ("IL", 300, -0.7),
            ("WI", 6, 0),
        )
        for company in range(count)
    ]
    names = ["lognorm", "gamma", "expon", "weibull_min", "norm"]
    return market_models(page, loss_distributions=names, outlier_deviations=9)


def test_the_planted_distribution_wins_with_its_likeliest_parameters(planted):
    values = planted["loss_ratios"].query("state == 'OH'").loss_ratio
    fits = planted["distribution_fits"]
    best = fits.iloc[0]
    assert (best.state, best.distribution, len(fits)) == ("OH", "lognorm", 5)
    expected = {"s": np.log(values).std(ddof=0), "loc": 0, "scale": np.exp(np.log(values).mean())}
    assert json.loads(best.parameters) == pytest.approx(expected)

    edges = np.append(np.linspace(0, 2, 41), np.inf)
    shares = np.histogram(values, edges)[0] / len(values)
    squared_error = np.square(shares - np.diff(stats.lognorm(**expected).cdf(edges))).sum()
    assert best.squared_error == pytest.approx(squared_error)
    assert fits.squared_error.is_monotonic_increasing


def test_chi_squared_in_each_state(planted):
    fitted = stats.lognorm(**json.loads(planted["distribution_fits"].parameters[0]))
    found = planted["distribution_fit_tests"].set_index("state")
    for state, row in found.iterrows():
        values = planted["loss_ratios"].query(f"state == '{state}'").loss_ratio
        counts = pd.cut(values, fitted.ppf(np.linspace(0, 1, row.bins + 1))).value_counts()
        expected = stats.chisquare(counts, ddof=2 * (state == "OH"))
        assert (row.statistic, row.p_value) == pytest.approx(tuple(expected))
        assert len(values) / row.bins >= 5
    assert found.p_value.IL < 1e-4 < 0.01 < found.p_value.IA
    assert "too few bins" in planted["diversification_skips"].set_index("scope_id").reason["WI"]


def test_the_state_line_can_be_chosen_and_an_empty_one_has_a_reason():
    page = random_page(1, 20)
    chosen = market_models(page, fitted_state="IA", fitted_line="Surety")["distribution_fits"]
    assert set(zip(chosen.state, chosen.line, strict=True)) == {("IA", "Surety")}
    models = market_models(page, fitted_state="TX")
    assert models["distribution_fits"].empty
    assert "TX, any line" in set(models["diversification_skips"].scope_id)
