"""Poisson regression with an exposure, for millions of rows and few events.

It never forms the dense design matrix. `benchmarks/poisson.py` compares it with statsmodels.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from lossmart.numerics.arrays import Flags, Floats, Integers, kernel
from lossmart.numerics.regression import independent_columns

_MAX_STEPS = 200
_MIN_GAIN = 1e-11
# The share of a column's length that the earlier columns must leave unexplained.
_COLLINEARITY_TOLERANCE = 1e-5
# With a handful of events, a rate can underflow to zero, and a held-out event then has no deviance.
_MIN_LOG_RATE = -40.0


@dataclass(frozen=True, eq=False)
class Design:
    """A design matrix: the intercept, the `covariates`, and the indicators that `levels` names."""

    events: Floats
    exposure: Floats
    covariates: Floats
    #: For each row and factor, the column that is 1.
    levels: NDArray[np.int16]
    columns: int

    def dense(self, rows: Integers) -> Floats:
        matrix = np.zeros((len(rows), self.columns))
        matrix[:, 0] = 1.0
        matrix[:, 1 : 1 + self.covariates.shape[1]] = self.covariates[rows]
        np.put_along_axis(matrix, self.levels[rows].astype(np.intp), 1.0, axis=1)
        return matrix

    def log_rates(self, coefficients: Floats) -> Floats:
        slopes = coefficients[1 : 1 + self.covariates.shape[1]]
        rates: Floats = coefficients[0] + self.covariates @ slopes
        for factor in self.levels.T:
            rates += coefficients[factor]
        return rates

    def column_sums(self, weights: Floats, groups: Integers) -> Floats:
        """Return the weighted sum of each column within each group, with a row for each group."""
        count = int(groups.max()) + 1
        sums = np.zeros((count, self.columns))
        sums[:, 0] = np.bincount(groups, weights)
        for position, values in enumerate(self.covariates.T, 1):
            sums[:, position] = np.bincount(groups, weights * values)
        for factor in self.levels.T:
            cells = groups * self.columns + factor
            sums += np.bincount(cells, weights, sums.size).reshape(sums.shape)
        return sums


@dataclass(frozen=True, eq=False)
class PoissonFit:
    design: Design
    is_used: Flags
    #: A column that is not estimated has a coefficient of zero.
    is_estimated: Flags
    coefficients: Floats
    covariance: Floats

    @cached_property
    def log_rate_range(self) -> tuple[float, float]:
        fitted = self.design.log_rates(self.coefficients)[self.is_used]
        return max(float(fitted.min()), _MIN_LOG_RATE), float(fitted.max())

    def expected(self) -> Floats:
        """Predict the events of every row, used or not, at a rate within the fitted range."""
        log_rates = np.clip(self.design.log_rates(self.coefficients), *self.log_rate_range)
        return self.design.exposure * np.exp(log_rates)

    def clustered_covariance(self, groups: Integers) -> Floats:
        """Return the sandwich covariance that takes only the groups as independent."""
        residuals = (self.design.events - self.expected()) * self.is_used
        effects = self.design.column_sums(residuals, groups) @ self.covariance
        count = np.count_nonzero(np.bincount(groups[self.is_used]))
        factor = count / (count - 1) if count > 1 else np.nan
        return np.asarray(factor * effects.T @ effects)


def fit_poisson(
    design: Design, is_used: Flags, is_wanted: Flags, start: Floats | None = None
) -> PoissonFit:
    """Maximise the likelihood by Newton's method. The rows in use must have an event.

    A wanted column is estimated only if, over the rows with an event, it adds to those before it.
    The maximum then exists. Otherwise a class without events would get a rate of zero.
    """
    with_events = design.dense(np.flatnonzero(is_used & (design.events > 0)))
    is_estimated = independent_columns(with_events * is_wanted, _COLLINEARITY_TOLERANCE)
    block = np.ix_(is_estimated, is_estimated)

    def evaluate(coefficients: Floats) -> tuple[float, Floats, Floats]:
        score, information = np.zeros(design.columns), np.zeros((design.columns, design.columns))
        arrays = (design.events, design.exposure, design.covariates, design.levels)
        value = _accumulate(*arrays, is_used, coefficients, score, information)
        return value, score, information + np.tril(information, -1).T

    events, exposure = design.events[is_used].sum(), design.exposure[is_used].sum()
    coefficients = np.zeros(design.columns)
    coefficients[0] = np.log(events / exposure)
    flat_value = events * (coefficients[0] - 1)
    if start is not None and (evaluation := evaluate(start * is_estimated))[0] > flat_value:
        coefficients = start * is_estimated
    else:
        evaluation = evaluate(coefficients)

    covariance = np.zeros((design.columns, design.columns))
    gain = np.inf
    for _ in range(_MAX_STEPS):
        value, score, information = evaluation
        covariance[block] = _inverse(information[block])
        step = covariance @ score
        if gain < _MIN_GAIN:
            return PoissonFit(design, is_used, is_estimated, coefficients, covariance)
        gain = float(score @ step)
        evaluation = evaluate(coefficients + step)
        # The slack is the rounding in a sum over all rows. A NaN also halves the step.
        while not evaluation[0] >= value - 1e-10 * abs(value):
            step /= 2
            evaluation = evaluate(coefficients + step)
        coefficients = coefficients + step
    raise ArithmeticError("Newton's method did not reach the maximum of a concave likelihood.")


def poisson_deviances(events: Floats, expected: Floats) -> Floats:
    ratios = np.where(events > 0, events / expected, 1.0)
    return np.asarray(2 * (events * np.log(ratios) - events + expected))


def _inverse(information: Floats) -> Floats:
    # Shares of hard brakes are a millionth of the other columns.
    column_scales = 1 / np.sqrt(np.diag(information))
    scales = np.outer(column_scales, column_scales)
    return np.asarray(np.linalg.pinv(information * scales, rcond=1e-15, hermitian=True) * scales)


@kernel
def _accumulate(
    events: Floats,
    exposure: Floats,
    covariates: Floats,
    levels: NDArray[np.int16],
    is_used: Flags,
    coefficients: Floats,
    score: Floats,
    information: Floats,
) -> float:
    """Fill in the score and the information's lower half, and return the log-likelihood.

    The log-likelihood lacks a constant.
    """
    slots = 1 + covariates.shape[1] + levels.shape[1]
    columns, values = np.zeros(slots + 1, dtype=np.uint64), np.ones(slots + 1)
    log_likelihood = 0.0
    for row in range(len(events)):
        if not is_used[row]:
            continue
        # Most entries are zero. The next one overwrites a zero, which is faster than a branch.
        filled = 1
        for k in range(covariates.shape[1]):
            columns[filled], values[filled] = 1 + k, covariates[row, k]
            filled += covariates[row, k] != 0
        for k in range(levels.shape[1]):
            columns[filled], values[filled] = levels[row, k], 1.0
            filled += 1
        log_rate = 0.0
        for k in range(filled):
            log_rate += coefficients[columns[k]] * values[k]
        expected = exposure[row] * np.exp(log_rate)
        log_likelihood += events[row] * log_rate - expected
        for k in range(filled):
            score[columns[k]] += (events[row] - expected) * values[k]
            for m in range(k + 1):
                information[columns[k], columns[m]] += expected * values[k] * values[m]
    return log_likelihood
