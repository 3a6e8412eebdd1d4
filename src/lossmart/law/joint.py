"""Inference on many event times at once: the band, and the test of earlier trends.

The ends of an event study rest on one or two states. A normal distribution would understate how
far such a state can jump, if states differ in volatility or shocks have heavy tails. So each
adopting state's part of the estimates is drawn from the surprises of untreated states.
"""

from dataclasses import dataclass

import numpy as np
from scipy import linalg, special, stats

from lossmart.law.uncertainty import Errors
from lossmart.law.wald import wald_test
from lossmart.numerics.arrays import Floats

# The normal distribution counts as this many surprises, since a few cannot show a tail.
_NORMAL_WEIGHT = 50


@dataclass(frozen=True)
class PreTrendTest:
    statistic: float
    event_times: int
    p_value: float
    degrees_of_freedom: float


def draw_statistics(
    covariances: Floats, surprises: Floats, draws: int, stream: np.random.Generator
) -> Floats:
    """Draw the estimates over their errors when there is no effect, a column a draw.

    `covariances` has what the states that never adopt add to the covariance matrix, and then what
    each other state adds. `surprises` is by state and year, with NaN where there is none.
    """
    errors = np.sqrt(np.diag(covariances.sum(axis=0)))
    of_controls, *of_adopters = covariances / np.outer(errors, errors)
    statistics = _root(of_controls) @ stream.standard_normal((len(errors), draws))
    paths = _paths(surprises, len(errors), draws, stream)
    for covariance in of_adopters:
        times = np.flatnonzero(np.diag(covariance))
        own = paths[: len(times)].take(stream.permutation(draws), axis=1)
        statistics[times] += _root(covariance[np.ix_(times, times)]) @ own
    return np.asarray(statistics)


def simultaneous_level(statistics: Floats, level: float) -> float:
    """Find the level for each interval at which the chance that any of them misses is `level`."""
    largest = np.abs(statistics).max(axis=0)
    return min(level, float(2 * stats.norm.sf(np.quantile(largest, 1 - level))))


def pre_trend_test(
    estimates: Floats, covariance: Floats, errors: Errors, statistics: Floats
) -> PreTrendTest:
    """Test that the first estimates are all zero. The other arguments may go on to later ones."""
    count = len(estimates)
    covariance, std_errors = covariance[:count, :count], errors.std_errors[:count]
    # The error of the fitted shocks is in every variance alike, while that of each estimate's own
    # companies averages out.
    shared = np.mean(1 / errors.shared_degrees[:count])
    degrees = float(1 / (shared + (np.mean(1 / errors.degrees[:count]) - shared) / count))
    statistic, rank, if_normal = wald_test(estimates, covariance, degrees)

    inverse = linalg.pinvh(covariance / np.outer(std_errors, std_errors), rtol=1e-9)
    drawn = (inverse @ statistics[:count] * statistics[:count]).sum(axis=0) / rank
    # A draw exceeds the data's F wherever the estimated variance falls low enough.
    if_drawn = special.chdtr(degrees, degrees * np.maximum(drawn, 0) / max(statistic, 1e-12))
    # Draws cannot reach far into the tail, so F's own p-value is the floor.
    return PreTrendTest(statistic, rank, max(if_normal, float(if_drawn.mean())), degrees)


def _paths(surprises: Floats, length: int, draws: int, stream: np.random.Generator) -> Floats:
    """Draw uncorrelated shocks with a variance of 1, a column a draw. A column's sizes are one
    state's run of surprises, so that it has that state's volatility.
    """
    normal = stream.standard_normal((length, draws))
    is_seen = ~np.isnan(surprises)
    seen = surprises[is_seen]
    if not seen.any():
        return normal
    states, starts = np.argwhere(is_seen)[stream.integers(len(seen), size=draws)].T
    sizes = surprises[states, (starts + np.arange(length)[:, None]) % surprises.shape[1]]
    sizes = np.where(np.isnan(sizes), stream.choice(seen, sizes.shape), sizes)
    is_normal = stream.random(draws) < _NORMAL_WEIGHT / (_NORMAL_WEIGHT + len(seen))
    return np.where(is_normal, normal, np.sign(normal) * sizes / np.sqrt(np.square(sizes).mean()))


def _root(covariance: Floats) -> Floats:
    """Return the symmetric root, since the signs of eigenvectors can differ between machines."""
    eigenvalues, eigenvectors = np.linalg.eigh(covariance)
    return np.asarray(eigenvectors * np.sqrt(np.maximum(eigenvalues, 0)) @ eigenvectors.T)
