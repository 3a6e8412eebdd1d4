"""Every window's estimated correlations, as one long table."""

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from lossmart.catalog.analyses.diversification import DiversificationSettings
from lossmart.diversification.moving_windows import window_correlations
from lossmart.numerics.arrays import Columns, Floats, kernel
from lossmart.numerics.threads import map_on_threads

# There are millions of rows, so the numbers of state-lines and windows are short.
PAIR = {"part_a": pa.int16(), "part_b": pa.int16(), "correlation": pa.float64()}

_SCHEMA = pa.schema({"window_id": pa.int16()} | PAIR | {"pairs": pa.int32()})


def correlation_table(
    holdings: Columns, windows: pd.DataFrame, settings: DiversificationSettings
) -> pa.Table:
    """Tabulate every estimated correlation. `holdings` has no outliers, and `windows` has all
    years.
    """
    tables: list[pa.Table] = []
    for _, market in windows.groupby("market"):
        # A market's state-lines are numbered in one run.
        first, last = int(market["first_part"].min()), int(market["last_part"].max())
        own = (first <= holdings["part"]) & (holdings["part"] <= last)
        covered = market[market.is_covered]
        found = window_correlations(
            holdings["book"][own],
            holdings["part"][own] - first,
            holdings["year"][own],
            holdings["loss_ratio"][own],
            state_line_count=last - first + 1,
            windows=covered.year.to_numpy()[:, None] - [settings.risk_window_years, 1],
            min_pairs=settings.min_correlation_pairs,
            threads=settings.threads,
        )
        rows = zip(covered.window_id, found.correlations, found.pairs, strict=True)
        tables += map_on_threads(
            _estimated_rows, [(*row, first, last) for row in rows], settings.threads
        )
    return pa.concat_tables([_SCHEMA.empty_table(), *tables])


def _estimated_rows(window: tuple[int, Floats, NDArray[np.int32], int, int]) -> pa.Table:
    window_id, correlations, pairs, first, last = window
    a, b, count = _pack_estimated(correlations, pairs, first, last)
    ids = np.full(count, window_id, dtype=np.int16)
    return pa.table(
        [ids, a[:count], b[:count], correlations[:count], pairs[:count]], schema=_SCHEMA
    )


@kernel
def _pack_estimated(
    correlations: Floats, pairs: NDArray[np.int32], first: int, last: int
) -> tuple[NDArray[np.int16], NDArray[np.int16], int]:
    """Move the estimated pairs to the front, and return their state-lines and their number."""
    firsts, seconds = np.empty((2, len(pairs)), dtype=np.int16)
    at = kept = 0
    for a in range(first, last):
        for b in range(a + 1, last + 1):
            firsts[kept], seconds[kept] = a, b
            correlations[kept], pairs[kept] = correlations[at], pairs[at]
            kept += not np.isnan(correlations[at])
            at += 1
    return firsts, seconds, kept
