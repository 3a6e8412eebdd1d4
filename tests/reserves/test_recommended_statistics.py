"""The distribution against scipy, the test's size, and the seed against its script."""

import numpy as np
import pandas as pd
import pytest
from scipy import signal, stats

from lossmart.reserves.persistence import persistence_test
from lossmart.reserves.recommended.blend import Distribution
from lossmart.reserves.recommended.totals import total_outcomes, total_std_error
from scripts.reserve_ranges import baselines, calibration, priors
from scripts.reserve_ranges.data import read_markets

LINES = Distribution(*np.array([[100, 20, 0.8, 0.5], [50, 30, 0.6, 0.3], [10, 5, 0.4, 0.4]]).T)


def test_the_distribution_is_johnsons_where_its_tails_are_equal():
    peer, own = stats.johnsonsu(0, 1 / 0.4, loc=10, scale=5 / 0.4), LINES.take(np.array([2]))
    levels = np.array([0.01, 0.3, 0.95])
    np.testing.assert_allclose(own.quantiles(stats.norm.ppf(levels))[0], peer.ppf(levels))
    np.testing.assert_allclose([own.mean[0], own.std_error[0]], [peer.mean(), peer.std()])
    assert stats.norm.cdf(own.score_of(np.array([17.0]))[0]) == pytest.approx(peer.cdf(17))


def test_skewed_moments_equal_quadrature():
    scores, weights = np.polynomial.hermite_e.hermegauss(60)
    outcomes, weights = LINES.quantiles(scores), weights / weights.sum()
    np.testing.assert_allclose(LINES.mean, outcomes @ weights)
    np.testing.assert_allclose(LINES.std_error**2, (outcomes - LINES.mean[:, None]) ** 2 @ weights)


def test_a_total_equals_random_draws():
    correlations = 0.3 + 0.7 * np.eye(3)
    scores = np.random.default_rng(0).multivariate_normal(np.zeros(3), correlations, 400_000)
    drawn = LINES.quantiles(scores.T).sum(axis=0)
    own = np.percentile(total_outcomes(LINES, 0.3), [5, 50, 95])
    np.testing.assert_allclose(own, np.percentile(drawn, [5, 50, 95]), rtol=0.01)
    assert total_std_error(LINES, 0.3) == pytest.approx(drawn.std(), rel=0.01)


def rejections(trials, years, shocks="normal", carry=0.0, drift=0.0):
    """The rates at 5% of this test, and of a t test that takes cells as independent."""
    rng = np.random.default_rng(years)
    draws = {
        "normal": rng.standard_normal((trials, years + 20)),
        "heavy": rng.standard_t(3, (trials, years + 20)) / np.sqrt(3),
        "skewed": (rng.gamma(4, size=(trials, years + 20)) - 4) / 2,
    }[shocks]
    shared = signal.lfilter([np.sqrt(1 - carry**2)], [1, -carry], draws)[:, 20:]
    cells = drift + shared[..., None] + rng.standard_normal((trials, years, 9))
    own = [persistence_test(series)[1] for series in cells.mean(axis=2)]
    naive = stats.ttest_1samp(cells.reshape(trials, -1), 0, axis=1).pvalue
    return np.mean(np.array(own) <= 0.05), np.mean(naive <= 0.05)


def test_the_test_of_persistence_holds_its_size_under_shared_shocks():
    own, naive = rejections(2000, 9)
    assert 0.035 < own < 0.065
    assert naive > 0.3
    assert rejections(2000, 9, carry=0.3)[0] < 0.085
    assert rejections(500, 19, drift=1.0)[0] > 0.8


def test_few_or_still_years_give_no_test():
    assert persistence_test(np.array([0.1, 0.2, 0.1, 0.3, 0.2])) is None
    assert persistence_test(np.zeros(9)) is None


@pytest.mark.simulation
@pytest.mark.parametrize("years", [6, 9, 19])
@pytest.mark.parametrize(
    ("shocks", "carry", "limit"),
    [
        ("normal", 0, 0.057),
        ("heavy", 0, 0.057),
        ("skewed", 0, 0.075),
        ("normal", 0.3, 0.075),
        ("normal", 0.6, 0.12),
    ],
)
def test_size_of_the_test_of_persistence(years, shocks, carry, limit):
    own, naive = rejections(20_000, years, shocks, carry)
    power = rejections(5000, years, shocks, carry, drift=1.0)[0]
    print(f"\n{years} years, {shocks}, {carry}: {own:.1%}, by cell {naive:.1%}, power {power:.0%}")
    assert own < limit


def test_the_seed_is_what_its_script_gives():
    seed = pd.read_csv(priors.SEED).query("vintage == 2002").set_index(["scope", "parameter"]).value
    markets = read_markets(2002)
    lines = [calibration.fit_line(market, 2002) for market in markets]
    for market, line in zip(markets, lines, strict=True):
        assert priors.line_parameters(line) == pytest.approx(dict(seed[market.line]), abs=1e-6)

    cases = calibration.training_cases(markets, lines, 2002, ("paid",), has_premium=False)
    stored, refitted = seed["paid"], pd.Series(priors.basis_parameters(markets, cases))
    assert list(stored.index) == list(refitted.index)
    others = stored.filter(regex="^weight|correlation")
    assert dict(refitted[others.index]) == pytest.approx(dict(others), abs=0.005)

    # The range's terms lie in a flat valley, where rounding decides the optimizer's last stop.
    loss = calibration.range_loss(cases, calibration.fit_weights(cases))
    at_stored, at_refitted = (
        loss(np.concatenate([one.filter(like="range."), np.log(one.filter(like="width."))]))
        for one in (stored, refitted)
    )
    gain = loss(calibration.range_start(cases)) - at_refitted
    assert abs(at_stored - at_refitted) < 0.01 * gain


def test_the_data_of_a_vintage_holds_no_later_cell():
    calendar_years = 1988 + np.arange(20)[:, None] + np.arange(10)
    for market in read_markets(2002):
        for cells in (*market.losses.values(), market.premium):
            assert calendar_years[np.isfinite(cells).any(axis=0)].max() == 2002


def test_the_baselines_give_the_published_values():
    import chainladder

    triangle = chainladder.load_sample("genins").values[0, 0]
    paid = np.trace(triangle[::-1])
    ultimate, error = baselines.mack(triangle)
    assert (ultimate - paid, error) == pytest.approx((18_680_856, 2_447_095), abs=1)
    # England and Verrall's bootstrap of this triangle has an error of about 3.0 million.
    quantiles = baselines.bootstrap_quantiles(triangle, np.random.default_rng(0))
    assert (quantiles[83] - quantiles[15]) / 2 == pytest.approx(3.0e6, rel=0.08)
