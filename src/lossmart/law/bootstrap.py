"""The restricted wild cluster bootstrap, from cluster sums (Roodman et al., 2019).

Let `d` be the estimate less the value under test, in clustered errors. The residuals under that
hypothesis are linear in `d`, and so are each draw's estimate and cluster scores. Five sums a draw
then give its t statistic at any `d`, and neither a draw nor the interval goes back to the rows.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from lossmart.catalog.analyses.law import LawSettings
from lossmart.numerics.absorption import indicators
from lossmart.numerics.arrays import Floats, kernel
from lossmart.numerics.fixed_effects import FixedEffectsFit
from lossmart.numerics.streams import random_stream

_SIGNS = np.array([-1.0, 1.0])
_WEBB = np.outer(_SIGNS, np.sqrt([0.5, 1, 1.5])).ravel()
# A draw that gives every cluster one weight repeats the data's own statistic, up to rounding.
_TIE = 1 - 1e-9
# Where an interval's end is looked for. Beyond the last, it has none.
_DISTANCES = np.append(0, np.geomspace(0.5, 1e4, 80))
_BISECTIONS = 30
_BLOCK = 256


@dataclass(frozen=True)
class BootstrapTest:
    p_value: float
    #: Infinite where no value is rejected.
    ci_low: float
    ci_high: float


def wild_cluster_test(
    fit: FixedEffectsFit, contrast: Floats, settings: LawSettings
) -> BootstrapTest:
    """Test that the contrast is zero, and find the interval of values that the test accepts."""
    values = _WEBB if fit.clusters < settings.webb_below_clusters else _SIGNS
    weights, is_complete = _weights(
        tuple(values), fit.clusters, settings.law_bootstrap_draws, settings.seed
    )
    row_weights = fit.row_weights @ contrast
    error = float(np.linalg.norm(np.bincount(fit.groups, row_weights * fit.residuals)))
    sums = _draw_sums(weights, *_cluster_sums(fit, row_weights, error))
    # Among random draws the data counts as one more, which makes the test's level exact.
    own = 0 if is_complete else 1
    draws = weights.shape[1] + own
    most_to_reject = int(settings.significance_level * draws + 1e-9) - own
    estimate = float(contrast @ fit.estimates)
    observed = estimate / error
    distances = np.sort(np.append(_DISTANCES, abs(observed)))
    low = estimate - error * _last_accepted(sums, distances, most_to_reject)
    high = estimate - error * _last_accepted(sums, -distances, most_to_reject)
    return BootstrapTest((_count_as_extreme(sums, observed) + own) / draws, low, high)


@lru_cache(maxsize=4)
def _weights(
    values: tuple[float, ...], clusters: int, draws: int, seed: int
) -> tuple[Floats, bool]:
    """Return the clusters' weights, a column a draw, and whether these are all possible draws."""
    if len(values) ** clusters <= draws:
        return np.take(values, np.indices([len(values)] * clusters).reshape(clusters, -1)), True
    stream = random_stream(seed, "law", "bootstrap")
    return np.take(values, stream.integers(len(values), size=(clusters, draws))), False


def _cluster_sums(fit: FixedEffectsFit, row_weights: Floats, error: float) -> list[Floats]:
    """Return what a cluster's weight adds to each cluster's score and, in the last row, to the
    estimate.

    One matrix is for `d` = 0, and one for each unit of `d`.
    """
    levels = indicators(fit.effects.largest)

    def coordinates(values: Floats) -> Floats:
        """Project each cluster's values on the space that a refit explains."""
        by_cluster = indicators(fit.groups, values).T
        by_level = (by_cluster @ levels).toarray() / np.sqrt(fit.effects.sizes)
        return np.hstack([by_level, by_cluster @ fit.effects.basis, by_cluster @ fit.basis])

    def sums(residuals: Floats, explained: Floats, scale: float) -> Floats:
        scores = np.bincount(fit.groups, row_weights * residuals)
        return np.asarray(np.vstack([np.diag(scores) - own @ explained.T, scores]) / scale)

    own = coordinates(row_weights)
    return [
        sums(fit.residuals, coordinates(fit.residuals), error),
        sums(row_weights, own, float(row_weights @ row_weights)),
    ]


@kernel
def _draw_sums(weights: Floats, intercepts: Floats, slopes: Floats) -> Floats:
    """Return each draw's estimate, as two coefficients of `d`, and its variance, as three."""
    clusters, draws = weights.shape
    sums = np.zeros((5, draws))
    for start in range(0, draws, _BLOCK):
        end = min(start + _BLOCK, draws)
        level, slope = sums[0, start:end], sums[1, start:end]
        for row in range(clusters + 1):
            level[:], slope[:] = 0, 0
            for cluster in range(clusters):
                drawn = weights[cluster, start:end]
                to_level, to_slope = intercepts[row, cluster], slopes[row, cluster]
                for draw in range(len(drawn)):
                    level[draw] += to_level * drawn[draw]
                    slope[draw] += to_slope * drawn[draw]
            if row < clusters:
                for draw in range(len(level)):
                    sums[2, start + draw] += level[draw] * level[draw]
                    sums[3, start + draw] += 2 * level[draw] * slope[draw]
                    sums[4, start + draw] += slope[draw] * slope[draw]
    return sums


@kernel
def _count_as_extreme(sums: Floats, distance: float) -> int:
    """Count the draws whose t statistic is at least as large as the data's, at this `d`."""
    count = 0
    for draw in range(sums.shape[1]):
        estimate = sums[0, draw] + distance * sums[1, draw]
        variance = sums[2, draw] + distance * (sums[3, draw] + distance * sums[4, draw])
        count += estimate * estimate >= _TIE * distance * distance * variance
    return count


@kernel
def _last_accepted(sums: Floats, distances: Floats, most_to_reject: int) -> float:
    """Find the farthest accepted `d`, from the outside in, since the p-value need not fall
    steadily.
    """
    last = len(distances) - 1
    while last and _count_as_extreme(sums, distances[last]) <= most_to_reject:
        last -= 1
    if last == len(distances) - 1:
        return float(distances[last] * np.inf)
    accepted, rejected = distances[last], distances[last + 1]
    for _ in range(_BISECTIONS):
        middle = (accepted + rejected) / 2
        if _count_as_extreme(sums, middle) > most_to_reject:
            accepted = middle
        else:
            rejected = middle
    return float(accepted)
