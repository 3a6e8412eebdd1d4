"""Bühlmann-Straub credibility: how far a risk's own experience should move its rate."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lossmart.errors import NotEstimableError
from lossmart.numerics.arrays import Floats, divide_or_zero


@dataclass(frozen=True, eq=False)
class Credibility:
    #: The rate of a risk with no experience. With it, the rates give back the total.
    collective_rate: float
    #: The variance of a period's rate about its risk's own, for one unit of weight.
    within_variance: float
    #: The variance of the risks' true rates. It is 0 if they differ no more than by chance.
    between_variance: float
    #: For each risk, the weight of its own rate, from 0 to 1.
    credibilities: Floats
    #: For each risk, its own rate and the collective one, so weighted.
    rates: Floats


def buhlmann_straub(
    amounts: ArrayLike,
    weights: ArrayLike,
    risks: ArrayLike,
    *,
    risk_count: int = 0,
    within_variance: float | None = None,
) -> Credibility:
    """Estimate each risk's rate, by Bühlmann and Straub's unbiased estimates of the variances.

    Parameters
    ----------
    amounts : array of shape (rows,)
        The claims or losses of a risk in one period: a total, not a rate.
    weights : array of shape (rows,)
        Its exposure, above 0. With a tariff's expected amounts here, the rates are modifiers.
    risks : array of int, shape (rows,)
        Each row's risk, numbered from 0.
    risk_count : int
        The least length of the results. A risk with no row gets the collective rate.
    within_variance : float, optional
        The variance within a risk, if it is known. For Poisson counts it is the mean rate, and
        one row a risk is then enough.

    Returns
    -------
    Credibility
        The variances, and each risk's credibility and rate.

    Raises
    ------
    NotEstimableError
        If there is one risk only, or if `within_variance` is needed and no risk has two rows.

    Examples
    --------
    >>> fit = buhlmann_straub([3, 5, 7, 6, 12, 9], [1] * 6, [0, 0, 0, 1, 1, 1])
    >>> fit.credibilities.round(3).tolist(), fit.rates.round(3).tolist()
    ([0.729, 0.729], [5.542, 8.458])
    """
    amount, weight = np.asarray(amounts, dtype=float), np.asarray(weights, dtype=float)
    risk = np.asarray(risks, dtype=np.int64)
    totals = np.bincount(risk, weight, risk_count).astype(float)
    seen = np.count_nonzero(totals)
    if seen < 2:
        raise NotEstimableError("Credibility needs two risks.")
    own = divide_or_zero(np.bincount(risk, amount, risk_count).astype(float), totals)
    if within_variance is None:
        if len(risk) == seen:
            raise NotEstimableError("Credibility needs a risk with two periods.")
        within_variance = float(weight @ (amount / weight - own[risk]) ** 2 / (len(risk) - seen))
    total, mean = totals.sum(), amount.sum() / weight.sum()
    excess = totals @ (own - mean) ** 2 - (seen - 1) * within_variance
    between = max(float(excess / (total - totals @ totals / total)), 0.0)
    credibilities = divide_or_zero(totals * between, totals * between + within_variance)
    collective = float(credibilities @ own / credibilities.sum() if between else mean)
    rates = collective + credibilities * (own - collective)
    return Credibility(collective, within_variance, between, credibilities, rates)
