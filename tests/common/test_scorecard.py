"""The scorecard and credibility, against brute force, scikit-learn and the jackknife."""

import numpy as np
import pytest
from sklearn.metrics import mean_tweedie_deviance

from lossmart.errors import NotEstimableError
from lossmart.numerics.credibility import buhlmann_straub
from lossmart.numerics.scorecard import scorecard

LABELS = {"recommended": "rated", "holdout": "3 folds"}


def book(clusters=150, seed=0):
    random = np.random.default_rng(seed)
    cluster = np.repeat(np.arange(clusters), 3)
    exposure, rate = random.uniform(0.2, 2, len(cluster)), random.integers(1, 30, len(cluster)) / 9
    actual = random.poisson(exposure * rate * random.gamma(3, 1 / 3, clusters)[cluster])
    models = {"rated": rate * exposure, "rough": np.ceil(rate) * exposure, "flat": 1.7 * exposure}
    return actual, models, exposure, cluster


@pytest.mark.parametrize(("measure", "power"), [("frequency", 1), ("loss", 1.5)])
def test_scores_equal_a_count_of_pairs_and_scikit_learns_deviance(measure, power):
    actual, models, exposure, cluster = book()
    folds = cluster % 3
    card = scorecard(actual, models, exposure, cluster, measure=measure, folds=folds, **LABELS)
    pairs = np.outer(actual, exposure) * (folds[:, None] == folds)
    for score in card.scores:
        rate = (models[score.model] / exposure).round(9)
        wins = np.sign(rate[:, None] - rate)
        assert score.gini == pytest.approx((pairs * wins).sum() / pairs.sum(), abs=1e-11)
        assert score.deviance == pytest.approx(
            mean_tweedie_deviance(actual / exposure, rate, sample_weight=exposure, power=power)
        )
        assert score.balance == pytest.approx(models[score.model].sum() / actual.sum())
        assert score.gini_less_recommended == pytest.approx(score.gini - card.scores[0].gini)


def test_errors_agree_with_a_jackknife_over_clusters():
    actual, models, exposure, cluster = book()

    def rough(rows):
        kept = {name: values[rows] for name, values in models.items()}
        card = scorecard(
            actual[rows], kept, exposure[rows], cluster[rows], measure="loss", **LABELS
        )
        return card.scores[1]

    whole, parts = rough(cluster >= 0), [rough(cluster != out) for out in range(150)]
    errors = {name: f"{name}_std_error" for name in ("balance", "gini", "deviance")} | {
        f"{name}_less_recommended": f"{name}_difference_std_error" for name in ("gini", "deviance")
    }
    for name, error in errors.items():
        jackknife = np.std([getattr(part, name) for part in parts]) * np.sqrt(149)
        assert getattr(whole, error) == pytest.approx(jackknife, rel=0.04), name


def test_deciles_hold_tenths_of_the_exposure_and_ties_stay_together():
    rates, ones = np.arange(100.0, 0, -1), np.ones(100)
    models = {"rated": rates, "flat": ones}
    lift = scorecard(2 * rates, models, ones, np.arange(100), measure="loss", **LABELS).lift
    assert [row.exposure for row in lift] == [10] * 10 + [100]
    assert [row.actual_rate for row in lift[:10]] == pytest.approx(np.arange(11, 200, 20))
    assert lift[0].expected_rate == 5.5
    assert lift[0].std_error == pytest.approx(np.std(2 * np.arange(10), ddof=1) / np.sqrt(10))


def test_nothing_is_scored_without_a_claim():
    with pytest.raises(NotEstimableError, match="a claim"):
        scorecard([0, 0], {"rated": [1, 2]}, [1, 1], [0, 1], measure="loss", **LABELS)


def test_credibility_recovers_planted_variances_and_gives_back_the_total():
    random = np.random.default_rng(1)
    risks = np.repeat(np.arange(200_000), 4)
    weights, truth = random.uniform(0.5, 6, len(risks)), random.gamma(4, 0.5, 200_000)
    claims = random.poisson(weights * truth[risks])
    fit = buhlmann_straub(claims, weights, risks, risk_count=200_001)
    assert (fit.within_variance, fit.between_variance) == pytest.approx((2, 1), rel=0.03)
    assert fit.rates[risks] @ weights == pytest.approx(claims.sum())
    assert (fit.rates[-1], fit.credibilities[-1]) == (fit.collective_rate, 0)
    # For gamma and Poisson, the posterior mean is linear.
    posterior = (4 + np.bincount(risks, claims)) / (2 + np.bincount(risks, weights))
    assert fit.rates[:-1] == pytest.approx(posterior, rel=0.03)


def test_risks_that_differ_less_than_by_chance_get_no_credibility():
    fit = buhlmann_straub([4, 5, 6], [1, 1, 1], [0, 1, 2], within_variance=5)
    assert fit.rates.tolist() == [5, 5, 5]
    with pytest.raises(NotEstimableError, match="two periods"):
        buhlmann_straub([4, 5, 6], [1, 1, 1], [0, 1, 2])
