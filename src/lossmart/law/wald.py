"""A joint test that several estimates are all zero."""

from math import nan

import numpy as np
from scipy import linalg, stats

from lossmart.numerics.arrays import Floats


def wald_test(estimates: Floats, covariance: Floats, degrees: float) -> tuple[float, int, float]:
    """Return the F statistic, its number of distinct restrictions, and its p-value."""
    errors = np.sqrt(np.diag(covariance))
    if not (errors > 0).all():
        return nan, 0, nan
    inverse, rank = linalg.pinvh(covariance / np.outer(errors, errors), rtol=1e-9, return_rank=True)
    statistic = float((estimates / errors) @ inverse @ (estimates / errors)) / rank
    return statistic, int(rank), float(stats.f.sf(statistic, rank, degrees))
