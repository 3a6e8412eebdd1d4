"""A test of whether booked reserves keep developing in one direction."""

import numpy as np
import pyarrow as pa
from scipy import special

from lossmart.numerics.arrays import Floats

MIN_YEARS = 6
_SCHEMA = pa.schema(
    {"valuation_id": pa.int32(), "statistic": pa.float64(), "p_value": pa.float64()}
)


def persistence_test(developments: Floats) -> tuple[float, float] | None:
    """Return a t statistic and a p-value for a mean of zero, or None if the years cannot say.

    Each value is one calendar year's development of all origins, so a shock that they share counts
    once. The variance is that of the slowest cosines (Lazarus, Lewis, Stock and Watson, 2018),
    which allows for shocks that last into the next years.
    """
    years = developments.size
    if years < MIN_YEARS:
        return None
    orders = np.arange(1, max(years // 4, 2) + 1)
    cosines = np.sqrt(2 / years) * np.cos(np.pi * np.outer(orders, np.arange(years) + 0.5) / years)
    std_error = np.sqrt(np.mean((cosines @ developments) ** 2) / years)
    if not std_error > 1e-12:
        return None
    statistic = float(developments.mean() / std_error)
    return statistic, float(2 * special.stdtr(orders.size, -abs(statistic)))


def persistence_tests(series: list[tuple[int, list[float]]]) -> pa.Table:
    """Test each valuation's developments, which are in order of time."""
    rows = [
        dict(zip(_SCHEMA.names, (valuation, *result), strict=True))
        for valuation, developments in series
        if (result := persistence_test(np.array(developments)))
    ]
    return pa.Table.from_pylist(rows, _SCHEMA)
