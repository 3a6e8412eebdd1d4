"""How the uptake of the advanced course answers to the discount."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from lossmart.errors import LossmartError, NotEstimableError
from lossmart.numerics.arrays import Floats


@dataclass(frozen=True)
class UptakeFit:
    alpha: float
    beta: float
    #: NaN with only two years.
    alpha_std_error: float
    beta_std_error: float


def fit_uptake(
    *,
    advanced_riders: ArrayLike,
    total_riders: ArrayLike,
    basic_riders: ArrayLike,
    discount: ArrayLike,
    advanced_effectiveness: ArrayLike,
) -> UptakeFit:
    """Fits `advanced = (total - basic) (1 - exp(-alpha discount - beta effectiveness))`.

    It is by least squares. Each argument has one value a year, or one for all years.
    """
    given = advanced_riders, total_riders, basic_riders, discount, advanced_effectiveness
    try:
        columns = np.column_stack(np.broadcast_arrays(*given)).astype(float)
    except ValueError:
        raise LossmartError(
            "Each argument must be a number, or numbers for the same years."
        ) from None
    advanced, eligible, terms = columns[:, 0], columns[:, 1] - columns[:, 2], columns[:, 3:]
    is_valid = np.isfinite(columns).all(axis=1) & (columns >= 0).all(axis=1) & (advanced < eligible)
    if not (is_valid := is_valid & (terms <= 1).all(axis=1)).all():
        raise LossmartError(
            f"Year {is_valid.argmin() + 1} of the history will not do. No value may be missing or "
            "negative, the trained must be fewer than the total, and both shares at most 1."
        )
    if np.linalg.matrix_rank(terms, rtol=1e-9) < 2:
        raise NotEstimableError(
            "alpha and beta cannot be told apart: the discount must vary, and the effectiveness be "
            "above 0 and not in proportion to it."
        )

    def misses(parameters: Floats) -> Floats:
        return np.asarray(-eligible * np.expm1(-terms @ parameters) - advanced)

    start = np.linalg.lstsq(terms, -np.log1p(-advanced / eligible))[0]
    fit = optimize.least_squares(misses, start, "3-point", xtol=1e-14, ftol=1e-14, gtol=None)
    variance = 2 * fit.cost / (len(advanced) - 2) if len(advanced) > 2 else np.nan
    errors = np.sqrt(variance * np.diag(np.linalg.inv(fit.jac.T @ fit.jac)))
    return UptakeFit(*fit.x.tolist(), *errors.tolist())
