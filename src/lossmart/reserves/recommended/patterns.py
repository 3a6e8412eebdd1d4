"""Development patterns: a book's own links, weighted by credibility against its line's.

A link is the share of a lag's cumulative amount that arrived in its last year, 1 - 1 / factor.
Unlike the factor, it stays finite when the earlier amount is zero. The last link is the tail.
"""

from dataclasses import dataclass

import numpy as np

from lossmart.numerics.arrays import Floats
from lossmart.reserves.recommended.books import Books, ratio

# Chosen on Schedule P's cells up to 2002. The decay is a diagonal's weight beside the next one's,
# which lets a pattern follow a change in the speed of settlement or in the strength of reserves.
DECAY = {"paid": 0.8, "case": 0.7, "booked": 0.7}
# How far books' true links lie from their line's, in the units of `Experience.unit`.
BETWEEN_BOOKS = {"paid": 0.4, "case": 0.2, "booked": 0.1}
# The correlation of a book's departures at neighbouring lags.
NEIGHBOURS = {"paid": 0.7, "case": 0.7, "booked": 0.7}
# A book with few links is taken to have this dispersion, as a share of a year's losses.
USUAL_DISPERSION = 0.03
USUAL_DISPERSION_LINKS = 2.0
# The shipped pattern counts as this many large books, and a book counts as half of one when its
# dispersion is this share of a year's losses.
SHIPPED_BOOKS = 10.0
HALF_WEIGHT_DISPERSION = 0.1
MAX_POOLED_VOLUME = 5.0

LINK_LIMITS = {"paid": (0.0, 0.99), "case": (-0.5, 0.95), "booked": (-0.5, 0.95)}


@dataclass(frozen=True)
class Experience:
    """What books' own triangles say of one measure. Arrays have shape (books, lags) or (books,)."""

    change: Floats
    volume: Floats
    unit: Floats
    dispersion: Floats
    yearly_losses: Floats


def developed(links: Floats) -> Floats:
    """Return the share of the ultimate that is reached at each lag."""
    return np.asarray(np.cumprod((1 - links)[..., ::-1], axis=-1)[..., ::-1])


def link_unit(line: dict[str, Floats], measure: str) -> Floats:
    """Return the scale of each lag's links: what is paid in it, or what is still unpaid."""
    if measure == "paid":
        return np.maximum(line["paid"] * (1 - line["paid"]), 1e-4)
    return np.maximum(1 - developed(line["paid"]), 1e-3)


def experience(books: Books, measure: str, line: dict[str, Floats]) -> Experience:
    """Sum each book's links, and measure how far they scatter.

    The dispersion is a link's variance over its expected size. It is in money, and behaves like
    the size of a large claim, so no result depends on the currency or its unit.
    """
    cells = books.losses[measure]
    later = np.concatenate([cells[..., 1:], _ultimate_at_last_lag(books, measure)], axis=2)
    is_known = np.isfinite(cells) & np.isfinite(later)
    weight = is_known * DECAY[measure] ** np.maximum(books.years_ago - 1, 0)
    change = np.where(is_known, later - cells, 0.0)
    size = np.where(is_known, np.abs(later), 0.0)
    total_change, volume = (weight * change).sum(axis=1), (weight * size).sum(axis=1)

    unit = link_unit(line, measure)
    residual = change - ratio(total_change, volume)[:, None] * size
    freedom = weight * (1 - ratio(weight * size, volume[:, None]))
    reached = developed(line[measure])[books.latest_lag] * books.has_origin
    yearly = ratio(np.abs(books.latest(measure)).sum(axis=1), reached.sum(axis=1))
    usual = USUAL_DISPERSION_LINKS * yearly * unit[:5].mean()
    dispersion = ratio(
        (weight * residual**2).sum(axis=(1, 2)) + usual * USUAL_DISPERSION * yearly,
        (freedom * size * unit).sum(axis=(1, 2)) + usual,
    )
    return Experience(total_change, volume, unit, dispersion, yearly)


def book_weights(own: Experience) -> Floats:
    """Weigh books per unit of money, so that neither a giant nor a tiny book sets the pattern."""
    size = own.yearly_losses + own.dispersion / HALF_WEIGHT_DISPERSION
    return ratio(np.ones_like(size), size)


def weighted_links(own: Experience) -> tuple[Floats, Floats]:
    """Return each book's change and volume in a pool, capped so that one bad cell cannot rule."""
    volume = np.minimum(book_weights(own)[:, None] * own.volume, MAX_POOLED_VOLUME)
    return volume * np.clip(ratio(own.change, own.volume), -1.0, 1.0), volume


def pooled_links(own: Experience, shipped: Floats, measure: str) -> Floats:
    """Return the line's links for each book: those of the other books, and the shipped ones."""
    change, volume = weighted_links(own)
    shipped_volume = SHIPPED_BOOKS * developed(shipped)
    links = (change.sum(axis=0) - change + shipped_volume * shipped) / (
        volume.sum(axis=0) - volume + shipped_volume
    )
    return np.asarray(np.clip(links, *LINK_LIMITS[measure]))


def credible_links(own: Experience, line_links: Floats, measure: str) -> Floats:
    """Move the line's links towards each book's own, by Buhlmann-Straub credibility.

    Departures at neighbouring lags are correlated, so a book that is slow where it has data is
    also taken to be slow where it has little.
    """
    lags = np.arange(own.unit.size)
    spread = BETWEEN_BOOKS[measure] * own.unit
    between = np.outer(spread, spread) * NEIGHBOURS[measure] ** np.abs(lags[:, None] - lags)
    precision = ratio(own.volume, own.dispersion[:, None] * own.unit)
    own_links = np.clip(ratio(own.change, own.volume), -1.0, 1.0)
    system = np.eye(lags.size) + precision[:, :, None] * between
    pull = np.linalg.solve(system, (precision * (own_links - line_links))[..., None])[..., 0]
    return np.asarray(np.clip(line_links + pull @ between, *LINK_LIMITS[measure]))


def _ultimate_at_last_lag(books: Books, measure: str) -> Floats:
    """Take what is still reserved at the last lag as the evidence of a tail."""
    fuller = {"paid": ("booked", "case"), "case": ("booked",), "booked": ()}[measure]
    for name in fuller:
        if name in books.losses:
            return books.losses[name][..., -1:]
    return np.full_like(books.any_losses[..., -1:], np.nan)
