"""Bootstrap every valuation's paid triangle, and summarize the draws as a table."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import pyarrow as pa

from lossmart.catalog.analyses.reserves import ReserveSettings
from lossmart.numerics.arrays import Columns, Floats, Integers
from lossmart.numerics.progress import Progress
from lossmart.numerics.streams import random_stream
from lossmart.numerics.threads import map_on_threads
from lossmart.reserves.odp import Triangle, draw_reserves, fit_increments

_SCHEMA = pa.schema(
    [
        ("valuation_id", pa.int32()),
        ("origin_date", pa.date32()),
        ("mean", pa.float64()),
        ("std_error", pa.float64()),
        ("percentiles", pa.list_(pa.float64())),
    ]
)


def bootstrap_valuations(
    cells: Columns, steps: Columns, names: Mapping[int, Sequence[str]], settings: ReserveSettings
) -> pa.Table:
    """Return a row for each origin, and one without an origin for each valuation's total.

    `cells` is sorted by pattern, origin and age, and `steps` by pattern and age. `names` seeds each
    valuation. One with too few payments for a dispersion gets no rows.
    """

    def summarize(bounds: tuple[int, int]) -> list[dict[str, Any]]:
        own = _rows(cells, *bounds)
        valuation = int(own["valuation_id"][0])
        stream = random_stream(settings.seed, "odp_bootstrap", *names[valuation])
        dates, drawn = [], []
        for first, end in pairwise(_run_bounds(own["pattern_id"])):
            triangle, origin_dates = _triangle(_rows(own, first, end), steps)
            fitted, residuals, dispersion = fit_increments(triangle)
            if np.isnan(dispersion):
                return []
            draws = settings.reserve_simulations
            reserves = draw_reserves(triangle, fitted, residuals, dispersion, draws, stream)
            drawn.append(reserves[triangle.is_estimated])
            dates += origin_dates[triangle.is_estimated].tolist()
        return _summaries(valuation, dates, np.concatenate(drawn))

    valuations = list(pairwise(_run_bounds(cells["valuation_id"])))
    counted = Progress(len(valuations)).counting(summarize)
    summaries = map_on_threads(counted, valuations, settings.threads)
    return pa.Table.from_pylist([row for rows in summaries for row in rows], _SCHEMA)


def _triangle(cells: Columns, steps: Columns) -> tuple[Triangle, np.ndarray]:
    starts = _run_bounds(cells["origin_date"])
    pattern = cells["pattern_id"][0]
    first, end = np.searchsorted(steps["pattern_id"], [pattern, pattern + 1])
    triangle = Triangle(
        starts,
        cells["is_estimated"][starts[:-1]],
        cells["amount"],
        cells["developed"],
        cells["place"],
        cells["ends_link"],
        steps["developed"][first:end],
    )
    return triangle, cells["origin_date"][starts[:-1]].astype("datetime64[D]")


def _summaries(valuation: int, dates: list[Any], reserves: Floats) -> list[dict[str, Any]]:
    totals = reserves.sum(axis=0)
    if not np.isfinite(totals).all():
        return []
    drawn = np.vstack([reserves, totals])
    moments = zip([*dates, None], drawn.mean(axis=1), drawn.std(axis=1, ddof=1), strict=True)
    rows = [
        {"valuation_id": valuation, "origin_date": date, "mean": mean, "std_error": error}
        for date, mean, error in moments
    ]
    # Of n draws, the k-th smallest has k / (n + 1) of the distribution below it on average.
    ranks = np.arange(1, 100) / 100 * (len(totals) + 1) - 1
    rows[-1]["percentiles"] = np.interp(ranks, np.arange(len(totals)), np.sort(totals))
    return rows


def _rows(table: Columns, first: int, end: int) -> Columns:
    return {name: column[first:end] for name, column in table.items()}


def _run_bounds(values: np.ndarray) -> Integers:
    """Return where each run of equal values starts, and then where the last ends."""
    if not len(values):
        return np.zeros(1, dtype=np.int64)
    return np.concatenate([[0], np.flatnonzero(values[1:] != values[:-1]) + 1, [len(values)]])
