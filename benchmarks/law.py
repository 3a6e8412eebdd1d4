"""The wild cluster bootstrap, beside pyfixest's."""

from collections.abc import Iterator
from functools import partial
from importlib.metadata import version

import duckdb
import numpy as np
import pandas as pd
import pyfixest
from threadpoolctl import threadpool_limits

from benchmarks.timing import Comparison, best_of
from lossmart.catalog.settings import DEFAULTS
from lossmart.law import fit_law_regression
from lossmart.law.bootstrap import _weights, wild_cluster_test
from lossmart.law.panel import prepared
from lossmart.law.specifications import SPECIFICATIONS, fit_specification

#: The synthetic market then has the paper's 35,000 company-years.
SCALE = 11

_OUTCOME = "leverage_risk"


def comparisons(built: duckdb.DuckDBPyConnection) -> Iterator[Comparison]:
    panel, draws = built.sql("from law.law_panel").df(), DEFAULTS.law_bootstrap_draws
    fit, _ = fit_specification(prepared(panel), _OUTCOME, SPECIFICATIONS["baseline"], DEFAULTS)

    def bootstrap() -> float:
        _weights.cache_clear()
        return wild_cluster_test(fit, np.eye(len(fit.terms))[0], DEFAULTS).p_value

    def from_the_frame() -> None:
        _weights.cache_clear()
        fit_law_regression(panel, _OUTCOME)

    with threadpool_limits(1):
        (seconds, found), (whole_seconds, _) = best_of(10, bootstrap), best_of(10, from_the_frame)

    # The peer takes only numbers as clusters. It may use both cores.
    numbered = panel.assign(state=pd.factorize(panel.domicile_state)[0])
    formula = f"{_OUTCOME} ~ law + {' + '.join(DEFAULTS.law_controls)} | state + year"
    fit_seconds, fitted = best_of(5, partial(pyfixest.feols, formula, numbered, {"CRV1": "state"}))
    test = partial(fitted.wildboottest, draws, param="law", seed=1)
    timings = [best_of(5, partial(test, parallel=parallel)) for parallel in (False, True)]
    peer_seconds, p_value = min((took, table["Pr(>|t|)"]) for took, table in timings)
    np.testing.assert_allclose(found, p_value, atol=4 * np.sqrt(2 * p_value / draws) + 1 / draws)

    size = f"{len(fit.residuals):,} rows, {fit.clusters} states, {draws:,} draws"
    peer = f"pyfixest {version('pyfixest')} wildboottest"
    yield Comparison(f"Wild cluster bootstrap: {size}, one thread", peer, peer_seconds, seconds)
    yield Comparison("  with both fits", peer, fit_seconds + peer_seconds, whole_seconds)
