"""Tests of the residuals that need no bootstrap."""

import numpy as np
from scipy.special import chdtrc

from lossmart.numerics.arrays import Floats
from lossmart.numerics.regression import independent_columns
from lossmart.reserves.results import SpecificationTest
from lossmart.reserves.specifications import RANK_TOLERANCE, best_fit


def jarque_bera(residuals: Floats) -> SpecificationTest | None:
    """Test whether the residuals are normal. There is no test if they are constant."""
    if _is_constant(residuals):
        return None
    standardised = (residuals - residuals.mean()) / residuals.std()
    skewness, kurtosis = np.mean(standardised**3), np.mean(standardised**4)
    statistic = len(residuals) / 6 * (skewness**2 + (kurtosis - 3) ** 2 / 4)
    return chi_squared_test("jarque_bera", statistic, degrees_of_freedom=2)


def breusch_pagan(residuals: Floats, regressors: Floats) -> SpecificationTest | None:
    """Test for heteroskedasticity in Koenker's form, by the n R² of the squared residuals."""
    squares = residuals**2
    matrix = np.column_stack([regressors, np.ones(len(squares))])
    kept = np.flatnonzero(independent_columns(matrix, RANK_TOLERANCE, pivot=True))
    if _is_constant(squares) or len(kept) == 1:
        return None
    _, fitted = best_fit(matrix[np.newaxis, :, kept], squares)
    statistic = len(squares) * fitted.var() / squares.var()
    return chi_squared_test("breusch_pagan", statistic, degrees_of_freedom=len(kept) - 1)


def chi_squared_test(name: str, statistic: float, degrees_of_freedom: int) -> SpecificationTest:
    return SpecificationTest(
        test=name,
        statistic=float(statistic),
        degrees_of_freedom=degrees_of_freedom,
        p_value=float(chdtrc(degrees_of_freedom, statistic)),
    )


def _is_constant(values: Floats) -> bool:
    return bool(np.ptp(values) <= 1e-9 * np.abs(values).max())
