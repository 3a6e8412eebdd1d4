"""Lines' patterns at any age, and the lines that an unknown book resembles."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from lossmart.numerics.arrays import Floats
from lossmart.reserves.recommended import patterns
from lossmart.reserves.recommended.books import Books, ratio
from lossmart.reserves.recommended.components import Line
from lossmart.reserves.recommended.priors import Priors

# A line of middling speed, for what must be done before a book's own line is known.
MIDDLING_LINE = "commercial_auto"
# A tail emerges over this many years, each with this share of the one before. Both are assumed.
TAIL_YEARS = 10
TAIL_DECAY = 0.75
# Within its first year an origin gathers claims evenly, and reports and pays them later still.
_FIRST_YEAR_POWER = {"paid": 2.0, "case": 1.3, "booked": 1.0}
# An unknown line may run faster or slower than a shipped one, if that fits it clearly better.
_SPEEDS = (1.0, 0.5, 0.7, 1.5, 2.5, 4.0)
_SPEED_PENALTY = 6.0
# No late link is so sure that a small difference from it rules a line out.
_LEAST_SPREAD = 0.002


@dataclass(frozen=True)
class Match:
    """The shipped line that fits some books best, and the pattern that they borrow."""

    line: str
    speed: float
    pattern: Line
    #: The root mean square of each book's departures, in standard deviations.
    misfit: Floats


def developed_at(pattern: Floats, first_age: float, ages: Floats, measure: str) -> Floats:
    """Read a yearly pattern, whose first entry is at `first_age` months, at other ages."""
    decay = TAIL_DECAY ** np.arange(1, TAIL_YEARS + 1)
    tail = 1 - (1 - pattern[-1]) * (decay - decay[-1]) / (1 - decay[-1])
    knots = np.concatenate([pattern, tail])
    later = np.interp(ages, first_age + 12 * np.arange(knots.size), knots)
    return np.asarray(later * np.minimum(ages / first_age, 1.0) ** _FIRST_YEAR_POWER[measure])


def origin_developed_at(
    pattern: Floats, first_age: float, ages: Floats, origin_months: int, measure: str
) -> Floats:
    """Read a pattern of yearly origins for shorter ones, whose claims are older at a given age."""
    yearly_ages = ages + (12 - origin_months) / 2
    gathered = np.minimum(ages / origin_months, 1.0) / np.minimum(yearly_ages / 12, 1.0)
    reached = developed_at(pattern, first_age, yearly_ages, measure)
    return np.asarray(np.minimum(reached * gathered, np.maximum(reached, 1.0)))


def links_at(line: Line, measure: str, first_age: int, lags: int, speeds: Floats) -> Floats:
    """Return a line's links for yearly steps from `first_age` months, with one row a speed."""
    ages = first_age + 12.0 * np.arange(lags)
    # Speed stretches the time since the average accident, which is 6 months into the year.
    stretched = np.where(ages > 6, 6 + (ages - 6) * speeds[:, None], ages)
    reached = developed_at(patterns.developed(line.links[measure]), 12, stretched, measure)
    return 1 - reached / np.hstack([reached[:, 1:], np.ones((speeds.size, 1))])


def match_line(books: Books, first_age: int, priors: Priors, known_line: str | None) -> Match:
    """Take the books' own line, or else mix the shipped ones by how well each fits their links.

    The best alone would lend its tail to a book that shares only its first years.
    """
    names = [known_line] if known_line else list(priors.lines)
    speeds = np.array(_SPEEDS[:1] if known_line else _SPEEDS)
    grid = (first_age, books.any_losses.shape[2], speeds)
    # Each has shape (lines, speeds, lags).
    links = {
        measure: np.array([links_at(priors.lines[name], measure, *grid) for name in names])
        for measure in ("paid", *books.losses)
    }
    measure = next(iter(books.losses))
    middling = names.index(known_line or MIDDLING_LINE)
    own = patterns.experience(books, measure, {name: links[name][middling, 0] for name in links})
    has_links = own.volume > 0
    own_links = np.clip(ratio(own.change, own.volume), -1.0, 1.0)
    noise = ratio(own.dispersion[:, None] * own.unit, own.volume)

    spread = patterns.BETWEEN_BOOKS[measure] * patterns.link_unit(links, measure)
    variance = spread[:, :, None] ** 2 + noise + _LEAST_SPREAD**2
    squares = has_links * (own_links - links[measure][:, :, None]) ** 2 / variance
    deviances = (squares + has_links * np.log(variance)).sum(axis=(2, 3))
    # Neighbouring lags depart together, so each counts as half a piece of evidence.
    shares = special.softmax(-(deviances + _SPEED_PENALTY * (speeds != 1)) / 4)

    line, speed = np.unravel_index(np.argmax(shares), shares.shape)
    mix = Line(
        {name: np.tensordot(shares, links[name]) for name in links},
        float(shares.sum(axis=1) @ [priors.lines[name].loss_ratio for name in names]),
    )
    misfit = np.sqrt(ratio(squares[line, speed].sum(axis=1), has_links.sum(axis=1)))
    return Match(names[line], float(speeds[speed]), mix, misfit)
