"""Poisson regression with an exposure, for millions of rows and few events.

It never forms the dense design matrix. `benchmarks/poisson.py` compares it with statsmodels.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lossmart.numerics.arrays import Flags, Floats, Integers, kernel
from lossmart.numerics.regression import independent_columns
from lossmart.numerics.rounds import Rounds, finish
from lossmart.numerics.shards import Shards, totals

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

    def of_rows(self, rows: Integers) -> "Design":
        arrays = self.events[rows], self.exposure[rows], self.covariates[rows], self.levels[rows]
        return Design(*arrays, self.columns)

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

    def column_sums(self, weights: Floats, groups: Integers, count: int) -> Floats:
        """Return the weighted sum of each column within each group, with a row for each group."""
        sums = np.zeros((count, self.columns))
        sums[:, 0] = np.bincount(groups, weights, count)
        for position, values in enumerate(self.covariates.T, 1):
            sums[:, position] = np.bincount(groups, weights * values, count)
        for factor in self.levels.T:
            cells = groups * self.columns + factor
            sums += np.bincount(cells, weights, sums.size).reshape(sums.shape)
        return sums


#: Gives a shard's design, and which of its rows are in use.
RowsOf = Callable[[Any], tuple[Design, Flags]]


@dataclass(frozen=True, eq=False)
class Estimate:
    #: A column that is not estimated has a coefficient of zero.
    is_estimated: Flags
    coefficients: Floats
    covariance: Floats
    log_rate_range: tuple[float, float]

    def predicted(self, design: Design) -> Floats:
        """Predict the events of every row, used or not, at a rate within the fitted range."""
        log_rates = np.clip(design.log_rates(self.coefficients), *self.log_rate_range)
        return design.exposure * np.exp(log_rates)

    def group_effects(self, design: Design, is_used: Flags, groups: Integers) -> tuple[Floats, int]:
        """Return what these groups add to the sandwich covariance, and how many are in use."""
        names, places = np.unique(groups, return_inverse=True)
        residuals = (design.events - self.predicted(design)) * is_used
        effects = design.column_sums(residuals, places, len(names)) @ self.covariance
        return effects.T @ effects, int(np.count_nonzero(np.bincount(places[is_used])))


@dataclass(frozen=True, eq=False)
class PoissonFit(Estimate):
    design: Design

    def expected(self) -> Floats:
        return self.predicted(self.design)


def fit_poisson(
    design: Design, is_used: Flags, is_wanted: Flags, start: Floats | None = None
) -> PoissonFit:
    """Do `estimate_poisson` on rows that are all at hand."""
    rounds = estimate_poisson(lambda _: (design, is_used), is_wanted, start)
    return PoissonFit(**vars(finish(rounds, Shards([None]))), design=design)


def estimate_poisson(rows_of: RowsOf, is_wanted: Flags, start: Floats | None) -> Rounds[Estimate]:
    """Maximise the likelihood by Newton's method. The rows in use must have an event.

    A wanted column is estimated only if, over the rows with an event, it adds to those before it.
    The maximum then exists. Otherwise a class without events would get a rate of zero.
    """
    surveys = yield partial(_survey, rows_of)
    with_events = np.concatenate([rows for rows, _ in surveys])
    is_estimated = independent_columns(with_events * is_wanted, _COLLINEARITY_TOLERANCE)
    block, columns = np.ix_(is_estimated, is_estimated), len(is_wanted)

    def evaluate(coefficients: Floats) -> Rounds[tuple[float, Floats, Floats]]:
        sums = sum(
            (yield partial(_evaluate, rows_of, coefficients)), np.zeros((columns + 2, columns))
        )
        return sums[-1, 0], sums[-2], sums[:-2] + np.tril(sums[:-2], -1).T

    events, exposure = totals(sums for _, sums in surveys)
    coefficients = np.zeros(columns)
    coefficients[0] = np.log(events / exposure)
    flat_value = events * (coefficients[0] - 1)
    evaluation = None if start is None else (yield from evaluate(start * is_estimated))
    if start is not None and evaluation and evaluation[0] > flat_value:
        coefficients = start * is_estimated
    else:
        evaluation = yield from evaluate(coefficients)

    covariance = np.zeros((columns, columns))
    gain = np.inf
    for _ in range(_MAX_STEPS):
        value, score, information = evaluation
        covariance[block] = _inverse(information[block])
        step = covariance @ score
        if gain < _MIN_GAIN:
            lows, highs = zip(*(yield partial(_range, rows_of, coefficients)), strict=True)
            fitted_range = max(min(lows), _MIN_LOG_RATE), max(highs)
            return Estimate(is_estimated, coefficients, covariance, fitted_range)
        gain = float(score @ step)
        evaluation = yield from evaluate(coefficients + step)
        # The slack is the rounding in a sum over all rows. A NaN also halves the step.
        while not evaluation[0] >= value - 1e-10 * abs(value):
            step /= 2
            evaluation = yield from evaluate(coefficients + step)
        coefficients = coefficients + step
    raise ArithmeticError("Newton's method did not reach the maximum of a concave likelihood.")


def poisson_deviances(events: Floats, expected: Floats) -> Floats:
    ratios = np.where(events > 0, events / expected, 1.0)
    return np.asarray(2 * (events * np.log(ratios) - events + expected))


def _survey(rows_of: RowsOf, shard: Any) -> tuple[Floats, tuple[float, float]]:
    """Return a few rows that span those with an event alike, and the events and the exposure."""
    design, is_used = rows_of(shard)
    rows = design.dense(np.flatnonzero(is_used & (design.events > 0)))
    if len(rows) > design.columns:
        rows = np.asarray(np.linalg.qr(rows, mode="r"))
    return rows, (design.events[is_used].sum(), design.exposure[is_used].sum())


def _evaluate(rows_of: RowsOf, coefficients: Floats, shard: Any) -> Floats:
    """Return one array, to travel light: the information, the score and the log-likelihood."""
    design, is_used = rows_of(shard)
    sums = np.zeros((design.columns + 2, design.columns))
    arrays = (design.events, design.exposure, design.covariates, design.levels)
    sums[-1, 0] = _accumulate(*arrays, is_used, coefficients, sums[-2], sums[:-2])
    return sums


def _range(rows_of: RowsOf, coefficients: Floats, shard: Any) -> tuple[float, float]:
    design, is_used = rows_of(shard)
    fitted = design.log_rates(coefficients)[is_used]
    return float(fitted.min(initial=np.inf)), float(fitted.max(initial=-np.inf))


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
