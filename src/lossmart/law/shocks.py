"""How far a state's and a company's own shocks move in a given number of years.

A cohort of one or two states cannot show the size of its own shock, so that is learnt from the
untreated years of all states, after Conley and Taber (2011) and Ferman and Pinto (2019).
"""

from dataclasses import dataclass

import numpy as np
from scipy import optimize

from lossmart.law.comparisons import Histories
from lossmart.law.doubly_robust import unexplained
from lossmart.numerics.absorption import indicators
from lossmart.numerics.arrays import Flags, Floats, Integers, kernel

_AUTOCORRELATIONS = np.array([0, 0.3, 0.6, 0.8, 0.9])
_REWEIGHTINGS = 3


def variograms(spans: Integers) -> Floats:
    """Return the variance of a change over each span, on a last axis of kinds of shock.

    The kinds are autoregressions, a random walk and a trend. Any positive mixture of them is a
    valid covariance.
    """
    years = np.abs(spans)[..., None]
    autoregressions = (1 - _AUTOCORRELATIONS**years) / (1 - _AUTOCORRELATIONS)
    return np.concatenate([autoregressions, years, years**2], axis=-1)


@dataclass(frozen=True)
class Shocks:
    #: Two rows: the mixture of `variograms` for states, and that for companies.
    mixtures: Floats
    #: The same without each state in turn.
    jackknife: Floats
    #: For each span of years from 0, about how many independent changes that long show the shocks.
    effective_changes: Floats
    #: By state and year, the size of its untreated change in fitted deviations, or else NaN.
    surprises: Floats


def fit_shocks(histories: Histories) -> Shocks | None:
    """Fit both kinds of shock, or return None if no two untreated states differ."""
    spans, is_step, counts, means, squares = _changes(histories)
    if not len(spans):
        return None
    distinct, span_of_pair = np.unique(spans, return_inverse=True)
    basis, by_span = variograms(distinct), indicators(span_of_pair)
    is_seen = counts > 0
    per_company = is_seen / np.maximum(counts, 1)
    degrees = np.maximum(counts - 1, 0)

    def deviations(shares: Floats) -> Floats:
        return np.asarray(np.square(means - (shares * means).sum(axis=0)) * is_seen)

    scale = (deviations(is_seen / is_seen.sum(axis=0)).sum() + squares.sum()) / counts.sum()
    if scale <= 1e-20 * np.nanmean(np.square(histories.values)):
        return None
    of_state = of_company = np.full(len(spans), scale)
    for _ in range(_REWEIGHTINGS):
        precisions = is_seen / (of_state + of_company * per_company + 1e-9 * scale)
        shares = precisions / precisions.sum(axis=0)
        # A state's squared deviation from the mean expects these multiples of the two variances.
        from_state = is_seen * (1 - 2 * shares) + (shares**2 * is_seen).sum(axis=0)
        from_company = per_company * (1 - 2 * shares) + (shares**2 * per_company).sum(axis=0)
        expected = from_state * of_state + from_company * of_company + 1e-9 * scale
        between = is_seen * from_state / expected**2
        within = 1 / (of_company + 1e-9 * scale) ** 2
        moments = [squares * within, degrees * within]
        moments += [deviations(shares) * between, from_company * between, from_state * between]
        sums = np.stack([moment @ by_span for moment in moments], axis=1)
        mixtures = _mixtures(basis, sums.sum(axis=0))
        of_state, of_company = mixtures @ variograms(spans).T
    # Subtracting a state from the total would leave rounding error where it is a span's only one.
    jackknife = [
        _mixtures(basis, np.delete(sums, state, axis=0).sum(axis=0))
        for state in np.flatnonzero(is_seen.any(axis=1))
    ]
    effective_changes = _effective_changes(
        spans, is_seen.sum(axis=0) - 1, int(np.ptp(histories.years))
    )
    expected = from_state * of_state + from_company * of_company + 1e-9 * scale
    surprises = np.where(is_seen, np.sqrt(deviations(shares) / expected), np.nan)[:, is_step]
    return Shocks(mixtures, np.array(jackknife), effective_changes, surprises)


def _effective_changes(spans: Integers, degrees: Integers, longest: int) -> Floats:
    """Count independent changes by span. Overlapping ones count once, and a longer one also informs
    a shorter.
    """
    effective_changes = np.bincount(spans, degrees / spans, longest + 1)
    np.maximum.at(effective_changes, spans, degrees)
    return np.maximum.accumulate(effective_changes[::-1])[::-1]


def _changes(histories: Histories) -> tuple[Integers, Flags, Floats, Floats, Floats]:
    """Return each pair of years' span, whether they are neighbours and, by state, its untreated
    changes' count, mean and sum of squares.
    """
    years, states = histories.years, histories.states
    untreated = np.where(years < histories.cohorts[:, None], histories.values, np.nan).T.copy()
    starts = np.where(histories.bases_seen(), untreated, np.nan)
    first, second = np.triu_indices(len(years), 1)
    sums = np.zeros((3, len(first), states.max() + 1))
    for pair, (base, end) in enumerate(zip(first, second, strict=True)):
        changes = untreated[end] - starts[base]
        if histories.covariates.size:
            changes = unexplained(changes, histories.covariates[base])
        _sum_by_state(changes, states, sums[0, pair], sums[1, pair], sums[2, pair])
    is_kept = (sums[0] > 0).sum(axis=1) > 1
    counts, means, squares = sums[:, is_kept].mT
    spans = years[second] - years[first]
    return spans[is_kept], (second - first == 1)[is_kept], counts, means, squares


@kernel
def _sum_by_state(
    changes: Floats, states: Integers, counts: Floats, means: Floats, squares: Floats
) -> None:
    """Fill in each state's count, mean and sum of squares about it, by Welford's method."""
    for company, state in enumerate(states):
        if not np.isnan(changes[company]):
            counts[state] += 1
            deviation = changes[company] - means[state]
            means[state] += deviation / counts[state]
            squares[state] += deviation * (changes[company] - means[state])


def _mixtures(basis: Floats, sums: Floats) -> Floats:
    """Fit companies' shocks to the spread within states, and states' to the rest."""
    squares, degrees, deviations, from_company, from_state = sums
    companies = _nonnegative_fit(basis, squares, degrees)
    states = _nonnegative_fit(basis, deviations - from_company * (basis @ companies), from_state)
    return np.array([states, companies])


def _nonnegative_fit(basis: Floats, sums: Floats, weights: Floats) -> Floats:
    """Fit each span's mean, which is its sum over its weight, by weighted nonnegative least
    squares.
    """
    is_seen = weights > 0
    if not is_seen.any():
        return np.zeros(basis.shape[1])
    means, roots = sums[is_seen] / weights[is_seen], np.sqrt(weights[is_seen] / weights.max())
    # The solver's tolerances are absolute, and the outcome can have any unit.
    unit = np.abs(means * roots).max() or 1
    design = basis[is_seen] * roots[:, None]
    return np.asarray(unit * optimize.nnls(design, means * roots / unit, maxiter=1000)[0])
