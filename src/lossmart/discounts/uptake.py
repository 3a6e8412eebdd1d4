"""How the uptake of the advanced course answers to the discount."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from lossmart.errors import LossmartError, NotEstimableError
from lossmart.numerics.arrays import Floats


@dataclass(frozen=True)
class UptakeFit:
    """The fitted response of the advanced course's uptake.

    Attributes
    ----------
    alpha : float
        The coefficient of the discount.
    beta : float
        The coefficient of the course's effectiveness.
    alpha_std_error, beta_std_error : float
        Their standard errors, which are NaN with only two years.

    Examples
    --------
    >>> from lossmart.discounts import fit_uptake
    >>> fit = fit_uptake(
    ...     advanced_riders=[1773, 3210, 4613],
    ...     total_riders=66_000,
    ...     basic_riders=6000,
    ...     discount=[0, 0.05, 0.1],
    ...     advanced_effectiveness=0.06,
    ... )
    >>> fit.alpha_std_error < 0.01
    True
    """

    alpha: float
    beta: float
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
    """Estimate how the uptake of the advanced course answers to its discount and effectiveness.

    It fits `advanced = (total - basic) (1 - exp(-alpha discount - beta effectiveness))` by least
    squares. Each argument has one value a year, or one value for all years.

    Parameters
    ----------
    advanced_riders : float or array of shape (years,)
        The number of riders who take the advanced course.
    total_riders : float or array of shape (years,)
        The number of all riders.
    basic_riders : float or array of shape (years,)
        The number of riders who take the basic course.
    discount : float or array of shape (years,)
        The advanced course's discount, as a share of premium. It must vary.
    advanced_effectiveness : float or array of shape (years,)
        The share by which the advanced course lowers losses.

    Returns
    -------
    UptakeFit
        Alpha and beta, with their errors.

    Raises
    ------
    LossmartError
        If the lengths differ, a value is missing or negative, a share is above 1, or the trained
        riders are not fewer than the total.
    NotEstimableError
        If the discount and the effectiveness are in proportion, or either is always zero.

    Examples
    --------
    >>> from lossmart.discounts import fit_uptake
    >>> fit = fit_uptake(
    ...     advanced_riders=[1773, 3210, 4613],
    ...     total_riders=66_000,
    ...     basic_riders=6000,
    ...     discount=[0, 0.05, 0.1],
    ...     advanced_effectiveness=0.06,
    ... )
    >>> round(fit.alpha, 2), round(fit.beta, 2)
    (0.5, 0.5)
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
    is_valid &= (terms <= 1).all(axis=1)
    if not is_valid.all():
        raise LossmartError(
            f"Year {is_valid.argmin() + 1} of the history will not do. No value may be missing or "
            "negative, the trained must be fewer than the total, and both shares at most 1."
        )
    if np.linalg.matrix_rank(terms, rtol=1e-9) < 2:
        raise NotEstimableError(
            "alpha and beta cannot be told apart: the discount must vary, and the effectiveness be "
            "above 0 and not in proportion to it."
        )

    def residuals(parameters: Floats) -> Floats:
        return np.asarray(-eligible * np.expm1(-terms @ parameters) - advanced)

    start = np.linalg.lstsq(terms, -np.log1p(-advanced / eligible))[0]
    fit = optimize.least_squares(residuals, start, "3-point", xtol=1e-14, ftol=1e-14, gtol=None)
    variance = 2 * fit.cost / (len(advanced) - 2) if len(advanced) > 2 else np.nan
    errors = np.sqrt(variance * np.diag(np.linalg.inv(fit.jac.T @ fit.jac)))
    return UptakeFit(*fit.x.tolist(), *errors.tolist())
