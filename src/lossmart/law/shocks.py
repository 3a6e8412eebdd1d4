"""How far a state's and a company's own shocks move in a given number of years.

A cohort of one or two states cannot show the size of its own shock, so that is learnt from the
untreated years of all states, after Conley and Taber (2011) and Ferman and Pinto (2019).
"""

from dataclasses import dataclass

import numpy as np
from scipy import optimize

from lossmart.law.comparisons import Histories
from lossmart.numerics.absorption import indicators
from lossmart.numerics.arrays import Floats, Integers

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


def fit_shocks(histories: Histories) -> Shocks | None:
    """Fit both kinds of shock, or return None if no two untreated states differ."""
    spans, counts, means, squares = _changes(histories)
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
    return Shocks(mixtures, np.array(jackknife), effective_changes)


def _effective_changes(spans: Integers, degrees: Integers, longest: int) -> Floats:
    """Count independent changes by span. Overlapping ones count once, and a longer one also informs
    a shorter.
    """
    effective_changes = np.bincount(spans, degrees / spans, longest + 1)
    np.maximum.at(effective_changes, spans, degrees)
    return np.maximum.accumulate(effective_changes[::-1])[::-1]


def _changes(histories: Histories) -> tuple[Integers, Floats, Floats, Floats]:
    """Return each pair of years' span and, by state, its untreated changes' count, mean and sum of
    squares.
    """
    years = histories.years
    untreated = np.where(years < histories.cohorts[:, None], histories.values, np.nan)
    first, second = np.triu_indices(len(years), 1)
    changes = untreated[:, second] - untreated[:, first]
    members = indicators(histories.states).T
    counts = members @ ~np.isnan(changes)
    means = members @ np.nan_to_num(changes) / np.maximum(counts, 1)
    squares = members @ np.nan_to_num(np.square(changes - means[histories.states]))
    is_kept = (counts > 0).sum(axis=0) > 1
    spans = years[second] - years[first]
    return spans[is_kept], counts[:, is_kept], means[:, is_kept], squares[:, is_kept]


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
