"""The tail against scipy's fits, exact quantiles and quadrature."""

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, optimize, stats

from tests.support.market import market_models


@pytest.fixture(scope="module")
def models():
    """Homeowners is log-normal and correlated in two states. Surety is gamma, with zeros."""
    rng, page = np.random.default_rng(0), []
    for year in range(2000, 2006):
        for insurer in range(100):
            ratios = 0.6 * np.exp([0.2, 0.5] * (rng.normal(size=2) + rng.normal()))
            page += [(f"2-{insurer}", year, "MN", "4", 3e6, 3e6 * ratios[0])]
            page += [(f"2-{insurer}", year, "WI", "4", 1e6, 1e6 * ratios[1])]
            ratio = rng.gamma(1.5, 0.3) * (rng.random() > 0.2)
            page += [(f"1-{insurer}", year, "IL", "24", 1e6, 1e6 * ratio)]
        page += [("thin", year, "IL", "3", 1e6, 1e6 * rng.random())]
        page += [("stray", year, "OH", "24", 1e6, 1e6 * rng.random())]
    return market_models(page, tail_risk_simulations=200_000, mix_backtest_books=0)


def fitted(part):
    return getattr(stats, part.distribution)(part["shape"], scale=part.scale)


def test_fits_keep_the_outliers_and_equal_scipys(models):
    earlier = models["loss_ratios"].query("year < 2005")
    assert earlier.is_outlier.any()
    parts = models["tail_contributions"].drop_duplicates(["state", "line"]).set_index("state")
    assert parts.distribution.to_dict() == {
        "IL": "gamma",
        "OH": "gamma",
        "MN": "lognorm",
        "WI": "lognorm",
    }
    assert list(parts.index[parts.is_fallback]) == ["OH"]
    for state, part in parts.iterrows():
        ratios = earlier.loss_ratio[
            (earlier.line == part.line) & ((earlier.state == state) | part.is_fallback)
        ]
        shape, _, scale = getattr(stats, part.distribution).fit(ratios[ratios > 0], floc=0)
        assert [part["shape"], part.scale] == pytest.approx([shape, scale], rel=2e-4)
        assert part.zero_share == pytest.approx((ratios == 0).mean())


def test_one_state_line_has_its_distributions_own_tail(models):
    part = models["tail_contributions"].query("insurer_id == 'C1-0'").iloc[0]
    found = models["tail_risk"].query("insurer_id == 'C1-0'").iloc[0]
    positive, quantile = fitted(part), fitted(part).isf(0.01 / (1 - part.zero_share))
    assert found.tail_loss_ratio == pytest.approx(quantile, rel=0.015)
    assert found.tail_mean == pytest.approx(
        positive.expect(lb=quantile, conditional=True), rel=0.015
    )
    assert found.mean_loss_ratio == pytest.approx((1 - part.zero_share) * positive.mean(), rel=0.01)


def test_two_state_lines_equal_quadrature(models):
    a, b = (row for _, row in models["tail_contributions"].query("insurer_id == 'C2-0'").iterrows())
    found = models["tail_risk"].query("insurer_id == 'C2-0'").iloc[0]
    pair = "line_a == line_b and state_a == 'MN' and state_b == 'WI'"
    rho = models["shrunk_correlations"].query(pair).correlation.item()
    z = np.linspace(-8, 8, 8001)
    first = a.weight * a.scale * np.exp(a["shape"] * z)

    def above(total, times=1):
        needed = np.log(np.maximum(total - first, 1e-300) / b.weight / b.scale) / b["shape"]
        chance = stats.norm.sf(needed, rho * z, (1 - rho**2) ** 0.5)
        return integrate.trapezoid(times * chance * stats.norm.pdf(z), z)

    quantile = optimize.brentq(lambda total: above(total) - 0.01, 0.1, 10)
    assert rho > 0.3
    assert found.tail_loss_ratio == pytest.approx(quantile, rel=0.015)
    assert a.tail_share * found.tail_mean == pytest.approx(above(quantile, first) / 0.01, rel=0.025)
    assert a.tail_share + b.tail_share == pytest.approx(1)


def test_an_exceedance_is_a_loss_ratio_above_the_tail(models):
    rows = models["loss_ratios"].query("year == 2005")
    outcomes = (rows.weight * rows.loss_ratio).groupby(rows.insurer_id).sum()
    tails = models["tail_risk"].set_index("insurer_id").tail_loss_ratio
    expected = outcomes[tails.index] > tails
    assert expected.any()
    found = models["tail_trials"].set_index("insurer_id").is_exceeded
    pd.testing.assert_series_equal(found[tails.index], expected, check_names=False)


def test_a_thin_line_and_a_single_year_get_reasons_and_no_numbers(models):
    skips = models["diversification_skips"].set_index(["subject", "scope_id"]).reason
    assert "Cthin" not in set(models["tail_risk"].insurer_id)
    assert "fewer than 20 positive loss ratios" in skips["tail_risk"]["Cthin"]
    for table in ("risk_backtest", "mix_backtest", "tail_backtest"):
        assert models[table].empty
        assert len(skips[table])
