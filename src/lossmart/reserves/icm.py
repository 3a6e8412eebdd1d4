"""The integrated conditional moment statistic of Bierens and Ploberger: the paper's equation 26."""

import numpy as np

from lossmart.numerics.arrays import Floats, kernel
from lossmart.reserves.design import Design

# The statistic then differs from the full double sum by less than n times this.
_TOLERANCE = 1e-12


def icm_factor(design: Design, scale: float) -> Floats:
    """Factor the test's kernel as K = L'L, and return L. Its rank is far below n, so a draw avoids
    the n² sum.
    """
    return _pivoted_cholesky(scale * _bounded(design.current), scale * _bounded(design.prior))


def icm_statistics(factor: Floats, residuals: Floats) -> Floats:
    """Return e'Ke / e'e for each column e of `residuals`."""
    projected = factor @ residuals
    with np.errstate(invalid="ignore"):
        statistics: Floats = _column_squares(projected) / _column_squares(residuals)
    return statistics


def _column_squares(matrix: Floats) -> Floats:
    squares: Floats = np.einsum("ij,ij->j", matrix, matrix)
    return squares


def _bounded(values: Floats) -> Floats:
    if np.ptp(values) == 0:
        return np.zeros_like(values)
    bounded: Floats = np.arctan((values - values.mean()) / values.std(ddof=1))
    return bounded


@kernel
def _sinc(distance: float) -> float:
    return np.sin(distance) / distance if distance != 0 else 1.0


@kernel
def _pivoted_cholesky(first: Floats, second: Floats) -> Floats:
    n = len(first)
    rows = [np.empty(n) for _ in range(0)]  # This is how numba is told an empty list's type.
    remaining = np.ones(n)
    while len(rows) < n:
        pivot = remaining.argmax()
        if remaining[pivot] < _TOLERANCE:
            break
        row = np.empty(n)
        for i in range(n):
            row[i] = _sinc(first[i] - first[pivot]) * _sinc(second[i] - second[pivot])
        for earlier in rows:
            weight = earlier[pivot]
            for i in range(n):
                row[i] -= weight * earlier[i]
        root = np.sqrt(remaining[pivot])
        for i in range(n):
            row[i] /= root
            remaining[i] -= row[i] ** 2
        rows.append(row)
    factor = np.empty((len(rows), n))
    for rank, row in enumerate(rows):
        for i in range(n):
            factor[rank, i] = row[i]
    return factor
