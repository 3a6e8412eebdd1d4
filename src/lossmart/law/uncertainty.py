"""The errors of comparisons and of their averages, given the shocks of states and companies."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from lossmart.law.comparisons import Comparisons, Histories
from lossmart.law.shocks import Shocks, variograms
from lossmart.numerics.arrays import Flags, Floats, Integers, divide_or_zero, kernel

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
    #: The same for the fitted shocks alone, whose error all estimates share.
    shared_degrees: Floats

    def where(self, is_wanted: Flags) -> "Errors":
        return Errors(
            self.std_errors[is_wanted], self.degrees[is_wanted], self.shared_degrees[is_wanted]
        )


class Uncertainty:
    """Computes errors from the fitted shocks. Companies can be more volatile in some years, or
    under the law, so their share of a variance is scaled to the spread that the estimate's own
    companies show within their states.
    """

    def __init__(self, histories: Histories, comparisons: Comparisons, shocks: Shocks) -> None:
        self._comparisons, self._shocks = comparisons, shocks
        years, self._states = histories.years, histories.states
        self._spans = years[comparisons.ends] - years[comparisons.bases]
        # For weights that sum to zero over the years, this acts as each kind's covariance.
        self._covariances = -variograms(years[:, None] - years) / 2
        of_states, of_peers, self._spreads = _within_states(
            comparisons.weights, comparisons.changes, self._states
        )
        # Of states, of companies, and of the companies that are not alone in their state.
        self._weights = of_states, comparisons.weights, of_peers

    def of_comparisons(self) -> Errors:
        by_kind = [np.vecdot(w, w)[:, None] * variograms(self._spans) for w in self._weights]
        return self._errors(by_kind, self._spreads, self._weights[2], self._spans)

    def of_averages(self, shares: Floats) -> Errors:
        """Return the averages' errors. `shares` has a row an average, and a column a comparison."""
        by_kind = []
        for weights in self._weights:
            products = [each @ each.T for each in self._loadings(shares, weights)]
            by_kind.append(np.tensordot(products, self._covariances))
        spans = ((shares > 0) * self._spans).max(axis=1)
        averaged = sparse.csr_array(shares)
        return self._errors(by_kind, averaged @ self._spreads, averaged @ self._weights[2], spans)

    def covariances(self, shares: Floats, std_errors: Floats, groups: Integers) -> Floats:
        """Return what each group of states adds to the averages' covariance matrix.

        The sum has these errors, and the pooled shocks' correlations. `groups` numbers each state.
        """
        parts = np.zeros((groups.max() + 1, len(shares), len(shares)))
        members = groups, groups[self._states]
        for weights, mixture, of_units in zip(
            self._weights[:2], self._shocks.mixtures, members, strict=True
        ):
            for group, part in enumerate(parts):
                own = weights[:, of_units == group]
                rows = np.flatnonzero(shares @ own.any(axis=1))
                if rows.size:
                    loadings = np.array(list(self._loadings(shares[rows], own)))
                    shocked = (self._covariances @ mixture) @ loadings
                    part[np.ix_(rows, rows)] += np.tensordot(shocked, loadings, ((1, 2), (1, 2)))
        scales = std_errors / np.sqrt(np.diag(parts.sum(axis=0)))
        return np.asarray(parts * np.outer(scales, scales))

    def _loadings(self, shares: Floats, weights: Floats) -> Iterator[Floats]:
        """Yield each average's weights, by year and by state or company."""
        ends, bases = self._comparisons.ends, self._comparisons.bases
        for of_average in shares:
            yield _by_year(of_average, weights, bases, ends, len(self._covariances))

    def _errors(
        self, by_kind: list[Floats], spreads: Floats, weights: Floats, spans: Integers
    ) -> Errors:
        of_states, of_companies, of_peers = by_kind
        mixtures, effective_changes = self._shocks.mixtures, self._shocks.effective_changes[spans]
        expected = of_peers @ mixtures[1]
        squares = np.square(weights)
        companies = (expected > 0) * divide_or_zero(
            squares.sum(axis=1) ** 2, np.vecdot(squares, squares)
        )
        own_share = companies / (companies + _POOLED_WEIGHT)
        scales = 1 - own_share + own_share * divide_or_zero(np.vecdot(spreads, spreads), expected)
        scaled = np.stack([of_states, of_companies * scales[:, None]], axis=1)
        components = (scaled * mixtures).sum(axis=2)
        variances = components.sum(axis=1)
        variances[(effective_changes == 0) | (variances <= 0)] = np.nan

        ratios = np.tensordot(scaled, self._shocks.jackknife, ((1, 2), (1, 2))) / variances[:, None]
        shared = (ratios.shape[1] - 1) * ratios.var(axis=1)
        own = 2 * divide_or_zero(np.square(own_share * components[:, 1] / variances), companies)
        # With few states the jackknife can understate these, so the data's size caps the degrees.
        degrees = np.minimum(2 / np.maximum([shared + own, shared], 1e-12), effective_changes)
        return Errors(np.sqrt(variances), *np.maximum(degrees, 1))


@kernel
def _within_states(
    weights: Floats, changes: Floats, states: Integers
) -> tuple[Floats, Floats, Floats]:
    """Return the states' weights and, for companies that are not alone in theirs, their own weights
    and their weighted deviations from the state's mean change.
    """
    of_states = np.zeros((len(weights), states.max() + 1))
    of_peers, spreads = np.zeros(weights.shape), np.zeros(weights.shape)
    for row in range(len(weights)):
        counts, sums = np.zeros(of_states.shape[1]), np.zeros(of_states.shape[1])
        companies = np.flatnonzero(weights[row])
        for company in companies:
            of_states[row, states[company]] += weights[row, company]
            counts[states[company]] += 1
            sums[states[company]] += changes[row, company]
        means, corrections = sums / counts, np.sqrt(counts / (counts - 1))
        for company in companies:
            state, weight = states[company], weights[row, company]
            if counts[state] > 1:
                of_peers[row, company] = weight
                deviation = changes[row, company] - means[state]
                spreads[row, company] = weight * deviation * corrections[state]
    return of_states, of_peers, spreads


@kernel
def _by_year(
    shares: Floats, weights: Floats, bases: Integers, ends: Integers, years: int
) -> Floats:
    loadings = np.zeros((years, weights.shape[1]))
    for row in np.flatnonzero(shares):
        at_end, at_base = loadings[ends[row]], loadings[bases[row]]
        for unit in range(weights.shape[1]):
            at_end[unit] += shares[row] * weights[row, unit]
            at_base[unit] -= shares[row] * weights[row, unit]
    return loadings
