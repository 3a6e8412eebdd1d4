"""The standard methods against published values and the `chainladder` package."""

import chainladder as cl
import numpy as np
import pytest
from scipy import stats

from tests.support.triangles import from_peer, reserve_models, rows, total

pytestmark = pytest.mark.filterwarnings("ignore")

PLAIN = ["raa", "genins", "mw2008", "mw2014", "ukmotor", "abc"]
BOTH = {"paid_loss": "CumPaidLoss", "incurred_loss": "IncurLoss", "earned_premium": "EarnedPremNet"}


def close(expected):
    return pytest.approx(np.nan_to_num(np.squeeze(expected)), rel=1e-6, abs=1e-6)


def mack(triangle, tail=None, **options):
    developed = cl.Development(sigma_interpolation="mack", **options).fit_transform(triangle)
    return cl.MackChainladder().fit(tail.fit_transform(developed) if tail else developed)


def assert_equals_mack(models, name, peer):
    by_origin = rows(models, "reserve_estimates_by_origin", name)
    assert by_origin.ultimate.to_numpy() == close(peer.ultimate_.values)
    assert by_origin.std_error.to_numpy() == close(peer.mack_std_err_.values[..., -1])
    assert total(models, name).std_error == close(peer.total_mack_std_err_.values)


@pytest.fixture(scope="module")
def samples():
    found = {name: cl.load_sample(name) for name in PLAIN}
    found["quarterly"] = cl.load_sample("quarterly")["paid"]
    found["wkcomp"] = cl.load_sample("clrd").groupby("LOB").sum().loc["wkcomp"]
    return found


@pytest.fixture(scope="module")
def triangles(samples):
    return {
        name: from_peer(name, one, **(BOTH if name == "wkcomp" else {"paid_loss": one.columns[0]}))
        for name, one in samples.items()
    }


@pytest.fixture(scope="module")
def models(triangles):
    return reserve_models(*triangles.values(), reserve_simulations=20_000)


@pytest.mark.parametrize(
    ("name", "unpaid", "error"),
    [("raa", 52_135, 26_909), ("genins", 18_680_856, 2_447_095), ("mw2008", 2_237_826, 108_401)],
)
def test_reserves_and_errors_are_the_published_ones(models, name, unpaid, error):
    found = total(models, name)
    assert (round(found.unpaid), round(found.std_error)) == (unpaid, error)
    assert found.is_reliable


def test_one_year_errors_are_those_of_merz_and_wuthrich(models):
    # Table 4 of their paper of 2008, which rounds its variances.
    published = [0, 567, 1488, 3923, 9723, 28_443, 20_954, 28_119, 53_320]
    by_origin = rows(models, "reserve_estimates_by_origin", "mw2008").one_year_std_error
    assert by_origin.tolist() == pytest.approx(published, abs=1.5)
    assert total(models, "mw2008").one_year_std_error == pytest.approx(81_080, abs=1)


@pytest.mark.parametrize("name", PLAIN)
def test_each_origin_equals_the_package(models, samples, name):
    assert_equals_mack(models, name, mack(samples[name]))


def test_years_that_are_valued_each_quarter_equal_the_package(models, samples):
    found = rows(models, "reserve_estimates_by_origin", "quarterly")
    assert found.ultimate.to_numpy() == close(
        cl.Chainladder().fit(samples["quarterly"]).ultimate_.values
    )
    assert found.unexpired_loss.tolist() == close([0] * 11 + [0.75 * found.ultimate.iloc[-1]])


@pytest.mark.parametrize("measure", ["paid", "incurred"])
def test_methods_with_premium_equal_the_package(models, samples, measure):
    book = samples["wkcomp"]
    losses, premium = book[BOTH[f"{measure}_loss"]], book["EarnedPremNet"].latest_diagonal
    older = cl.Chainladder().fit(book["IncurLoss"]).ultimate_.values.ravel()[:5]
    ratio = older.sum() / premium.values.ravel()[:5].sum()
    peers = {
        f"{measure}_chain_ladder": cl.Chainladder(),
        f"{measure}_bornhuetter_ferguson": cl.BornhuetterFerguson(apriori=ratio),
        f"{measure}_benktander": cl.Benktander(apriori=ratio, n_iters=2),
        f"{measure}_cape_cod": cl.CapeCod(),
        "expected_loss_ratio": cl.ExpectedLoss(apriori=ratio),
    }
    for method, peer in peers.items():
        ultimate = peer.fit(losses, sample_weight=premium).ultimate_.values
        found = rows(models, "reserve_estimates_by_origin", "wkcomp", method)
        assert found.ultimate.to_numpy() == close(ultimate), method
        assert found.unpaid.to_numpy() == close(
            ultimate - book["CumPaidLoss"].latest_diagonal.values
        )


@pytest.mark.parametrize(
    ("column", "options"),
    [
        ("volume_average", {}),
        ("simple_average", {"average": "simple"}),
        ("regression_average", {"average": "regression"}),
        ("geometric_average", {"average": "geometric"}),
        ("medial_average", {"average": "simple", "drop_high": 1, "drop_low": 1}),
        ("latest_3_average", {"n_periods": 3}),
        ("latest_5_average", {"n_periods": 5}),
    ],
)
def test_averages_equal_the_package(models, samples, column, options):
    found = rows(models, "development_factors", "genins")[column].to_numpy()[:-1]
    assert found == close(cl.Development(**options).fit(samples["genins"]).ldf_.values)


