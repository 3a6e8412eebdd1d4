"""How often a true null is rejected, and how often an interval covers. Run by `make simulate`."""

import numpy as np
import pandas as pd
import pytest

from lossmart.catalog.settings import DEFAULTS
from lossmart.numerics.threads import map_on_threads
from lossmart.reserves.bias import SPECIFICATIONS, BiasEstimator
from tests.support.simulation import planted_revisions, v_shaped_betas

pytestmark = pytest.mark.simulation

TRIALS = 2000


@pytest.fixture(params=["industry", "five lines", "one line"])
def design(request, demo):
    """Its name, its number of betas, and a function that draws its revisions for given betas."""
    if request.param == "five lines":  # The paper's ten years.
        return request.param, 10, planted_revisions
    if request.param == "one line":
        return request.param, 26, lambda *a: planted_revisions(*a, lines=1, accident_years=20)
    real = demo.frame("from reserves.reserve_revisions where scope = 'industry' order by all")
    column = real.report_year - 1988

    def on_real_reserves(rng, betas):
        mean = betas[column - 1] * real.prior_reserve_ratio - betas[column] * real.reserve_ratio
        # Close to the variance curve that the real residuals give.
        spread = 0.5 * mean.abs() * np.exp(-5.5 * mean.abs())
        return real.assign(payment_ratio=mean + spread * rng.standard_normal(len(real)))

    return request.param, 26, on_real_reserves


def simulate(draw, betas, measure):
    def trial(number):
        rng = np.random.default_rng(number)
        estimator = BiasEstimator(draw(rng, betas), DEFAULTS, rng)
        return [(name, *row) for name in SPECIFICATIONS for row in measure(estimator.fit(name))]

    return [row for rows in map_on_threads(trial, range(TRIALS), None) for row in rows]


def test_bootstrap_rejects_a_true_null_near_five_percent_of_the_time(design):
    name, years, draw = design
    results = pd.DataFrame(
        simulate(
            draw,
            np.ones(years),
            lambda fit: [
                (test.test, test.bootstrap_p_value <= 0.05, (test.p_value or 1) <= 0.05)
                for test in fit.tests
                if test.bootstrap_p_value
            ],
        ),
        columns=["specification", "test", "bootstrap", "asymptotic"],
    ).groupby(["specification", "test"])
    rates = results.mean()
    table = rates.bootstrap.unstack().assign(chi_squared=rates.asymptotic.unstack().wald)
    print(f"\nRejected at 5% in {TRIALS} trials, {name}:\n{(100 * table).round(1)}")
    assert results.size().tolist() == [TRIALS] * 14
    assert rates.bootstrap.between(0.03, 0.08).all()


def covers(beta, truth):
    intervals = [(beta.ci_low, beta.ci_high), (beta.jackknife_ci_low, beta.jackknife_ci_high)]
    return [np.nan if low is None else float(low <= truth <= high) for low, high in intervals]


def test_planted_betas_are_recovered(design):
    name, years, draw = design
    planted = v_shaped_betas(years, kink=years * 4 // 9)
    results = pd.DataFrame(
        simulate(
            draw,
            planted,
            lambda fit: [
                (year, beta.beta - truth, *covers(beta, truth))
                for year, (beta, truth) in enumerate(zip(fit.betas, planted, strict=True))
                if beta.p_value is not None and not beta.is_fragile
            ],
        ),
        columns=["specification", "year", "error", "ci", "jackknife_ci"],
    )
    coverage = 100 * results.groupby("specification")[["ci", "jackknife_ci"]].mean()
    by_year = results.groupby(["specification", "year"]).error
    bias = by_year.mean().abs()
    table = coverage.assign(largest_bias=bias.groupby("specification").max())
    print(f"\n95% intervals in {TRIALS} trials, {name}:\n{table.round(4)}")
    # Least squares is unbiased. The search for a kink is not, so it gets a tolerance instead.
    assert (bias < 4 * by_year.sem()).drop("piecewise").all()
    assert table.largest_bias["piecewise"] < 0.01
    # The paper's HC0 interval is printed for the docs, which warn that it is too narrow.
    assert table.jackknife_ci.fillna(table.ci).between(85, 98).all()
