"""The recommended price's statistics, against peers and planted truths."""

import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy import optimize, stats

from lossmart.numerics.credibility import buhlmann_straub
from lossmart.telematics.prices.behaviors import BEHAVIORS, Trips, fit_behaviors
from lossmart.telematics.prices.effects import Exposure, fit_effects
from lossmart.telematics.prices.experience import fit_experience
from tests.support.planted_fleets import planted_fleet


def random_rows(seed, effects=(0.4, -0.3, 0.1), size=400):
    rng = np.random.default_rng(seed)
    scores = rng.normal(size=(size, 3)) + rng.normal(size=(size, 1))
    miles = rng.gamma(2, 1, size)
    return Exposure(np.arange(size), miles, rng.poisson(miles * np.exp(scores @ effects)), scores)


def by_model(prices):
    return {score.model: score for score in prices.model.scores}


def rank_correlation(fleet, prices):
    """A flat price ranks nobody."""
    found = prices.devices["relativity"]
    return stats.spearmanr(found, fleet.relativities)[0] if np.ptp(found) else 0.0


def coverage(fleet, prices):
    low, high = prices.devices["ci_low"], prices.devices["ci_high"]
    return np.mean((low <= fleet.relativities) & (fleet.relativities <= high))


@pytest.mark.parametrize("seed", range(3))
def test_without_prior_or_limit_the_effects_are_those_of_statsmodels(seed):
    rows = random_rows(seed)
    design = sm.add_constant(rows.scores)
    peer = sm.GLM(rows.claims, design, sm.families.Poisson(), exposure=rows.miles).fit(tol=1e-12)
    found = fit_effects(rows, 1e6, is_signed=True)
    assert_allclose(found.values, peer.params[1:], rtol=1e-7)
    assert_allclose(found.covariance, peer.cov_params()[1:, 1:], rtol=1e-4)


@pytest.mark.parametrize("seed", range(3))
def test_with_both_they_are_the_best_that_a_general_optimizer_finds(seed):
    rows = random_rows(seed)

    def loss(values):
        means = rows.miles * np.exp(values[0] + rows.scores @ values[1:])
        prior = stats.norm.logpdf(values[1:], 0, 0.05).sum()
        return -stats.poisson.logpmf(rows.claims, means).sum() - prior

    bounds = [(None, None)] + 3 * [(0, None)]
    best = optimize.minimize(loss, np.zeros(4), bounds=bounds, tol=1e-14).x[1:]
    assert best[1] == 0
    assert_allclose(fit_effects(rows, 0.05).values, best, atol=1e-5)


def test_the_variance_of_own_claims_is_the_negative_binomials():
    rng = np.random.default_rng(0)
    expected = rng.gamma(3, 0.3, 2000)
    claims = rng.poisson(expected * rng.gamma(2, 0.5, 2000))
    grid = np.linspace(0.2, 0.9, 701)[:, None]
    peer = stats.nbinom.logpmf(claims, 1 / grid, 1 / (1 + grid * expected)).sum(axis=1)
    found = fit_experience(claims.astype(float), expected, 0.05)
    assert found.fitted_variance == pytest.approx(grid[peer.argmax(), 0], abs=1e-3)
    ratio = 2 * (peer.max() - stats.poisson.logpmf(claims, expected).sum())
    assert found.z_score**2 == pytest.approx(ratio, rel=1e-5)


def test_for_one_behaviour_the_credibility_is_buhlmann_and_straubs():
    sample = planted_fleet(0, devices=50, trips=4).trips
    counts, seconds = sample["sharp_turns"] * 1.0, sample["seconds"] * 1.0
    trips = Trips(sample["device"], seconds, counts[:, None])
    model, totals = fit_behaviors(trips), trips.totals(np.arange(50), np.full(50, 4))
    weights = model.long_run_scores(*totals) / model.sampled_scores(totals[1])
    peer = buhlmann_straub(counts, seconds, sample["device"])
    assert_allclose(weights[:, 0], peer.credibilities, rtol=1e-6)


def test_fleets_with_no_signal_stay_flat():
    found = [planted_fleet(seed, spread=1).priced().devices["relativity"] for seed in range(20)]
    assert sum(np.abs(relativities - 1).max() <= 0.1 for relativities in found) >= 18


@pytest.mark.parametrize("seed", range(3))
def test_a_threefold_spread_is_found_and_the_parts_make_the_price(seed):
    fleet = planted_fleet(seed, devices=3000)
    prices = fleet.priced()
    assert rank_correlation(fleet, prices) > 0.7
    flat = by_model(prices)["flat"]
    assert flat.deviance_less_recommended > 2 * flat.deviance_difference_std_error

    found = prices.devices
    constants = found["relativity"] / found["factors"].prod(axis=1) / found["own_claims_factor"]
    assert_allclose(constants, constants[0])
    by_period = found["relativity"][fleet.periods["device"]]
    assert np.average(by_period, weights=fleet.periods["miles"]) == pytest.approx(1)


def test_a_longer_sample_earns_more_credibility():
    short, long = (planted_fleet(0, devices=3000, trips=n).priced().devices for n in (2, 20))
    assert 0 < np.median(short["credibility"]) < np.median(long["credibility"]) - 0.15 < 0.85