@pytest.mark.parametrize(
    ("settings", "options"),
    [
        ({"link_average": "simple"}, {"average": "simple"}),
        (
            {"link_average": "regression", "latest_links": 5},
            {"average": "regression", "n_periods": 5},
        ),
        ({"tail": "exponential"}, {"tail": cl.TailCurve("exponential")}),
        ({"tail": "inverse_power"}, {"tail": cl.TailCurve("inverse_power")}),
        ({"tail": 1.05}, {"tail": cl.TailConstant(1.05)}),
    ],
)
def test_other_averages_and_tails_equal_the_package(triangles, samples, settings, options):
    models = reserve_models(triangles["genins"], **settings)
    assert_equals_mack(models, "genins", mack(samples["genins"], **options))


def test_macks_tests_give_his_values_and_the_packages(models, samples):
    calendar, correlation = rows(models, "chain_ladder_tests", "raa").itertuples()
    assert (calendar.statistic, calendar.expected) == close([14, 12.875])
    assert calendar.std_error**2 == pytest.approx(3.9785, abs=1e-4)
    assert (round(correlation.statistic, 3), correlation.std_error**2) == close([0.07, 1 / 28])
    assert calendar.p_value == close(2 * stats.norm.sf(1.125 / calendar.std_error))
    calendar, correlation = rows(models, "chain_ladder_tests", "abc").itertuples()
    peer = samples["abc"].valuation_correlation(total=True)
    assert (calendar.statistic, calendar.std_error**2) == close(
        [peer.z.values, peer.z_variance.values]
    )
    assert calendar.is_rejected
    assert correlation.statistic == close(
        samples["abc"].development_correlation().t_expectation.values
    )


def test_macks_percentiles_are_of_a_lognormal_with_his_moments(models):
    found = total(models, "raa")
    spread = 1 + (found.std_error / found.unpaid) ** 2
    peer = stats.lognorm(np.sqrt(np.log(spread)), scale=found.unpaid / np.sqrt(spread))
    assert (peer.mean(), peer.std()) == close([found.unpaid, found.std_error])
    percentiles = rows(models, "reserve_percentiles", "raa")
    assert percentiles.unpaid.to_numpy() == close(peer.ppf(np.arange(1, 100) / 100))


def test_expected_payments_are_the_diagonals_of_the_projection(models, samples):
    full = cl.Chainladder().fit(samples["genins"]).full_triangle_.values[0, 0, :, :10]
    increments = np.fliplr(np.diff(full, prepend=0))
    found = rows(models, "expected_payments", "genins")
    assert found.payments.to_numpy() == close([increments.trace(-year) for year in range(1, 10)])
    assert found.year_end.dt.year.tolist() == list(range(2011, 2020))


def test_the_bootstrap_has_the_published_error_of_its_model(models):
    # England and Verrall's analytic error. The bootstrap's ratios run a little above it.
    found = total(models, "genins", "paid_bootstrap")
    assert found.std_error == pytest.approx(2_945_661, rel=0.03)
    assert found.unpaid == pytest.approx(18_680_856, rel=0.015)


def test_the_bootstrap_equals_one_in_plain_numpy(models, samples):
    paid = samples["ukmotor"].values[0, 0]
    is_known, stream = ~np.isnan(paid), np.random.default_rng(5)

    def fit(squares):
        links = is_known[:, 1:]
        factors = (squares[..., 1:] * links).sum(-2) / (squares[..., :-1] * links).sum(-2)
        growth = np.cumprod(np.insert(factors, 0, 1, axis=-1), axis=-1)
        first = np.fliplr(np.eye(7)) * squares / growth[..., None, :]
        return np.diff(first.sum(-1)[..., None] * growth[..., None, :], prepend=0)

    fitted = fit(np.nan_to_num(paid))
    residuals = ((np.diff(paid, prepend=0) - fitted) / np.sqrt(fitted))[is_known] * np.sqrt(28 / 15)
    noise = stream.choice(residuals - residuals.mean(), (40_000, 7, 7))
    means = fit((fitted + noise * np.sqrt(fitted)).cumsum(-1))[:, ~is_known]
    dispersion = np.mean(residuals**2)
    totals = (np.sign(means) * stream.gamma(abs(means) / dispersion, dispersion)).sum(1)
    found = rows(models, "reserve_percentiles", "ukmotor", "paid_bootstrap").unpaid.to_numpy()
    expected = np.percentile(totals, range(5, 96))
    assert found[4:95] == pytest.approx(expected, abs=0.06 * totals.std())


def test_the_bootstrap_depends_on_the_seed_and_not_on_threads_or_other_triangles(triangles):
    def error(*names, **settings):
        models = reserve_models(*(triangles[name] for name in names), **settings)
        return models.ref("bootstrap_summaries").max("std_error").fetchall()

    alone = error("genins", threads=1)
    assert error("genins", "raa", "abc", threads=3) == alone != error("genins", seed=2)
