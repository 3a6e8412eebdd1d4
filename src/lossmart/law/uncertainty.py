"""The errors of comparisons and of their averages, given the shocks of states and companies."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg, stats

from lossmart.law.comparisons import Comparisons, Histories
from lossmart.law.shocks import Shocks, variograms
from lossmart.numerics.absorption import indicators
from lossmart.numerics.arrays import Floats, Integers, divide_or_zero

# The pooled variance of companies counts as much as this many companies of an estimate's own.
_POOLED_WEIGHT = 4


@dataclass(frozen=True)
class Errors:
    """Standard errors and their degrees of freedom, which are NaN where the untreated states cannot
    tell.
    """

    std_errors: Floats
    #: Satterthwaite's, from the jackknife variance of each variance.
    degrees: Floats


class Uncertainty:
    """Computes errors from the fitted shocks. Companies can be more volatile in some years, or
    under the law, so their share of a variance is scaled to the spread that the estimate's own
    companies show within their states.
    """

    def __init__(self, histories: Histories, comparisons: Comparisons, shocks: Shocks) -> None:
        self._comparisons, self._shocks = comparisons, shocks
        years, states, weights = histories.years, histories.states, comparisons.weights
        self._spans = years[comparisons.ends] - years[comparisons.bases]
        # For weights that sum to zero over the years, this acts as each kind's covariance.
        self._covariances = -variograms(years[:, None] - years) / 2
        members, changes = indicators(states), np.nan_to_num(comparisons.changes)
        peers = np.maximum((weights != 0) @ members, 1)[:, states]
        deviations = changes - (changes @ members)[:, states] / peers
        self._spreads = weights * deviations * np.sqrt(peers / np.maximum(peers - 1, 1))
        # Of states, of companies, and of the companies that are not alone in their state.
        self._weights = weights @ members, weights, weights * (peers > 1)

    def of_comparisons(self) -> Errors:
        by_kind = [
            np.square(w).sum(axis=1)[:, None] * variograms(self._spans) for w in self._weights
        ]
        return self._errors(by_kind, self._spreads, self._weights[2], self._spans)

    def of_averages(self, shares: Floats) -> Errors:
        """Return the averages' errors. `shares` has a row an average, and a column a comparison."""
        by_kind = []
        for weights in self._weights:
            loadings = self._loadings(shares, weights)
            by_kind.append(np.tensordot(loadings.mT @ loadings, self._covariances))
        spans = ((shares > 0) * self._spans).max(axis=1)
        return self._errors(by_kind, shares @ self._spreads, shares @ self._weights[2], spans)

    def covariance(self, shares: Floats, std_errors: Floats) -> Floats:
        """Return a covariance matrix with these errors and the pooled shocks' correlations."""
        pooled = np.zeros((len(shares), len(shares)))
        for weights, mixture in zip(self._weights, self._shocks.mixtures, strict=False):
            loadings = self._loadings(shares, weights)
            pooled += np.tensordot(
                loadings @ (self._covariances @ mixture), loadings, ((1, 2), (1, 2))
            )
        scales = std_errors / np.sqrt(np.diag(pooled))
        return np.asarray(pooled * np.outer(scales, scales))

    def _loadings(self, shares: Floats, weights: Floats) -> Floats:
        """Return each average's weight on each state or company in each year."""
        ends, bases = self._comparisons.ends, self._comparisons.bases
        by_year = []
        for year in range(len(self._covariances)):
            signs = (ends == year).astype(int) - (bases == year)
            by_year.append((shares * signs)[:, signs != 0] @ weights[signs != 0])
        return np.stack(by_year, axis=-1)

    def _errors(
        self, by_kind: list[Floats], spreads: Floats, weights: Floats, spans: Integers
    ) -> Errors:
        of_states, of_companies, of_peers = by_kind
        mixtures, effective_changes = self._shocks.mixtures, self._shocks.effective_changes[spans]
        expected = of_peers @ mixtures[1]
        companies = (expected > 0) * divide_or_zero(
            np.square(weights).sum(axis=1) ** 2, (weights**4).sum(axis=1)
        )
        own_share = companies / (companies + _POOLED_WEIGHT)
        scales = (
            1 - own_share + own_share * divide_or_zero(np.square(spreads).sum(axis=1), expected)
        )
        scaled = np.stack([of_states, of_companies * scales[:, None]], axis=1)
        components = (scaled * mixtures).sum(axis=2)
        variances = components.sum(axis=1)
        variances[(effective_changes == 0) | (variances <= 0)] = np.nan

        ratios = np.tensordot(scaled, self._shocks.jackknife, ((1, 2), (1, 2))) / variances[:, None]
        relative_variance = (ratios.shape[1] - 1) * ratios.var(axis=1)
        relative_variance += 2 * divide_or_zero(
            np.square(own_share * components[:, 1] / variances), companies
        )
        # With few states the jackknife can understate this, so the data's size caps the degrees.
        degrees = np.minimum(2 / np.maximum(relative_variance, 1e-12), effective_changes)
        return Errors(np.sqrt(variances), np.maximum(degrees, 1))


def simultaneous_level(
    covariance: Floats, level: float, draws: int, stream: np.random.Generator
) -> float:
    """Find the level for each interval at which the chance that any of them misses is `level`."""
    errors = np.sqrt(np.diag(covariance))
    eigenvalues, eigenvectors = linalg.eigh(covariance / np.outer(errors, errors))
    # The symmetric root, since the signs of eigenvectors can differ between machines.
    root = eigenvectors * np.sqrt(np.maximum(eigenvalues, 0)) @ eigenvectors.T
    largest = np.abs(stream.standard_normal((draws, len(errors))) @ root).max(axis=1)
    return min(level, float(2 * stats.norm.sf(np.quantile(largest, 1 - level))))