def test_risk_that_no_behaviour_shows_is_priced_by_own_claims_unless_that_is_off():
    fleet = planted_fleet(0, spread=1, years=20, unseen_variance=0.7)
    prices = fleet.priced()
    assert prices.model.driving_weight == 0
    assert rank_correlation(fleet, prices) > 0.55
    scores = by_model(prices)
    assert scores["device_price"].gini == pytest.approx(scores["buhlmann_straub"].gini, abs=0.02)
    assert_allclose(fleet.priced(price_own_claims=False).devices["relativity"], 1)


def test_the_scorecard_gives_no_model_credit_for_noise():
    # A model that had seen the claims that it is scored on would have a Gini above 0 here.
    cards = [by_model(planted_fleet(seed, spread=1, devices=150).priced()) for seed in range(30)]
    for model in cards[0]:
        ginis = [card[model].gini for card in cards if card]
        assert np.mean(ginis) <= 2 * stats.sem(ginis), model


def test_a_faulty_sensor_cannot_multiply_a_price_without_bound():
    fleet = planted_fleet(0, devices=3000)
    fleet.trips["hard_braking"][:10] = fleet.trips["seconds"][:10] // 50
    assert 1 < fleet.priced().devices["relativity"][0] < 5


def test_a_device_that_cannot_see_turns_gets_no_discount_for_it():
    fleet = planted_fleet(0, devices=3000)
    fleet.trips["sharp_turns"] = np.where(
        fleet.trips["device"] % 2, fleet.trips["sharp_turns"], np.nan
    )
    found = fleet.priced().devices
    assert found["relativity"][::2].mean() == pytest.approx(found["relativity"].mean(), abs=0.02)
    assert np.isnan(found["sampled_shares"][::2, BEHAVIORS.index("sharp_turns")]).all()


@pytest.mark.parametrize("seed", range(25))
def test_any_small_fleet_gets_finite_balanced_prices(seed):
    rng = np.random.default_rng(seed)
    devices, trips = int(rng.integers(1, 30)), int(rng.integers(1, 4))
    fleet = planted_fleet(seed, 100.0, devices, trips, years=int(rng.integers(1, 3)))
    fleet.periods["claims"] = rng.poisson(
        10 ** rng.uniform(-1, 3) * fleet.relativities[fleet.periods["device"]]
    )
    found = fleet.priced(min_devices_with_claims=5, validation_folds=2 + seed % 19).devices
    by_period = found["relativity"][fleet.periods["device"]]
    assert np.average(by_period, weights=fleet.periods["miles"]) == pytest.approx(1)
    assert not (found["ci_low"] > found["relativity"]).any()
    assert not np.isinf(found["ci_high"]).any()
    assert ((found["credibility"] >= 0) & (found["credibility"] <= 1)).all()


@pytest.mark.simulation
def test_how_often_fleets_with_no_signal_stay_flat():
    found = [planted_fleet(seed, spread=1).priced().devices["relativity"] for seed in range(200)]
    is_flat = [np.abs(relativities - 1).max() <= 0.1 for relativities in found]
    print(f"Within 0.9 to 1.1: {sum(is_flat[:20])} of the first 20, and {sum(is_flat)} of 200")
    assert np.mean(is_flat) >= 0.9


@pytest.mark.simulation
@pytest.mark.parametrize(
    ("design", "is_promised"),
    [
        ({"devices": 3000}, True),
        ({"devices": 3000, "trips": 3}, True),
        ({"devices": 3000, "unseen_variance": 0.5}, True),
        # The manual reports these as limits.
        ({"devices": 1000}, False),
        ({"devices": 3000, "spread": 10}, False),
        ({"devices": 3000, "unseen_variance": 0.1}, False),
    ],
    ids=str,
)
def test_how_well_planted_relativities_are_recovered(design, is_promised):
    figures = []
    for seed in range(60):
        prices = (fleet := planted_fleet(seed, **design)).priced()
        errors = [found - fleet.relativities for found in (prices.devices["relativity"], 1)]
        figures.append([rank_correlation(fleet, prices), coverage(fleet, prices)])
        figures[-1] += np.sqrt(np.mean(np.square(errors), axis=1)).tolist()
    correlation, covered, error, flat_error = np.mean(figures, axis=0)
    print(
        f"{design}: rank correlation {correlation:.3f} (above 0.7 in "
        f"{sum(row[0] > 0.7 for row in figures)} of 60), coverage {covered:.3f}, "
        f"error {error:.3f} against {flat_error:.3f} for a flat price"
    )
    assert error < flat_error
    assert correlation > 0.7 or "unseen_variance" in design
    assert 0.92 <= covered <= 0.98 or not is_promised


@pytest.mark.parametrize("seed", range(5))
def test_the_last_digits_of_the_data_do_not_move_the_variance_of_own_claims(seed):
    rng = np.random.default_rng(seed)
    expected = rng.gamma(2, 0.5, 400)
    claims = rng.poisson(expected * rng.gamma(2, 0.5, 400)).astype(float)
    nudged = expected * (1 + 1e-15 * rng.normal(size=400))
    one, other = (fit_experience(claims, means, 0.05) for means in (expected, nudged))
    assert one.fitted_variance == pytest.approx(other.fitted_variance, rel=1e-11)
