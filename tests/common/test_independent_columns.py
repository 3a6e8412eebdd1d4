"""The choice of independent columns, against ranks from a singular value decomposition."""

import numpy as np
import pytest
from scipy import sparse

from lossmart.numerics.regression import independent_columns


def dependent_matrix(seed):
    """Small whole numbers, so that dependencies are exact, and the same in very unlike units."""
    rng = np.random.default_rng(seed)
    rows, rank, columns = rng.integers(1, [30, 7, 10])
    mixes = rng.integers(-2, 3, (rank, columns)) * (rng.random((rank, columns)) < 0.5)
    exact = (rng.integers(-3, 4, (rows, rank)) @ mixes).astype(float)
    return exact, exact * 10 ** rng.uniform(-8, 8, columns)


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
def test_a_column_is_kept_if_it_raises_the_rank_of_those_before_it(form):
    for seed in range(200):
        exact, in_units = dependent_matrix(seed)
        ranks = [np.linalg.matrix_rank(exact[:, : end + 1]) for end in range(exact.shape[1])]
        expected = np.diff(ranks, prepend=0) == 1
        np.testing.assert_array_equal(independent_columns(form(in_units), 3e-6), expected)


def test_pivoting_keeps_a_basis():
    for seed in range(200):
        exact, in_units = dependent_matrix(seed)
        is_kept = independent_columns(in_units, 1e-6, pivot=True)
        assert is_kept.sum() == np.linalg.matrix_rank(exact * is_kept)
        assert is_kept.sum() == np.linalg.matrix_rank(exact)


def test_pivoting_passes_over_a_nearly_collinear_pair():
    matrix = np.array([[1.0, 1.0, 0.0], [0.0, 1e-4, 1.0]])
    assert independent_columns(matrix, 1e-6).tolist() == [True, True, False]
    assert independent_columns(matrix, 1e-6, pivot=True).tolist() == [True, False, True]


def test_a_residual_is_judged_by_the_length_that_it_had():
    matrix = np.diag([1.0, 1e-12])
    assert independent_columns(matrix, 1e-9).tolist() == [True, True]
    assert independent_columns(matrix, 1e-9, lengths=np.ones(2)).tolist() == [True, False]


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
@pytest.mark.parametrize("shape", [(0, 3), (3, 0), (3, 3)])
def test_an_empty_or_zero_matrix_keeps_nothing(form, shape):
    assert independent_columns(form(np.zeros(shape)), 1e-6).tolist() == [False] * shape[1]
