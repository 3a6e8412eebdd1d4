"""Remove fixed effects exactly, not by iteration."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from lossmart.numerics.arrays import Floats, Integers

_ROUNDING_PER_ROW = 1e-12


def indicators(codes: Integers, values: Floats | None = None) -> sparse.csr_array:
    """Return a matrix with a row an observation, holding 1 or its value in its code's column."""
    entries = np.ones(len(codes)) if values is None else values
    return sparse.csr_array((entries, codes, np.arange(len(codes) + 1)))


class FixedEffects:
    """Projects out the factor with most levels by its means, and the others as dummies."""

    def __init__(self, factors: Sequence[Integers]) -> None:
        self.largest, *others = sorted(factors, key=lambda factor: -factor.max())
        self.sizes = np.bincount(self.largest)
        #: Orthonormal columns that span what the other factors add to the largest.
        self.basis = np.empty((len(self.largest), 0))
        if others:
            dummies = self._demeaned(np.hstack([indicators(factor).toarray() for factor in others]))
            # The second pass removes the first one's rounding. Both cost less than one SVD.
            self.basis = _orthonormal(_orthonormal(dummies))

    def within(self, columns: Floats) -> Floats:
        """Return the residuals of each column's regression on the fixed effects."""
        demeaned = self._demeaned(columns)
        return np.asarray(demeaned - self.basis @ (self.basis.T @ demeaned))

    def _demeaned(self, columns: Floats) -> Floats:
        means = indicators(self.largest).T @ columns / self.sizes[:, None]
        return np.asarray(columns - means[self.largest])


def _orthonormal(columns: Floats) -> Floats:
    eigenvalues, eigenvectors = np.linalg.eigh(columns.T @ columns)
    is_real = eigenvalues > _ROUNDING_PER_ROW * len(columns)
    return np.asarray(columns @ (eigenvectors[:, is_real] / np.sqrt(eigenvalues[is_real])))
