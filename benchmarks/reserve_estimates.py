"""The over-dispersed Poisson bootstrap of every 2007 triangle, beside the chainladder package."""

import warnings
from collections.abc import Iterator
from functools import partial
from importlib.metadata import version

import chainladder as cl
import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from benchmarks.timing import Comparison, best_of
from lossmart.catalog.settings import DEFAULTS
from lossmart.demo.schedule_p import schedule_p
from tests.support import triangles
from tests.support.models import Models

KEY = ["insurer_id", "line"]
SAMPLE = 30


def comparisons() -> Iterator[Comparison]:
    cells = schedule_p().to_pandas().query("accident_year >= 1998 and report_year <= 2007")
    with threadpool_limits(1):
        our_seconds, ours = min(
            (best_of(1, partial(_bootstrap, _models(cells))) for _ in range(3)),
            key=lambda timed: timed[0],
        )
        # The package takes zero for missing, so it gets full triangles that have none.
        full = [
            (key, paid)
            for key, paid in cells.groupby(KEY)
            if len(paid) == 55 and (paid.paid_loss > 0).all()
        ]
        sample = dict(full[:: len(full) // SAMPLE][:SAMPLE])
        timed = [best_of(2, partial(_peer, _peer_triangle(paid))) for paid in sample.values()]
    seconds, errors = np.transpose(timed)
    # The package scales its residuals by the hat matrix, so single triangles differ.
    np.testing.assert_allclose(np.median(ours[list(sample)] / errors), 1, rtol=0.15)
    yield Comparison(
        f"ODP bootstrap: {len(ours)} triangles, {DEFAULTS.reserve_simulations} draws, one thread",
        f"chainladder {version('chainladder')}, timed on {SAMPLE} and scaled",
        seconds.mean() * len(ours),
        our_seconds,
    )


def _models(cells: pd.DataFrame) -> Models:
    dated = cells.assign(
        origin_date=pd.to_datetime(cells.accident_year.astype(str)),
        age_months=12 * (cells.report_year - cells.accident_year + 1),
    )
    rows = triangles.cells("", dated).assign(insurer_id=cells.insurer_id, line=cells.line)
    models = triangles.reserve_models(rows.assign(incurred_loss=np.nan), threads=1)
    models.session.execute("set threads = 1")
    return models


def _bootstrap(models: Models) -> pd.Series:
    """From the cells to each total's error, with the SQL that fits the factors."""
    totals = models["bootstrap_summaries"].query("origin_date.isna()")
    return totals.merge(models["valuations"], on="valuation_id").set_index(KEY).std_error


def _peer_triangle(paid: pd.DataFrame) -> cl.Triangle:
    years = paid.astype({"accident_year": str, "report_year": str})
    return cl.Triangle(years, "accident_year", "report_year", "paid_loss", cumulative=True)


def _peer(triangle: cl.Triangle) -> float:
    with warnings.catch_warnings(action="ignore"):
        sampler = cl.BootstrapODPSample(n_sims=DEFAULTS.reserve_simulations, random_state=1)
        reserves = cl.Chainladder().fit(sampler.fit_transform(triangle)).ibnr_
        return np.nansum(reserves.values, axis=(1, 2, 3)).std()
