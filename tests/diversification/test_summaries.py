"""The descriptive tables, beside pandas."""

import numpy as np
import pandas as pd
import pytest

from tests.support.market import BOOK, PART, assert_same, market_models, random_page

SPREAD = {"mean": "mean", "median": "median", "std_dev": "std", "minimum": "min", "maximum": "max"}


@pytest.fixture(scope="module")
def models():
    return market_models(random_page(1), first_described_year=2001, top_correlations=3)


@pytest.fixture(scope="module")
def described(models):
    rows = models["loss_ratios"].query("year >= 2001 and not is_outlier")
    lines = rows.groupby([*BOOK, "line"], as_index=False).sum(numeric_only=True)
    ratios = lines.direct_losses_incurred / lines.direct_premiums_written
    return pd.concat([rows, lines.assign(state="all", loss_ratio=ratios)], ignore_index=True)


def test_loss_ratios(models, described):
    groups = described.groupby(PART).loss_ratio
    expected = groups.agg(observations="size", **SPREAD)
    for percent in (5, 25, 75, 95):
        expected[f"percentile_{percent}"] = groups.quantile(percent / 100)
    assert_same(models["loss_ratio_summary"], expected.reset_index(), PART)


def test_histograms(models, described):
    found = models["loss_ratio_histograms"].set_index(PART).sort_index(kind="stable")
    edges = np.append(np.linspace(0, 2, 41), np.inf)
    for part, values in described.groupby(PART).loss_ratio:
        bins = found.loc[part].sort_values("bin_low")
        np.testing.assert_allclose(bins.bin_low, edges[:-1])
        np.testing.assert_allclose(bins.share, np.histogram(values, edges)[0] / len(values))


def test_risks_by_line(models):
    own = models["state_line_risk"].query("not is_fallback")
    expected = own.groupby(["year", "line"]).risk.agg(states="size", **SPREAD).reset_index()
    assert_same(models["risk_summary"], expected, ["year", "line"])


def test_correlations_by_pair_of_lines(models):
    def weighted(rows):
        repeated = np.repeat(rows.correlation.to_numpy(), rows.pairs)
        return pd.Series(
            {
                "weighted_mean": repeated.mean(),
                "weighted_std_dev": repeated.std(),
                "weighted_median": np.quantile(repeated, 0.5, method="inverted_cdf"),
                "total_pairs": len(repeated),
                "pairs_at_maximum": rows.pairs[rows.correlation.idxmax()],
            }
        )

    key = ["year", "line_a", "line_b"]
    groups = models["state_line_correlations"].groupby(key)
    expected = groups.correlation.agg(correlations="size", **SPREAD)
    expected = expected.join(groups[["correlation", "pairs"]].apply(weighted))
    assert_same(models["correlation_summary"], expected.reset_index(), key)


def test_the_largest_correlations(models):
    key = ["line_a", "line_b", "state_a", "state_b"]
    means = models["state_line_correlations"].groupby(key).correlation.agg(mean_correlation="mean")
    expected = means.sort_values("mean_correlation").groupby(key[:2]).tail(3).reset_index()
    assert_same(models["largest_correlations"], expected, key)


def test_ratios_by_line(models):
    writers = models["loss_ratios"][[*BOOK, "line"]]
    writers = pd.concat([writers, writers.assign(line="all")]).drop_duplicates()
    rated = models["insurer_diversification"].dropna(subset="diversification_ratio").merge(writers)
    expected = rated.groupby(["year", "line"]).diversification_ratio.agg(insurers="size", **SPREAD)
    assert_same(models["ratio_summary"], expected.reset_index(), ["year", "line"])


def test_the_ratios_correlation_with_concentration(models):
    rated = models["insurer_diversification"].dropna(subset="diversification_ratio")
    found = models["concentration_correlations"].set_index("period")
    for period, rows in (("all", rated), ("2006", rated[rated.year == 2006])):
        expected = rows[["diversification_ratio", "hhi_line", "hhi_state"]].corr().to_numpy()
        np.testing.assert_allclose(found.loc[period][1:], expected[np.triu_indices(3, 1)])


def test_ratios_by_size(demo):
    panel = demo.frame("from diversification.performance_panel order by admitted_assets")
    deciles = np.array_split(panel.diversification_ratio.to_numpy(), 10)
    found = demo.frame("from diversification.ratio_by_size order by size_group")
    np.testing.assert_allclose(found.mean_ratio, [decile.mean() for decile in deciles])
