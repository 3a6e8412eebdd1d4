"""The errors of comparisons and of their averages, given the shocks of states and companies."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg, stats

from lossmart._common.absorption import indicators
from lossmart._common.arrays import Floats, Integers
from lossmart.law._comparisons import Comparisons, Histories
from lossmart.law._shocks import Shocks, curves


@dataclass(frozen=True)
class Errors:
    """NaN where the untreated states cannot tell."""

    std_errors: Floats
    #: Satterthwaite's, from the jackknife variance of each variance.
    degrees: Floats


class Uncertainty:
    def __init__(self, histories: Histories, comparisons: Comparisons, shocks: Shocks) -> None:
        self._comparisons = comparisons
        self._shocks = shocks
        years = histories.years
        self._spans = years[comparisons.ends] - years[comparisons.bases]
        # For weights that sum to zero over the years, this acts as each kind's covariance.
        self._covariances = -curves(years[:, None] - years) / 2
        self._weights = comparisons.weights @ indicators(histories.states), comparisons.weights

    def of_comparisons(self) -> Errors:
        by_kind = [np.square(w).sum(axis=1)[:, None] * curves(self._spans) for w in self._weights]
        return self._errors(np.hstack(by_kind), self._spans)

    def of_averages(self, shares: Floats) -> Errors:
        """`shares` has one row an average, and one column a comparison."""
        by_kind = [
            np.tensordot(loadings.transpose(0, 2, 1) @ loadings, self._covariances)
            for loadings in self._loadings(shares)
        ]
        return self._errors(np.hstack(by_kind), ((shares > 0) * self._spans).max(axis=1))

    def covariance(self, shares: Floats) -> Floats:
        mixtures = self._shocks.mixtures.reshape(2, -1)
        parts = [
            np.tensordot(loadings @ (self._covariances @ mixture), loadings, ((1, 2), (1, 2)))
            for loadings, mixture in zip(self._loadings(shares), mixtures, strict=True)
        ]
        return np.asarray(parts[0] + parts[1])

    def _loadings(self, shares: Floats) -> list[Floats]:
        """Each average's weight on each state in each year, and then on each company."""
        ends, bases = self._comparisons.ends, self._comparisons.bases
        signs = [(ends == year) * 1 - (bases == year) for year in range(len(self._covariances))]
        return [
            np.stack([(shares * s)[:, s != 0] @ weights[s != 0] for s in signs], axis=-1)
            for weights in self._weights
        ]

    def _errors(self, by_kind: Floats, spans: Integers) -> Errors:
        variances, evidence = by_kind @ self._shocks.mixtures, self._shocks.evidence[spans]
        variances[(evidence == 0) | (variances <= 0)] = np.nan
        ratios = by_kind @ self._shocks.jackknife.T / variances[:, None]
        wobble = (ratios.shape[1] - 1) * ratios.var(axis=1)
        # With few states the jackknife can miss the wobble, so the evidence caps the degrees.
        degrees = np.minimum(2 / np.maximum(wobble, 1e-12), evidence)
        return Errors(np.sqrt(variances), np.maximum(degrees, 1))


def simultaneous_level(
    covariance: Floats, level: float, draws: int, stream: np.random.Generator
) -> float:
    """The level for each interval at which all of them miss together at `level`."""
    errors = np.sqrt(np.diag(covariance))
    lengths, directions = linalg.eigh(covariance / np.outer(errors, errors))
    # The symmetric root, since the signs of eigenvectors can differ between machines.
    root = directions * np.sqrt(np.maximum(lengths, 0)) @ directions.T
    largest = np.abs(stream.standard_normal((draws, len(errors))) @ root).max(axis=1)
    return min(level, float(2 * stats.norm.sf(np.quantile(largest, 1 - level))))
