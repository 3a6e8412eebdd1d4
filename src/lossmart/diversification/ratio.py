"""Measure the diversification ratio of one book."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lossmart.errors import LossmartError, NotEstimableError
from lossmart.numerics.arrays import Floats


@dataclass(frozen=True)
class Diversification:
    """The diversification of one book of business.

    Attributes
    ----------
    diversification_ratio : float
        `undiversified_risk` over `portfolio_risk`. It is 1 for a book with no diversification.
    portfolio_risk : float
        The standard deviation of the book's loss ratio.
    undiversified_risk : float
        The mean of the state-lines' standard deviations, weighted by premium.

    Examples
    --------
    >>> from lossmart.diversification import measure_diversification
    >>> book = measure_diversification([1e6, 1e6], [0.6, 0.8], [[1, 0], [0, 1]])
    >>> round(book.portfolio_risk, 3), round(book.undiversified_risk, 3)
    (0.5, 0.7)
    """

    diversification_ratio: float
    portfolio_risk: float
    undiversified_risk: float


def measure_diversification(
    premiums: ArrayLike, risks: ArrayLike, correlations: ArrayLike
) -> Diversification:
    """Measure the diversification ratio of one book of business (Wunder, 2019).

    The ratio is the risk that the book would have if all its state-lines moved together, over the
    risk that it has. The arguments give the state-lines in one order. If `premiums` is a Series,
    then a Series of risks and a frame of correlations are matched to it by their labels.

    Parameters
    ----------
    premiums : array of shape (n,)
        The premium in each state-line. Only the shares matter, so any unit will do.
    risks : array of shape (n,)
        The standard deviation of each state-line's loss ratio.
    correlations : array of shape (n, n)
        The correlations of the loss ratios, such as `Correlations.shrunk`. NaN counts as 0.

    Returns
    -------
    Diversification
        The ratio, and the two risks that make it up.

    Raises
    ------
    LossmartError
        If the shapes or labels disagree, a premium or risk is negative or not finite, every
        premium is zero, or the correlations are not symmetric or lie outside -1 to 1.
    NotEstimableError
        If the book's variance is not positive.

    Examples
    --------
    >>> from lossmart.diversification import measure_diversification
    >>> book = measure_diversification([1e6, 1e6], [0.2, 0.2], [[1, 0], [0, 1]])
    >>> round(book.diversification_ratio, 3)
    1.414
    """
    shares, deviations, matrix = checked_book(premiums, risks, correlations)
    exposures = shares * deviations
    undiversified, variance = float(exposures.sum()), float(exposures @ matrix @ exposures)
    if variance <= 1e-12 * undiversified**2:
        raise NotEstimableError("The book's variance is not positive, so it has no ratio.")
    risk = min(variance**0.5, undiversified)
    return Diversification(undiversified / risk, risk, undiversified)


def checked_book(
    premiums: ArrayLike, risks: ArrayLike, correlations: ArrayLike
) -> tuple[Floats, Floats, Floats]:
    """Check a book, and return its shares of premium, risks and correlations in one order."""
    if isinstance(premiums, pd.Series):
        risks = aligned(risks, premiums.index, "risk")
        correlations = aligned(correlations, premiums.index, "correlations")
    amounts = np.array(premiums, dtype=float)
    deviations = np.array(risks, dtype=float)
    matrix = np.array(correlations, dtype=float)
    if (
        amounts.ndim != 1
        or deviations.shape != amounts.shape
        or matrix.shape != (amounts.size, amounts.size)
    ):
        raise LossmartError(
            f"n premiums need n risks and n by n correlations, but the shapes are {amounts.shape}, "
            f"{deviations.shape} and {matrix.shape}."
        )
    if not (np.isfinite([amounts, deviations]).all() and amounts.any()):
        raise LossmartError("Premiums and risks must be finite, and some premium above zero.")
    if min(amounts.min(), deviations.min()) < 0:
        raise LossmartError("No premium or risk may be negative.")
    matrix[np.isnan(matrix)] = 0
    np.fill_diagonal(matrix, 1)
    if np.abs(matrix).max() > 1 + 1e-9 or not np.allclose(matrix, matrix.T):
        raise LossmartError("Correlations must be symmetric, and lie from -1 to 1.")
    return amounts / amounts.sum(), deviations, matrix


def aligned(given: ArrayLike, labels: pd.Index, name: str) -> ArrayLike:
    """Put labelled values into the order of the premiums' labels."""
    if not isinstance(given, pd.Series | pd.DataFrame):
        return given
    labelled: pd.Series | pd.DataFrame = given
    for axis in labelled.axes:
        if missing := [label for label in labels if label not in axis]:
            raise LossmartError(f"{missing[0]} has a premium, but no {name}.")
    return np.asarray(labelled.loc[labels, labels] if labelled.ndim == 2 else labelled.loc[labels])
