"""The synthetic market's loss ratios: log-normal, with planted correlations and catastrophes."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from lossmart.catalog.spellings import seed_rows
from lossmart.numerics.arrays import Floats, Integers
from lossmart.numerics.streams import random_stream

YEARS = np.arange(1991, 2015)
STATES = [row["state"] for row in seed_rows("states") if row["kind"] == "state"]


@dataclass(frozen=True)
class Line:
    #: Its statement lines. Each takes an equal part of the premium.
    codes: tuple[str, ...]
    mean_loss_ratio: float
    #: Its loss ratio's standard deviation within a state, after the medians of Wunder's Table 6.
    risk: float
    #: Its weight in the market.
    size: float
    is_exposed_to_storms: bool = False
    first_year: int = int(YEARS[0])


# A small market has only the first few.
LINES = (
    Line(("19.2", "21.1"), 0.62, 0.21, 10),
    Line(("4",), 0.62, 0.31, 6, is_exposed_to_storms=True),
    Line(("16",), 0.66, 0.52, 4),
    Line(("17.1", "17.2"), 0.58, 0.72, 4),
    Line(("2.1",), 0.56, 0.74, 2.5, is_exposed_to_storms=True),
    Line(("24",), 0.35, 0.75, 0.8),
    Line(("30",), 0.6, 0.6, 0.2, first_year=2008),
    Line(("5.1", "5.2"), 0.57, 0.48, 3, is_exposed_to_storms=True),
    Line(("19.4",), 0.6, 0.41, 2.5),
    Line(("9",), 0.48, 0.38, 1.5),
    Line(("11",), 0.62, 0.68, 1),
    Line(("18",), 0.65, 1.26, 0.6),
    Line(("13",), 0.68, 0.5, 0.6),
    Line(("3",), 0.63, 0.39, 0.5, is_exposed_to_storms=True),
    Line(("8",), 0.6, 0.68, 0.4),
    Line(("23",), 0.45, 0.9, 0.3),
    Line(("27",), 0.4, 0.68, 0.3),
    Line(("12",), 0.1, 0.2, 0.3),
    Line(("22",), 0.58, 0.8, 0.2),
    Line(("28",), 0.45, 0.52, 0.2),
    Line(("26",), 0.2, 0.22, 0.15),
    Line(("6",), 0.45, 0.4, 0.1),
    Line(("10",), 0.2, 0.6, 0.1),
)

# Shares of a log loss ratio's variance. The rest is the state-line's own.
_OF_INSURER, _OF_INSURER_AND_LINE, _OF_STATE, _OF_LINE = 0.07, 0.16, 0.04, 0.05
_CATASTROPHES = {1992: ("FL", "HI", "LA"), 2005: ("FL", "LA", "MS"), 2011: ("AL", "MO", "TN")}
_CATASTROPHE_FACTOR = 4


def loss_ratios(states: Integers, lines: Integers, stream: np.random.Generator) -> Floats:
    """Draw one insurer's loss ratios, with a row for each state-line and a column for each year."""
    means, risks = np.array([(line.mean_loss_ratio, line.risk) for line in LINES])[lines].T
    spreads = np.sqrt(np.log1p(np.square(risks / means)))[:, None]
    common, factors = _market_years()
    own_share = 1 - _OF_INSURER - _OF_INSURER_AND_LINE - _OF_STATE - _OF_LINE
    scores = (
        common[states, lines]
        + _OF_INSURER**0.5 * stream.normal(size=len(YEARS))
        + _OF_INSURER_AND_LINE**0.5 * stream.normal(size=(len(LINES), len(YEARS)))[lines]
        + own_share**0.5 * stream.normal(size=(len(lines), len(YEARS)))
    )
    ratios = means[:, None] * np.exp(spreads * scores - spreads**2 / 2)
    return np.asarray(ratios * factors[states, lines])


@cache
def _market_years() -> tuple[Floats, Floats]:
    """Return the market's shocks and its catastrophe factors, by state, line and year."""
    stream = random_stream(0, "market", "years")
    by_state = _OF_STATE**0.5 * stream.normal(size=(len(STATES), 1, len(YEARS)))
    common = by_state + _OF_LINE**0.5 * stream.normal(size=(len(LINES), len(YEARS)))
    factors = np.ones_like(common)
    exposed = [line.is_exposed_to_storms for line in LINES]
    for year, struck in _CATASTROPHES.items():
        cells = np.outer(np.isin(STATES, struck), exposed)
        factors[cells, year - YEARS[0]] = _CATASTROPHE_FACTOR
    return common, factors
