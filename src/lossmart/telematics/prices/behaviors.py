"""A device's long-run behaviour, from a sample of its trips, by multivariate credibility."""

from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np

from lossmart.numerics.arrays import Floats, Integers, divide_or_zero

#: Each is a share of the seconds driven.
BEHAVIORS = (
    "hard_braking",
    "sharp_turns",
    "town_driving",
    "fast_driving",
    "speeding",
    "long_drives",
)

# In standard deviations. A faulty sensor must not multiply a price without bound.
_MOST_EXTREME = 3.0
# A noise this large makes a behaviour that was not measured say nothing.
_UNMEASURED = 1e12
_JITTER = 1e-9
_ROWS_AT_ONCE = 50_000


@dataclass(frozen=True, eq=False)
class Trips:
    """The sampled trips, in the order of devices and then of time."""

    devices: Integers
    seconds: Floats
    #: The seconds of each behaviour, in a row a trip. NaN where the device cannot measure it.
    counts: Floats

    def totals(self, devices: Integers, trips: Integers) -> tuple[Floats, Floats]:
        """Return the seconds and the shares of behaviours in each device's first so many trips."""
        is_missing = np.isnan(self.counts)
        table = np.column_stack([self.seconds, np.nan_to_num(self.counts), is_missing])
        sums = np.vstack([np.zeros(table.shape[1]), table.cumsum(axis=0)])
        firsts = np.searchsorted(self.devices, devices)
        seconds, counts, missing = np.split(
            sums[firsts + trips] - sums[firsts], [1, 1 + self.counts.shape[1]], axis=1
        )
        is_known = (seconds > 0) & (missing == 0)
        return seconds[:, 0], np.where(is_known, divide_or_zero(counts, seconds), np.nan)


@dataclass(frozen=True, eq=False)
class BehaviorModel:
    """How behaviours vary. A score is a share less `means`, over `scales`."""

    means: Floats
    #: The standard deviation of the devices' sampled shares, or 0 if they are all alike.
    scales: Floats
    #: The covariance of the devices' long-run scores.
    between: Floats
    #: The covariance of a sample's scores about the device's own, times its seconds.
    within: Floats

    def sampled_scores(self, shares: Floats) -> Floats:
        """Score the shares as they are, with 0 for one that is not known."""
        return np.nan_to_num(divide_or_zero(shares - self.means, self.scales))

    def long_run_scores(self, seconds: Floats, shares: Floats) -> Floats:
        """Estimate the scores that samples of these lengths and shares point to."""
        sampled = self.sampled_scores(shares)
        scores = np.empty_like(sampled)
        for first in range(0, len(seconds), _ROWS_AT_ONCE):
            part = slice(first, first + _ROWS_AT_ONCE)
            totals = self._total_covariances(seconds[part], shares[part])
            scores[part] = np.linalg.solve(totals, sampled[part, :, None])[..., 0] @ self.between
        return scores.clip(-_MOST_EXTREME, _MOST_EXTREME)

    def resolved_variances(self, seconds: Floats, shares: Floats, effects: Floats) -> Floats:
        """Return how much of the variance of `scores @ effects` each sample takes away."""
        loadings = self.between @ effects
        solved = np.linalg.solve(self._total_covariances(seconds, shares), loadings[None, :, None])
        return np.asarray(solved[..., 0] @ loadings)

    def _total_covariances(self, seconds: Floats, shares: Floats) -> Floats:
        noise = np.where(np.isnan(shares), _UNMEASURED, _JITTER)[:, None] * np.eye(len(self.means))
        return np.asarray(self.between + self.within / seconds.clip(1)[:, None, None] + noise)


def fit_behaviors(trips: Trips) -> BehaviorModel:
    """Estimate the covariances as Bühlmann and Straub do a variance, with seconds as weights."""
    _, device, sizes = np.unique(trips.devices, return_inverse=True, return_counts=True)
    seconds, shares = trips.totals(np.unique(trips.devices), sizes)
    is_known = ~np.isnan(shares)
    weights = seconds[:, None] * is_known
    means = divide_or_zero((weights * np.nan_to_num(shares)).sum(axis=0), weights.sum(axis=0))
    deviations = np.nan_to_num(shares - means)
    scales = np.sqrt(divide_or_zero((weights * deviations**2).sum(axis=0), weights.sum(axis=0)))
    scales[scales <= _JITTER * means] = 0.0
    scores = divide_or_zero(deviations, scales)
    residuals = np.nan_to_num(trips.counts / trips.seconds[:, None] - shares[device])
    residuals = divide_or_zero(residuals, scales)

    between, within = np.zeros((2, len(means), len(means)))
    for j, k in combinations_with_replacement(range(len(means)), 2):
        both = is_known[:, j] & is_known[:, k]
        if both.sum() < 2:
            continue
        spread = trips.seconds @ (residuals[:, j] * residuals[:, k])
        within[j, k] = within[k, j] = spread / max((sizes[both] - 1).sum(), 1)
        excess = seconds @ (scores[:, j] * scores[:, k]) - (both.sum() - 1) * within[j, k]
        total = seconds[both].sum()
        between[j, k] = between[k, j] = excess / (total - seconds[both] @ seconds[both] / total)
    return BehaviorModel(means, scales, _nearest_covariance(between), _nearest_covariance(within))


def _nearest_covariance(matrix: Floats) -> Floats:
    values, vectors = np.linalg.eigh(matrix)
    return np.asarray((vectors * values.clip(0)) @ vectors.T)
