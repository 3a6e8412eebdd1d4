"""Every draw, against a loop that refits statsmodels with the same signs."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from lossmart.numerics.streams import random_stream
from lossmart.reserves import fit_reserve_bias
from lossmart.reserves.bootstrap import Signs, bootstrap_p_value
from tests.support import peers
from tests.support.simulation import planted_revisions

# More than one block, and not a whole number of bytes.
DRAWS = 299
SEED = 5


def signs_for(revisions):
    return np.hstack(list(Signs(random_stream(SEED), len(revisions), DRAWS).blocks())).T


def p_value(statistic, payments, center, signs):
    draws = [statistic(center + sign * (payments - center)) for sign in signs]
    return (1 + np.sum(np.array(draws) >= statistic(payments))) / (1 + DRAWS)


def p_values_of(fit):
    found = {test.test: test.bootstrap_p_value for test in fit.tests if test.bootstrap_p_value}
    assert min(found.values()) > 1 / (1 + DRAWS), "a p-value at its floor would match too easily"
    return found


@pytest.mark.parametrize("specification", ["no_intercept", "intercept"])
@pytest.mark.parametrize("shape", [{"lines": 3}, {"lines": 1, "accident_years": 9}])
def test_p_values_equal_refitting_each_draw(specification, shape):
    revisions = planted_revisions(np.random.default_rng(3), np.ones(12), **shape)
    fit = fit_reserve_bias(revisions, specification, bootstrap_draws=DRAWS, seed=SEED)

    signs, payments = signs_for(revisions), revisions.payment_ratio.to_numpy()
    _, betas = peers.dense_design(revisions)
    matrix = peers.with_constant(betas) if specification == "intercept" else betas
    tested = np.flatnonzero(np.count_nonzero(betas, axis=0) > 1)

    def refit(response):
        return sm.OLS(response, matrix).fit(cov_type="HC0")

    def under_null(columns, value):
        fixed, free = value * matrix[:, columns].sum(axis=1), np.delete(matrix, columns, axis=1)
        center = fixed + (sm.OLS(payments - fixed, free).fit().fittedvalues if free.size else 0)
        return p_value(lambda y: peers.wald(refit(y), columns, value), payments, center, signs)

    expected = {"wald": under_null(tested, 1.0)}
    if specification == "intercept":
        expected["intercept"] = under_null([12], 0.0)
    for scale in (1, 5, 10):
        kernel = peers.icm_kernel(revisions, scale)
        expected[f"icm_{scale}"] = p_value(
            lambda y, kernel=kernel: peers.icm(kernel, refit(y).resid),
            payments,
            refit(payments).fittedvalues,
            signs,
        )
    assert p_values_of(fit) == pytest.approx(expected)


def test_piecewise_draws_each_search_for_their_own_kink():
    revisions = planted_revisions(np.random.default_rng(3), np.ones(7), lines=4)
    fit = fit_reserve_bias(revisions, "piecewise", bootstrap_draws=DRAWS, seed=SEED, icm_scales=[5])

    signs, payments = signs_for(revisions), revisions.payment_ratio.to_numpy()
    years, matrix = peers.dense_design(revisions)
    kernel = peers.icm_kernel(revisions, 5)

    def refit(response, constant=True):
        return peers.piecewise_fit(years, matrix, response, years[1:-1], constant)

    unbiased = matrix.sum(axis=1) + np.mean(payments - matrix.sum(axis=1))
    through_zero = payments - refit(payments, constant=False)[1].resid
    fitted = payments - refit(payments)[1].resid
    assert p_values_of(fit) == pytest.approx(
        {
            "wald": p_value(lambda y: peers.wald(refit(y)[1], [0, 1]), payments, unbiased, signs),
            "intercept": p_value(
                lambda y: peers.wald(refit(y)[1], [2], 0.0), payments, through_zero, signs
            ),
            "icm_5": p_value(
                lambda y: peers.icm(kernel, refit(y)[1].resid), payments, fitted, signs
            ),
        }
    )

    draws = [refit(fitted + sign * (payments - fitted))[:2] for sign in signs]
    assert len({kink for kink, _ in draws}) > 2
    paths = [np.dot([1, *peer.params[:2]], peers.zetas(years, kink)) for kink, peer in draws]
    ordered, betas = np.sort(paths, axis=0), pd.DataFrame(fit.betas)
    # With 299 draws, 2.5% lies halfway between the 7th and the 8th from each end.
    np.testing.assert_allclose(betas.ci_low, ordered[6:8].mean(axis=0))
    np.testing.assert_allclose(betas.ci_high, ordered[-8:-6].mean(axis=0))
    np.testing.assert_allclose(betas.std_error, np.std(paths, axis=0, ddof=1), atol=1e-12)


def test_an_ill_conditioned_covariance_does_not_spoil_the_draws(demo):
    revisions = demo.frame("from reserves.reserve_revisions where scope_id = '33499' order by all")
    fit = fit_reserve_bias(revisions, "no_intercept", bootstrap_draws=DRAWS, seed=SEED)

    years, matrix = peers.dense_design(revisions)
    tested = np.isin(years, [beta.report_year for beta in fit.betas if not beta.is_fragile])
    influence, payments = np.linalg.pinv(matrix), revisions.payment_ratio.to_numpy()

    def wald(response):
        betas = influence @ response
        root = np.linalg.qr((influence[tested] * (response - matrix @ betas)).T, mode="r")
        return np.sum(np.linalg.solve(root.T, betas[tested] - 1) ** 2)

    fixed, free = matrix[:, tested].sum(axis=1), matrix[:, ~tested]
    center = fixed + free @ np.linalg.pinv(free) @ (payments - fixed)
    expected = p_value(wald, payments, center, signs_for(revisions))
    assert fit.tests[0].bootstrap_p_value == pytest.approx(expected)


def test_signs_are_fair_and_uncorrelated():
    signs = np.hstack(list(Signs(random_stream(1), 20, 10_001).blocks())).astype(float)
    assert signs.shape == (20, 10_001)
    assert set(np.unique(signs)) == {-1, 1}
    np.testing.assert_allclose(signs.mean(axis=1), 0, atol=0.04)
    np.testing.assert_allclose(np.corrcoef(signs), np.eye(20), atol=0.045)


def test_ties_and_failed_draws_count_against_rejection():
    assert bootstrap_p_value(2.0, np.array([1.0, 2.0 - 1e-12, np.inf, np.nan])) == 4 / 5
