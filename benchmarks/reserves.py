"""The wild bootstrap, beside a loop that refits statsmodels for each draw."""

from collections.abc import Iterator
from functools import partial
from importlib.metadata import version

import duckdb
import numpy as np
import pandas as pd
import statsmodels.api as sm
from threadpoolctl import threadpool_limits

from benchmarks.timing import Comparison, best_of
from lossmart.catalog.settings import DEFAULTS
from lossmart.numerics.arrays import Floats
from lossmart.numerics.streams import random_stream
from lossmart.reserves import fit_reserve_bias
from lossmart.reserves.bootstrap import Signs
from tests.support import peers


def comparisons(demo: duckdb.DuckDBPyConnection) -> Iterator[Comparison]:
    revisions = demo.sql("from reserves.reserve_revisions where scope = 'industry'").df()
    draws = DEFAULTS.bootstrap_draws
    blocks = Signs(random_stream(DEFAULTS.seed), len(revisions), draws).blocks()
    signs = np.hstack(list(blocks)).T.astype(float, order="C")
    for tests, scales in (("Wald", ()), ("Wald and ICM", DEFAULTS.icm_scales)):
        with threadpool_limits(1):
            ours = partial(fit_reserve_bias, revisions, "no_intercept", icm_scales=scales)
            our_seconds, fit = best_of(10, ours)
            peer_seconds, p_values = best_of(3, partial(_refitting_loop, revisions, signs, scales))
        found = [test.bootstrap_p_value for test in fit.tests if test.bootstrap_p_value]
        np.testing.assert_allclose(found, p_values)
        yield Comparison(
            f"Reserve bootstrap, {tests}: {len(revisions)} rows, {draws} draws, one thread",
            f"statsmodels {version('statsmodels')} in a loop",
            peer_seconds,
            our_seconds,
        )


def _refitting_loop(revisions: pd.DataFrame, signs: Floats, scales: tuple[int, ...]) -> Floats:
    """All but the refits is done once, and the ICM sums of all draws are one matrix product."""
    _, matrix = peers.dense_design(revisions)
    payments = revisions.payment_ratio.to_numpy()
    tested, unbiased = np.arange(matrix.shape[1]), matrix.sum(axis=1)
    # The first row of signs leaves the data as it was observed.
    signs = np.vstack([np.ones(len(payments)), signs])
    statistics = [
        [
            peers.wald(sm.OLS(response, matrix, hasconst=False).fit(cov_type="HC0"), tested)
            for response in unbiased + signs * (payments - unbiased)
        ]
    ]
    if scales:
        fit = sm.OLS(payments, matrix).fit()
        responses = fit.fittedvalues + signs * fit.resid
        errors = np.array([sm.OLS(y, matrix, hasconst=False).fit().resid for y in responses])
        for scale in scales:
            weighted = errors @ peers.icm_kernel(revisions, scale)
            statistics.append((weighted * errors).sum(axis=1) / (errors**2).sum(axis=1))
    return np.array([np.mean(np.array(values) >= values[0]) for values in statistics])
