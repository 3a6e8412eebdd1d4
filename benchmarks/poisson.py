"""The five frequency models, each with its folds, beside statsmodels.

`python -m benchmarks.poisson DATABASE` runs this alone, on a database that has telematics.
"""

import subprocess
import sys
import time
import warnings
from collections.abc import Iterator
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

import duckdb
import numpy as np
import statsmodels.api as sm
from numpy.testing import assert_allclose

from benchmarks.timing import Comparison
from lossmart.catalog.settings import DEFAULTS
from lossmart.numerics.arrays import Columns, Floats
from lossmart.numerics.shards import Shards
from lossmart.numerics.threads import serial_blas
from lossmart.telematics.frequency import FACTORS, FrequencyFit, Sample, fit_frequency_models

_ROWS = """
    select
        dense_rank() over (order by device_id) as device_number, fold, state_class, behavior_class,
        {keys}, sum(columns('seconds|hard_brakes|big_turns|accidents'))::bigint
    from telematics.frequency_sample
    group by device_id, fold, state_class, behavior_class, {keys}
    order by {keys}
"""


def comparisons(database: Path) -> Iterator[Comparison]:
    """Both sides have one thread, and are timed in processor seconds."""
    with duckdb.connect(database, read_only=True) as built:
        legs = built.sql(_ROWS.format(keys="trip_id, leg")).fetchnumpy()
        states = built.sql(_ROWS.format(keys="trip_id, leg, state")).fetchnumpy()
    settings = DEFAULTS.overridden({"threads": 1})
    shards: Shards[list[Columns]] = Shards([[legs, states]])
    fit_frequency_models(shards, settings)  # This compiles the kernel.
    started = time.process_time()
    fits = fit_frequency_models(shards, settings)
    our_seconds = time.process_time() - started

    peer, peer_seconds = f"statsmodels {version('statsmodels')}", 0.0
    with serial_blas():
        for model, factors in FACTORS.items():
            rows = states if "state" in factors else legs
            peer_seconds += _peer_seconds(rows, [fit for fit in fits if fit.model == model])
    task = f"{len(fits)} Poisson regressions on {len(legs['seconds']):,} legs"
    yield Comparison(task, f"{peer}, Newton", peer_seconds, our_seconds)
    yield Comparison(
        "Importing the Poisson regression",
        peer,
        _import_seconds("statsmodels.discrete.discrete_model"),
        _import_seconds("lossmart.telematics.poisson"),
    )


def _peer_seconds(rows: Columns, fits: list[FrequencyFit]) -> float:
    """Repeat one model's fits in statsmodels, and check that the estimates and errors agree.

    The peer is told which terms and rows to leave out, and gets its design matrix for free. As in
    Lossmart, the first fit starts from a flat rate, and each fold from the first fit.
    """
    sample, seconds = Sample(rows), 0.0
    columns = [np.ones(len(sample.seconds)), *sample.shares.T]
    for factor in FACTORS[fits[0].model]:
        columns += [rows[factor] == level for level in range(1, rows[factor].max() + 1)]
    matrix: Floats = np.column_stack(columns)
    start = np.zeros(len(columns))
    start[0] = np.log(sample.accidents.sum() / sample.seconds.sum())
    for fit in fits:
        is_estimated = np.array([term.std_error is not None for term in fit.terms])
        is_fixed = np.isfinite(np.array([term.fixed_log_rate for term in fit.terms], dtype=float))
        is_used = (rows["fold"] != fit.held_out_fold) & ~matrix[:, is_fixed].any(axis=1)
        design = matrix[np.ix_(is_used, is_estimated)]

        started = time.process_time()
        result = _peer_fit(
            sample.accidents[is_used], design, sample.seconds[is_used], start[is_estimated]
        )
        errors = result.bse
        seconds += time.process_time() - started

        terms = [term for term in fit.terms if term.std_error is not None]
        assert_allclose([term.estimate for term in terms], result.params, rtol=1e-5, atol=1e-6)
        assert_allclose([term.std_error for term in terms], errors, rtol=1e-5)
        if fit.held_out_fold == 0:
            start[is_estimated] = result.params
    return seconds


def _peer_fit(accidents: Floats, design: Floats, exposure: Floats, start: Floats) -> Any:
    """Use Newton's method, and where its undamped steps diverge, start it again from the GLM."""
    model = sm.Poisson(accidents, design, exposure=exposure, check_rank=False)
    with warnings.catch_warnings(action="ignore"):
        with suppress(np.linalg.LinAlgError):
            result = model.fit(start, "newton", disp=False)
            if result.mle_retvals["converged"] and np.isfinite(result.params).all():
                return result
        print("statsmodels' Newton method diverged, and starts again from its GLM.")
        glm = sm.GLM(accidents, design, sm.families.Poisson(), exposure=exposure).fit()
        return model.fit(glm.params, "newton", maxiter=100, disp=False)


def _import_seconds(module: str) -> float:
    """Time an import in a new process that has loaded what both sides need."""
    script = (
        "import time, pandas, sklearn.cluster, lossmart.telematics; "
        f"started = time.process_time(); import {module}; print(time.process_time() - started)"
    )
    return float(subprocess.check_output([sys.executable, "-c", script]))


if __name__ == "__main__":
    for comparison in comparisons(Path(sys.argv[1])):
        print(comparison)
