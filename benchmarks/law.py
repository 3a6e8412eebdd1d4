"""The wild cluster bootstrap, beside pyfixest's."""

from collections.abc import Iterator
from functools import partial
from importlib.metadata import version

import duckdb
import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from benchmarks.timing import Comparison, best_of
from lossmart._settings import DEFAULTS
from lossmart.law import fit_law_regression
from lossmart.law._bootstrap import _weights
from tests.support.regression import in_pyfixest


def comparisons(built: duckdb.DuckDBPyConnection) -> Iterator[Comparison]:
    panel = built.sql("from law.law_panel").df()
    # The peer takes only numbers as clusters.
    numbered = panel.assign(state=pd.factorize(panel.domicile_state)[0])
    formula = f"leverage_risk ~ law + {' + '.join(DEFAULTS.law_controls)} | state + year"
    fitted, draws = in_pyfixest(formula, numbered, "state"), DEFAULTS.law_bootstrap_draws
    with threadpool_limits(1):
        our_seconds, found = best_of(5, partial(_fit_and_test, panel))
    # The peer may use both cores, and its own fit is not counted.
    peer_seconds, expected = min(
        (
            best_of(3, partial(fitted.wildboottest, draws, param="law", seed=1, parallel=parallel))
            for parallel in (False, True)
        ),
        key=lambda timed: timed[0],
    )
    p_value = expected["Pr(>|t|)"]
    np.testing.assert_allclose(found, p_value, atol=4 * np.sqrt(2 * p_value / draws) + 1 / draws)
    yield Comparison(
        f"Law: fit, bootstrap and interval: {fitted._N:,} rows, {numbered.state.nunique()} states, "
        f"{draws:,} draws, one thread",
        f"pyfixest {version('pyfixest')} wildboottest",
        peer_seconds,
        our_seconds,
    )


def _fit_and_test(panel: pd.DataFrame) -> float:
    _weights.cache_clear()
    return fit_law_regression(panel, "leverage_risk").effects.p_value_bootstrap["law"]
