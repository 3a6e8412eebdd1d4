"""The INAR model's likelihood, its exact derivatives, and each history's risk factor.

Given how many claims were carried over in all, the risk factor is a gamma variable. A recursion in
logs sums over the ways to carry them. The Hessian is by Louis's identity: the mean of the Hessian
with the carried claims known, plus the covariance of that score.

The parameters are the coefficients of the log frequency, the log odds of carrying a claim over, and
the log of the risk factor's variance, which is one over its shape.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse, special

from lossmart.discounts.histories import Histories
from lossmart.numerics.arrays import Floats, Integers, kernel
from lossmart.numerics.threads import map_on_threads

ODDS, VARIANCE = -2, -1
#: Either of those logs, where the odds or the variance is zero.
ABSENT = -200.0

# A fixed size keeps the order of the sums the same on any number of threads.
_CHUNK = 8192
_NEGLIGIBLE_LOG, _NEGLIGIBLE = -45.0, 1e-30


class Evaluation(NamedTuple):
    #: For each history: its log likelihood, and its risk factor's mean and variance.
    posteriors: Floats
    log_likelihood: float
    gradient: Floats
    hessian: Floats


class _Model(NamedTuple):
    #: The design in compressed rows, one row a cell.
    starts: Integers
    columns: Integers
    values: Floats
    frequencies: Floats
    log_odds: float
    variance: float
    log_factorials: Floats
    #: For each count k, the sum over j < k of log(1 + j variance), and its two derivatives.
    rising: Floats


def evaluate(
    histories: Histories, design: sparse.csr_array, parameters: Floats, threads: int | None
) -> Evaluation:
    """Compute the log likelihood, its gradient and Hessian, and each history's posterior."""
    count, size = len(histories.counts), len(parameters)
    totals = np.add.reduceat(histories.claims, histories.bounds[:-1]) if count else np.zeros(0)
    steps, variance = np.arange(totals.max(initial=0) + 1), float(np.exp(parameters[VARIANCE]))
    spreads = steps[:-1] * variance
    terms = np.array([np.log1p(spreads), spreads / (1 + spreads), spreads / (1 + spreads) ** 2])
    model = _Model(
        design.indptr.astype(np.int64),
        design.indices.astype(np.int64),
        np.asarray(design.data, dtype=float),
        np.exp(design @ parameters[:ODDS]),
        float(parameters[ODDS]),
        variance,
        special.gammaln(steps + 1),
        np.hstack([np.zeros((3, 1)), terms.cumsum(axis=1)]),
    )
    posteriors = np.empty((count, 3))
    chunk = max(_CHUNK, size * size // 8)

    def of_chunk(first: int) -> Floats:
        return _evaluate(histories, model, first, min(first + chunk, count), size, posteriors)

    sums = sum(
        map_on_threads(of_chunk, range(0, count, chunk), threads), np.zeros((size + 1, size))
    )
    return Evaluation(
        posteriors, float((histories.counts * posteriors[:, 0]).sum()), sums[-1], sums[:-1]
    )


@kernel
def _evaluate(
    histories: Histories, model: _Model, first: int, last: int, size: int, posteriors: Floats
) -> Floats:
    """Fill `posteriors`, and return the Hessian stacked above the gradient."""
    bounds, counts, claims, starts_run, exposures, cells = histories
    starts, columns, values, frequencies, log_odds, variance, log_factorials, rising = model
    odds = np.exp(log_odds)
    probability, log_of_dropping, at_odds = odds / (1 + odds), -np.log1p(odds), size + ODDS
    longest = np.diff(bounds[first : last + 1]).max()
    means, carrying = np.empty(longest), np.empty(longest, dtype=np.int64)
    # A history's score is a sum of a few directions, each times a quantity that is unknown: the
    # risk factor, the score of its variance, and the claims that each year took over.
    directions = np.zeros((longest + 2, size))
    directions[1, size + VARIANCE] = 1
    centers, curvature = np.zeros(longest + 2), np.zeros((longest + 2, longest + 2))
    touched, last_history = np.empty(size, dtype=np.int64), np.full(size, -1)
    touched[0], touched[1] = at_odds, size + VARIANCE
    sums = np.zeros((size + 1, size))
    for history in range(first, last):
        begin, end, weight = bounds[history], bounds[history + 1], counts[history]
        total = carriable = carriers = 0
        exposure = log_likelihood = 0.0
        for row in range(begin, end):
            mean = exposures[row] * frequencies[cells[row]] * (1 + odds * starts_run[row])
            means[row - begin] = mean
            exposure += mean
            earlier = 0 if starts_run[row] else claims[row - 1]
            carriable += earlier
            if claims[row]:
                total += claims[row]
                log_likelihood += claims[row] * np.log(mean) - log_factorials[claims[row]]
                if earlier and log_odds > ABSENT:
                    carrying[carriers] = row
                    carriers += 1
        log_growth = np.log1p(variance * exposure)
        log_likelihood += carriable * log_of_dropping - log_growth / variance
        if carriers:
            log_likelihood += _sum_over_carried(
                claims,
                carrying[:carriers],
                means,
                begin,
                total,
                exposure,
                model,
                centers,
                curvature,
            )
        else:
            log_likelihood += rising[0, total] - total * log_growth
            centers[0], centers[1], curvature[0, 0], curvature[0, 1], curvature[1, 1] = (
                _derivatives_given(
                    total, exposure, variance, log_growth, rising[1, total], rising[2, total]
                )
            )
            curvature[1, 0] = curvature[0, 1]
        risk = -centers[0]
        posteriors[history, 0], posteriors[history, 1] = log_likelihood, risk
        posteriors[history, 2] = curvature[0, 0]

        width, first_year_residual = 2, 0.0
        for row in range(begin, end):
            mean, cell = means[row - begin], cells[row]
            for entry in range(starts[cell], starts[cell + 1]):
                column, value = columns[entry], values[entry]
                if last_history[column] != history:
                    last_history[column], touched[width] = history, column
                    width += 1
                directions[0, column] += mean * value
                sums[size, column] += weight * claims[row] * value
                second = weight * risk * mean * value
                for other in range(starts[cell], starts[cell + 1]):
                    sums[column, columns[other]] -= second * values[other]
                if starts_run[row]:
                    sums[column, at_odds] -= second * probability
                    sums[at_odds, column] -= second * probability
            if starts_run[row]:
                directions[0, at_odds] += mean * probability
                first_year_residual += claims[row] - risk * mean
                sums[size, at_odds] += weight * claims[row] * probability
                sums[at_odds, at_odds] -= weight * risk * mean * probability * probability
        sums[size, at_odds] -= weight * carriable * probability
        sums[at_odds, at_odds] += (
            weight * (first_year_residual - carriable) * probability * (1 - probability)
        )
        for carrier in range(carriers):
            cell = cells[carrying[carrier]]
            directions[2 + carrier, at_odds] = 1
            for entry in range(starts[cell], starts[cell + 1]):
                directions[2 + carrier, columns[entry]] = -values[entry]
        for at in range(width):
            column = touched[at]
            for one in range(carriers + 2):
                sums[size, column] += weight * centers[one] * directions[one, column]
                second = 0.0
                for other in range(carriers + 2):
                    second += weight * curvature[one, other] * directions[other, column]
                for across in range(width):
                    sums[column, touched[across]] += second * directions[one, touched[across]]
        for at in range(width):
            for one in range(carriers + 2):
                directions[one, touched[at]] = 0
        directions[1, size + VARIANCE] = 1
    return sums


@kernel
def _derivatives_given(
    new: int, exposure: float, variance: float, log_growth: float, slope: float, second: float
) -> tuple[float, float, float, float, float]:
    """Return first and second derivatives by exposure and log variance, given the new claims."""
    shrinkage = 1 / (1 + variance * exposure)
    risk, credibility = (1 + new * variance) * shrinkage, variance * exposure * shrinkage
    of_prior = log_growth / variance - exposure * shrinkage
    return (
        -risk,
        slope + of_prior - new * credibility,
        variance * risk * shrinkage,
        variance * (exposure - new) * shrinkage * shrinkage,
        second - of_prior + (exposure - new) * credibility * shrinkage,
    )


@kernel
def _sum_over_carried(
    claims: Integers,
    carrying: Integers,
    means: Floats,
    begin: int,
    total: int,
    exposure: float,
    model: _Model,
    centers: Floats,
    curvature: Floats,
) -> float:
    """Fill `centers` and `curvature`, and return the log of the sum over all carried counts."""
    years, factorials, rising = len(carrying), model.log_factorials, model.rising
    limits, most, widest = np.empty(years, dtype=np.int64), 0, 0
    for year, row in enumerate(carrying):
        limits[year] = min(claims[row - 1], claims[row])
        most, widest = most + limits[year], max(widest, limits[year])
    log_weights = np.empty((years, widest + 1))
    for year, row in enumerate(carrying):
        earlier, later = claims[row - 1], claims[row]
        log_ratio = model.log_odds - np.log(means[row - begin])
        for carried in range(limits[year] + 1):
            log_weights[year, carried] = (
                (factorials[earlier] - factorials[earlier - carried] - factorials[carried])
                + (factorials[later] - factorials[later - carried])
                + carried * log_ratio
            )
    log_growth = np.log1p(model.variance * exposure)
    backward = np.empty((years + 1, most + 1))
    for carried in range(most + 1):
        backward[years, carried] = rising[0, total - carried] - (total - carried) * log_growth
    _sum_backward(log_weights, limits, backward)
    moments = _moments_forward(log_weights, limits, backward, curvature)

    centers[: years + 2] = 0
    curvature[:2, : years + 2] = 0
    for carried in range(most + 1):
        new, probability = total - carried, moments[carried, years]
        one, other, one_one, one_other, other_other = _derivatives_given(
            new, exposure, model.variance, log_growth, rising[1, new], rising[2, new]
        )
        centers[0] += probability * one
        centers[1] += probability * other
        curvature[0, 0] += probability * one_one
        curvature[0, 1] += probability * one_other
        curvature[1, 1] += probability * other_other
        for year in range(years):
            centers[2 + year] += moments[carried, year]
    for carried in range(most + 1):
        new, probability = total - carried, moments[carried, years]
        found = _derivatives_given(
            new, exposure, model.variance, log_growth, rising[1, new], rising[2, new]
        )
        one, other = found[0] - centers[0], found[1] - centers[1]
        curvature[0, 0] += probability * one * one
        curvature[0, 1] += probability * one * other
        curvature[1, 1] += probability * other * other
        for year in range(years):
            curvature[0, 2 + year] += moments[carried, year] * one
            curvature[1, 2 + year] += moments[carried, year] * other
    for upper in range(years + 2):
        for lower in range(upper, years + 2):
            if upper >= 2:
                curvature[upper, lower] -= centers[upper] * centers[lower]
            curvature[lower, upper] = curvature[upper, lower]
    return float(backward[0, 0])


@kernel
def _sum_backward(log_weights: Floats, limits: Integers, backward: Floats) -> None:
    """Set `backward[y, z]` to the log of the sum from year `y` on, with `z` carried before."""
    reach = limits.sum()
    for year in range(len(limits) - 1, -1, -1):
        reach -= limits[year]
        for before in range(reach + 1):
            top, summed = -np.inf, 0.0
            for carried in range(limits[year] + 1):
                top = max(top, log_weights[year, carried] + backward[year + 1, before + carried])
            for carried in range(limits[year] + 1):
                term = log_weights[year, carried] + backward[year + 1, before + carried] - top
                if term > _NEGLIGIBLE_LOG:
                    summed += np.exp(term)
            backward[year, before] = top + np.log(summed)


@kernel
def _moments_forward(
    log_weights: Floats, limits: Integers, backward: Floats, products: Floats
) -> Floats:
    """Return, for each total carried, its probability times each year's mean count, and last the
    probability itself.

    The mean product of two years' carried claims goes to `products`, from row and column 2 on.
    """
    years, reach = len(limits), 0
    moments = np.zeros((backward.shape[1], years + 1))
    following = np.empty_like(moments)
    moments[0, years] = 1
    products[2 : years + 2, 2 : years + 2] = 0
    for year in range(years):
        following[:] = 0
        for before in range(reach + 1):
            probability = moments[before, years]
            if probability < _NEGLIGIBLE:
                continue
            for carried in range(limits[year] + 1):
                after = before + carried
                step = np.exp(
                    log_weights[year, carried] + backward[year + 1, after] - backward[year, before]
                )
                for earlier in range(year):
                    following[after, earlier] += step * moments[before, earlier]
                    products[2 + earlier, 2 + year] += step * carried * moments[before, earlier]
                following[after, year] += step * probability * carried
                following[after, years] += step * probability
                products[2 + year, 2 + year] += step * probability * carried * carried
        moments, following = following, moments
        reach += limits[year]
    return moments
