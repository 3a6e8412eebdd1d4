"""Steps that the regressions of several analyses share."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg, sparse, stats

from lossmart.numerics.arrays import Flags, Floats


def t_test(
    estimates: Any, std_errors: Any, degrees: ArrayLike, significance_level: float
) -> tuple[Any, Any, Any]:
    """Return the two-sided p-value and the interval's ends, for one estimate or for an array."""
    p_values = 2 * stats.t.sf(np.abs(estimates) / std_errors, degrees)
    margins = std_errors * stats.t.isf(significance_level / 2, degrees)
    return p_values, estimates - margins, estimates + margins


def independent_columns(
    matrix: Floats | sparse.csr_array,
    tolerance: float,
    *,
    lengths: Floats | None = None,
    pivot: bool = False,
) -> Flags:
    """Choose linearly independent columns that span a matrix.

    A column is kept if the part of it that the columns kept so far leave unexplained is longer
    than `tolerance` times its length. Of two collinear columns, the earlier one therefore stays.

    Parameters
    ----------
    matrix : array or sparse array of shape (rows, columns)
        The regressors. A sparse matrix is judged by its cross products, which hold half the
        digits, so its tolerance should be above 1e-7.
    tolerance : float
        The share of a column's length below which its unexplained part is rounding error.
    lengths : array of shape (columns,), optional
        The lengths to judge by, in place of the columns' own. Columns that are themselves
        residuals should be judged by the lengths that they had at first.
    pivot : bool
        Take the least explained column next, instead of going from left to right. The columns
        that are kept are then as well conditioned as a greedy choice can make them.

    Returns
    -------
    array of bool, shape (columns,)
        Whether each column is kept. A column of zeros never is.
    """
    columns = _cross_product_root(matrix) if sparse.issparse(matrix) else matrix
    if lengths is None:
        lengths = np.linalg.norm(columns, axis=0)
    scaled = columns / np.where(lengths > 0, lengths, 1.0)
    is_kept = np.zeros(scaled.shape[1], dtype=bool)

    if pivot:
        triangle, order = linalg.qr(scaled, mode="r", pivoting=True)
        rank = np.count_nonzero(np.abs(np.diag(triangle)) > tolerance)
        is_kept[order[:rank]] = True
        return is_kept

    basis = np.zeros(scaled.T.shape)
    for position, column in enumerate(scaled.T):
        earlier = basis[:position]
        residual = column - earlier @ column @ earlier
        residual -= earlier @ residual @ earlier  # This removes the first projection's rounding.
        length = np.linalg.norm(residual)
        if length > tolerance:
            is_kept[position] = True
            basis[position] = residual / length
    return is_kept


def _cross_product_root(matrix: sparse.csr_array) -> Floats:
    """Return a square matrix whose columns have the lengths and angles of the given ones."""
    products = (matrix.T @ matrix).toarray()
    lengths = np.sqrt(np.diag(products))
    # With unit columns, a long column's rounding error cannot swamp a short column.
    scales = np.where(lengths > 0, lengths, 1.0)
    eigenvalues, eigenvectors = np.linalg.eigh(products / np.outer(scales, scales))
    return np.asarray((eigenvectors * np.sqrt(np.maximum(eigenvalues, 0))).T * lengths)
