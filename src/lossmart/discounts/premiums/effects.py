"""Log-linear effects, with errors that allow for good and bad calendar years.

A year's weather or traffic moves all policies together, so a large book pins its trend down no
better than its few years do. That variance is estimated from the years' scatter about the trend
(DerSimonian and Laird, 1986), and has few degrees of freedom.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import stats

from lossmart.numerics.arrays import Flags, Floats, Integers


class Variance(NamedTuple):
    """One of the independent parts of the variance of a log."""

    value: float
    degrees: float = np.inf


@dataclass(frozen=True)
class YearShocks:
    #: The variance of a year's log level about the trend.
    variance: float
    #: With none, there are too few years to estimate it, and it is taken as 0.
    degrees: int
    #: What it adds to the variances of the base, which is the priced year's, and of the trend.
    of_base: float
    of_trend: float


@dataclass(frozen=True)
class Effects:
    #: One for each term of the book, the base first and the trend last.
    coefficients: Floats
    #: Of those and then any further terms, given the years' shocks. It is 0 for a term that is
    #: not estimated.
    covariance: Floats
    is_estimated: Flags
    shocks: YearShocks

    def variances(self, term: int) -> list[Variance]:
        """Return the parts of one coefficient's variance."""
        shared = {0: self.shocks.of_base, len(self.coefficients) - 1: self.shocks.of_trend}
        own = float(self.covariance[term, term])
        return [Variance(own), Variance(shared.get(term, 0.0), self.shocks.degrees)]

    def of_total(self, gradient: Floats, *, has_own_shock: bool) -> list[Variance]:
        """Return the parts of the variance of the log of a total in the priced year."""
        shared = self.shocks.of_base + has_own_shock * self.shocks.variance
        own = float(gradient @ self.covariance @ gradient)
        return [Variance(own), Variance(shared, self.shocks.degrees)]


def year_shocks(
    elapsed: Integers, residuals: Floats, variances: Floats, *, has_trend: bool
) -> YearShocks:
    """Estimate the shocks from each year's relative residual and its sampling variance."""
    terms = np.column_stack([np.ones(len(elapsed)), elapsed])[:, : 1 + has_trend]
    degrees = len(elapsed) - terms.shape[1]
    if degrees < 1 or not (variances > 0).all():
        return YearShocks(0.0, 0, 0.0, 0.0)
    weights = 1 / variances
    solver = np.linalg.solve(terms.T * weights @ terms, terms.T * weights)
    scatter = weights @ (residuals - terms @ solver @ residuals) ** 2
    variance = max(float((scatter - degrees) / (weights @ (1 - np.diag(terms @ solver)))), 0.0)
    added = variance * (solver**2).sum(axis=1)
    return YearShocks(variance, degrees, float(added[0]), float(added[-1] * has_trend))


def interval(
    estimate: float, parts: Sequence[Variance], significance_level: float
) -> tuple[float, float, float]:
    """Return a positive estimate and its interval's ends, which are NaN if nothing varies.

    The interval is Student's on the log, with Satterthwaite's degrees of freedom.
    """
    total = sum(part.value for part in parts)
    if not total > 0:
        return estimate, np.nan, np.nan
    inverse = sum((part.value / total) ** 2 / part.degrees for part in parts if part.value > 0)
    degrees = 1 / inverse if inverse > 1e-9 else np.inf
    with np.errstate(over="ignore"):
        factor = float(np.exp(stats.t.isf(significance_level / 2, degrees) * np.sqrt(total)))
    return estimate, estimate / factor, estimate * factor


def fixed_trend(given: float | None, years: Integers, fewest_years: int) -> float | None:
    """Return the log of a trend that is given, 0 with too few years, or None to estimate it."""
    if given is not None:
        return float(np.log1p(given))
    return 0.0 if len(np.unique(years)) < fewest_years else None
