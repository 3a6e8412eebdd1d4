"""Weights for the methods, and the distribution of the outcome around their blend."""

import math
from dataclasses import dataclass

import numpy as np

from lossmart.numerics.arrays import Floats, Integers
from lossmart.reserves.recommended.books import ratio
from lossmart.reserves.recommended.components import Components

WEIGHT_TERMS = ("constant", "unpaid_share", "noise", "paid_gap")
RANGE_TERMS = (
    "level",
    "level_by_noise",
    "shared",
    "paid_noise",
    "incurred_noise",
    "disagreement",
    "power",
    "saturation",
    "floor_by_losses",
    "floor_by_premium",
    "upper_tail",
    "upper_tail_by_noise",
    "lower_tail",
    "lower_tail_by_noise",
)


@dataclass(frozen=True)
class Distribution:
    """Johnson's SU distribution: a normal score z, stretched exponentially on each side.

    Its quantile is median + scale * (exp(upper z) - exp(-lower z)) / (upper + lower).
    """

    median: Floats
    scale: Floats
    upper: Floats
    lower: Floats

    def take(self, rows: Integers) -> "Distribution":
        """Return some books' distributions."""
        return Distribution(self.median[rows], self.scale[rows], self.upper[rows], self.lower[rows])

    def quantiles(self, scores: Floats) -> Floats:
        """Return the outcomes at normal scores, with shape (books, scores)."""
        stretched = np.exp(self.upper[:, None] * scores) - np.exp(-self.lower[:, None] * scores)
        return np.asarray(self.median[:, None] + self._stretch[:, None] * stretched)

    def score_of(self, outcome: Floats) -> Floats:
        """Return the normal score of one outcome for each book, between -8 and 8."""
        score, step = np.zeros_like(self.median), 4.0
        for _ in range(40):
            score = score + step * np.sign(outcome - self.quantiles(score[:, None])[:, 0])
            step /= 2
        return score

    @property
    def mean(self) -> Floats:
        """The expected outcome."""
        skew = np.exp(self.upper**2 / 2) - np.exp(self.lower**2 / 2)
        return np.asarray(self.median + self._stretch * skew)

    @property
    def std_error(self) -> Floats:
        """The outcome's standard deviation."""
        up, down = np.exp(self.upper**2), np.exp(self.lower**2)
        covariance = np.sqrt(up * down) * np.expm1(-self.upper * self.lower)
        variance = up * (up - 1) + down * (down - 1) - 2 * covariance
        return np.asarray(self._stretch * np.sqrt(variance))

    @property
    def _stretch(self) -> Floats:
        return self.scale / (self.upper + self.lower)


@dataclass(frozen=True)
class Evidence:
    """What a book's range depends on. Each array has one amount of money for each book."""

    blend: Floats
    disagreement: Floats
    paid_dispersion: Floats
    incurred_dispersion: Floats
    yearly_losses: Floats
    yearly_premium: Floats


def weight_terms(components: Components) -> Floats:
    """Return what the weights depend on, with shape (books, origins, terms)."""
    unpaid_share = 1 - components.paid_share
    relative = ratio(components.paid_dispersion, components.yearly_losses, 1.0)
    noise = np.log10(np.clip(relative, 1e-3, 1.0))[:, None] + 1.5
    totals = components.unpaid.sum(axis=1)
    is_paid = np.char.startswith(components.names, "paid")
    gap = np.zeros_like(noise)
    if is_paid.any() and not is_paid.all():
        on_paid, on_incurred = totals[:, is_paid].mean(axis=1), totals[:, ~is_paid].mean(axis=1)
        gap[:, 0] = np.log(np.clip(ratio(on_paid, on_incurred, math.e), 1 / math.e, math.e))
    return np.stack(np.broadcast_arrays(1.0, unpaid_share - 0.5, noise, gap), axis=2)


def method_weights(terms: Floats, coefficients: Floats) -> Floats:
    """Return weights that are positive and sum to 1 over each origin's methods."""
    odds = np.exp(terms @ coefficients)
    return np.asarray(odds / odds.sum(axis=2, keepdims=True))


def evidence(components: Components, weights: Floats, due: Floats) -> Evidence:
    """Blend the methods, for the share `due` of each origin's unpaid losses."""
    by_method = components.unpaid * due[..., None]
    by_origin = (weights * by_method).sum(axis=2)
    totals = by_method.sum(axis=1)
    blend = by_origin.sum(axis=1)
    return Evidence(
        blend=blend,
        disagreement=np.abs(totals - blend[:, None]).mean(axis=1),
        paid_dispersion=components.paid_dispersion,
        incurred_dispersion=components.incurred_dispersion,
        yearly_losses=components.yearly_losses,
        yearly_premium=components.yearly_premium,
    )


def distribution(known: Evidence, terms: Floats, line_width: Floats | float) -> Distribution:
    """Return the outcome's distribution, given the values of `RANGE_TERMS`.

    The relative variance has a part that no size removes, for shocks that all claims of a calendar
    year share. The other parts grow with the book's own noise and the methods' disagreement.
    """
    term = dict(zip(RANGE_TERMS, terms, strict=True))
    base = (
        known.blend
        + np.exp(term["floor_by_losses"]) * known.yearly_losses
        + np.exp(term["floor_by_premium"]) * known.yearly_premium
    )
    variance = (
        np.exp(term["shared"])
        + np.exp(term["paid_noise"]) * ratio(known.paid_dispersion, base)
        + np.exp(term["incurred_noise"]) * ratio(known.incurred_dispersion, base)
        + np.exp(term["disagreement"]) * ratio(known.disagreement, base) ** 2
    )
    relative = line_width * variance ** term["power"]
    noise = relative / (0.3 + relative)
    return Distribution(
        median=known.blend * np.exp(term["level"] + term["level_by_noise"] * noise**2),
        scale=base * relative / (1 + np.exp(term["saturation"]) * relative),
        upper=_tail(term["upper_tail"] + term["upper_tail_by_noise"] * noise),
        lower=_tail(term["lower_tail"] + term["lower_tail_by_noise"] * noise),
    )


def _tail(logit: Floats) -> Floats:
    return np.asarray(1.25 / (1 + np.exp(-logit)))
