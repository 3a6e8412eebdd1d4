"""The familiar methods that the recommended estimate blends, each with credible patterns."""

from dataclasses import dataclass

import numpy as np

from lossmart.numerics.arrays import Floats
from lossmart.reserves.recommended import patterns
from lossmart.reserves.recommended.books import Books, ratio
from lossmart.reserves.recommended.patterns import developed

COMPONENTS = {
    "paid": ("paid_chain_ladder", "paid_cape_cod"),
    "case": ("case_chain_ladder", "case_cape_cod"),
    "booked": ("booked_chain_ladder", "booked_cape_cod", "booked_reserve"),
}

# Chosen on Schedule P's cells up to 2002. An origin's weight in its neighbour's loss ratio:
ORIGIN_DECAY = {"premium": 0.75, "no_premium": 0.4}
# The line's loss ratio counts as this many dispersions of losses.
LINE_LOSS_RATIO_WEIGHT = 1.0


@dataclass(frozen=True)
class Line:
    """The shipped links of each measure, and the ultimate loss ratio."""

    links: dict[str, Floats]
    loss_ratio: float


@dataclass(frozen=True)
class Components:
    """Each method's unpaid losses to ultimate, and what the blend and its range depend on."""

    names: tuple[str, ...]
    unpaid: Floats  # (books, origins, methods)
    paid: Floats  # (books, origins)
    paid_pattern: Floats  # (books, lags)
    incurred_pattern: Floats  # (books, lags): of the fullest measure, which may be `paid`
    paid_share: Floats  # (books, origins): the pattern at each origin's latest lag
    paid_dispersion: Floats  # (books,)
    incurred_dispersion: Floats  # (books,)
    yearly_losses: Floats  # (books,)
    yearly_premium: Floats  # (books,)

    def share_paid_by(self, lag: np.ndarray) -> Floats:
        """Return the share of each origin's unpaid losses that falls due by a lag."""
        lag = np.broadcast_to(lag, self.paid.shape)
        reached = np.take_along_axis(self.paid_pattern, lag, axis=1)
        return ratio(np.maximum(reached - self.paid_share, 0.0), 1 - self.paid_share)


def fit_components(books: Books, line: Line) -> Components:
    """Estimate unpaid losses by each method that the books' measures allow."""
    lag = books.latest_lag
    own, pattern, line_pattern = {}, {}, {}
    for measure in books.losses:
        own[measure] = patterns.experience(books, measure, line.links)
        line_links = patterns.pooled_links(own[measure], line.links[measure], measure)
        line_pattern[measure] = developed(line_links)
        pattern[measure] = developed(patterns.credible_links(own[measure], line_links, measure))
    share = {name: np.take_along_axis(pattern[name], lag, axis=1) for name in pattern}
    fullest = next(name for name in ("booked", "case", "paid") if name in books.losses)

    if "paid" in books.losses:
        paid, paid_pattern = books.latest("paid"), pattern["paid"]
    else:
        # Without payments, the line's stand in, only to give the errors a scale. They reach the
        # incurred losses at the last lag, so that the ultimate is the incurred losses' own.
        usual = developed(line.links["paid"])
        paid_pattern = usual / usual[-1] * np.minimum(pattern[fullest][:, -1:], 1.0)
        paid_to_incurred = np.minimum(paid_pattern / pattern[fullest], 1.0)
        paid = books.latest(fullest) * np.take_along_axis(paid_to_incurred, lag, axis=1)

    unpaid = []
    for measure in COMPONENTS:
        if measure not in books.losses:
            continue
        latest = books.latest(measure)
        expected = _expected_losses(books, measure, share[measure], own[measure], line)
        unpaid.append(latest / share[measure] - paid)
        unpaid.append(latest + expected * (1 - share[measure]) - paid)
        if measure == "booked":
            unpaid.append(latest - paid)

    steadiest = own.get("paid", own[fullest])
    premium = np.zeros_like(paid) if books.premium is None else np.nan_to_num(books.premium)
    return Components(
        names=tuple(name for key in COMPONENTS if key in own for name in COMPONENTS[key]),
        unpaid=np.maximum(np.stack(unpaid, axis=2), 0.0) * books.has_origin[..., None],
        paid=paid,
        paid_pattern=paid_pattern,
        incurred_pattern=pattern[fullest],
        paid_share=np.take_along_axis(paid_pattern, lag, axis=1),
        paid_dispersion=steadiest.dispersion,
        incurred_dispersion=own[fullest].dispersion,
        yearly_losses=own[fullest].yearly_losses,
        yearly_premium=ratio(np.abs(premium).sum(axis=1), books.has_origin.sum(axis=1)),
    )


def _expected_losses(
    books: Books, measure: str, share: Floats, own: patterns.Experience, line: Line
) -> Floats:
    """Return each origin's expected ultimate, by Gluck's generalized Cape Cod method."""
    losses = np.maximum(books.latest(measure), 0.0)
    origins = np.arange(losses.shape[1])
    distance = np.abs(origins[:, None] - origins)
    if books.premium is None:
        nearness = ORIGIN_DECAY["no_premium"] ** distance
        return ratio(losses @ nearness, (share * books.has_origin) @ nearness)

    premium = np.maximum(np.nan_to_num(books.premium), 0.0) * books.has_origin
    exposure = premium * line.loss_ratio * _market_level(losses, premium * share, own)
    nearness = ORIGIN_DECAY["premium"] ** distance
    line_weight = LINE_LOSS_RATIO_WEIGHT * own.dispersion[:, None]
    return exposure * ratio(
        (losses * (premium > 0)) @ nearness + line_weight,
        (exposure * share) @ nearness + line_weight,
    )


def _market_level(losses: Floats, used_premium: Floats, own: patterns.Experience) -> Floats:
    """Index each origin's loss ratio by the other books', which share the pricing cycle."""
    weight = patterns.book_weights(own)[:, None] * (used_premium > 0)
    usual = ratio((losses * (used_premium > 0)).sum(axis=1), used_premium.sum(axis=1))
    actual, expected = weight * losses, weight * used_premium * usual[:, None]
    return np.asarray((actual.sum(axis=0) - actual + 1.0) / (expected.sum(axis=0) - expected + 1.0))
