"""Lines' patterns at any age, and the line that an unknown book most resembles."""

from dataclasses import dataclass

import numpy as np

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


@dataclass(frozen=True)
class Match:
    """The shipped line that serves some books, and how far each book's links lie from it."""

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


def line_at(line: Line, first_age: int, lags: int, speed: float = 1.0) -> Line:
    """Return a line's links for yearly steps from `first_age` months."""
    ages = first_age + 12.0 * np.arange(lags)
    # Speed stretches the time since the average accident, which is 6 months into the year.
    stretched = np.where(ages > 6, 6 + (ages - 6) * speed, ages)
    links = {}
    for measure, shipped in line.links.items():
        reached = developed_at(patterns.developed(shipped), 12, stretched, measure)
        links[measure] = 1 - reached / np.append(reached[1:], 1.0)
    return Line(links, line.loss_ratio)


def match_line(books: Books, first_age: int, priors: Priors, known_line: str | None) -> Match:
    """Take the books' own line, or else the shipped one under which their links are likeliest."""
    lags = books.any_losses.shape[2]
    measure = next(iter(books.losses))
    reference = line_at(priors.lines[known_line or MIDDLING_LINE], first_age, lags)
    own = patterns.experience(books, measure, reference.links)
    has_links = own.volume > 0
    own_links = np.clip(ratio(own.change, own.volume), -1.0, 1.0)
    noise = ratio(own.dispersion[:, None] * own.unit, own.volume)

    # The middling line comes first, so that it wins where no book has a link.
    names = sorted(priors.lines, key=lambda name: name != MIDDLING_LINE)
    choices = [(name, speed) for speed in _SPEEDS for name in names]
    matches, deviances = [], []
    for name, speed in [(known_line, 1.0)] if known_line else choices:
        pattern = line_at(priors.lines[name], first_age, lags, speed)
        spread = patterns.BETWEEN_BOOKS[measure] * patterns.link_unit(pattern.links, measure)
        variance = spread**2 + noise + 0.005**2
        squares = has_links * (own_links - pattern.links[measure]) ** 2 / variance
        misfit = np.sqrt(ratio(squares.sum(axis=1), has_links.sum(axis=1)))
        matches.append(Match(name, speed, pattern, misfit))
        deviances.append(
            np.sum(squares + has_links * np.log(variance)) + _SPEED_PENALTY * (speed != 1)
        )
    return matches[int(np.argmin(deviances))]
