"""The synthetic market's companies, and what each of them writes."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from string import ascii_uppercase
from threading import Lock

import numpy as np
import pandas as pd

from lossmart.demo.losses import LINES, STATES, YEARS, loss_ratios
from lossmart.numerics.arrays import Flags, Floats, Integers
from lossmart.numerics.streams import random_stream

#: At this scale the market has the paper's size, and from it on all 23 lines.
PAPERS_SCALE = 9


@dataclass(frozen=True)
class _Kind:
    name: str
    count: int
    #: These are ranges, with both ends included.
    states: tuple[int, int]
    lines: tuple[int, int]
    companies: tuple[int, int]
    #: The median of a state-line, in dollars.
    premium: float


# The insurers that each unit of scale adds.
_KINDS = (
    _Kind("National", 4, (51, 51), (10, 19), (4, 8), 5e6),
    _Kind("Specialty", 8, (25, 51), (1, 3), (1, 3), 1.2e6),
    _Kind("Regional", 18, (2, 9), (2, 8), (1, 3), 1.8e6),
    _Kind("Border", 14, (2, 2), (1, 4), (1, 1), 1.5e6),
    _Kind("Local", 53, (1, 1), (1, 4), (1, 1), 2.5e6),
)
_CHANGES_GROUP, _STARTS_LATE, _ENDS_EARLY = 0.12, 0.15, 0.1
_NEGATIVE_PREMIUMS, _NEGATIVE_LOSSES = 0.004, 0.01


@dataclass(frozen=True)
class Market:
    #: One row a company and year.
    companies: pd.DataFrame
    #: One row a company, year, state and line. The last two are positions in their lists.
    books: pd.DataFrame


def markets(scale: int) -> Iterator[Market]:
    """Yield the market in batches, each of which holds whole groups."""
    for batch in range(scale):
        with _DRAWING:
            market = _market(batch, min(len(LINES), 5 + 2 * scale))
        yield market


# The demo has one batch, which three inputs ask for at once.
_DRAWING = Lock()


@lru_cache(maxsize=1)
def _market(batch: int, line_count: int) -> Market:
    kinds = [kind for kind in _KINDS for _ in range(kind.count)]
    first = batch * len(kinds) + 1
    # The regional groups buy local companies.
    buyers = [number for number, kind in enumerate(kinds, first) if kind.name == "Regional"]
    insurers = [_insurer(n, kind, line_count) for n, kind in enumerate(kinds, first)]
    companies = pd.concat([insurer.companies for insurer in insurers], ignore_index=True)
    _buy_companies(companies, buyers, random_stream(0, "market", "mergers", str(batch)))
    return Market(companies, pd.concat([insurer.books for insurer in insurers]))


def _insurer(number: int, kind: _Kind, line_count: int) -> Market:
    # The demo's files are the same under every seed, like a user's.
    stream = random_stream(0, "market", "insurer", str(number))
    state_count = int(stream.integers(*kind.states, endpoint=True))
    lines_wanted = int(stream.integers(*kind.lines, endpoint=True))
    members = int(stream.integers(*kind.companies, endpoint=True))
    sizes = np.array([line.size for line in LINES[:line_count]])
    own_states = stream.permutation(len(STATES))[:state_count]
    own_lines = stream.choice(line_count, min(lines_wanted, line_count), False, sizes / sizes.sum())
    states, lines = (grid.ravel() for grid in np.meshgrid(own_states, own_lines))

    # Premiums drift by line, by state and by both, so that the mix of a book changes.
    def drift(rows: int, step: float) -> Floats:
        return stream.normal(0, step, (rows, len(YEARS))).cumsum(axis=1)

    logs = (
        np.log(kind.premium * np.sqrt(sizes[lines] / 4) * np.where(states == own_states[0], 3, 1))
        + stream.normal(0, 0.9)
        + stream.normal(0, 0.8, len(lines))
    )[:, None] + 0.03 * (YEARS - YEARS.mean())
    logs += (
        drift(len(LINES), 0.1)[lines] + drift(len(STATES), 0.08)[states] + drift(len(lines), 0.08)
    )
    premiums = np.exp(logs)
    losses = premiums * loss_ratios(states, lines, stream)
    premiums *= np.where(stream.random(premiums.shape) < _NEGATIVE_PREMIUMS, -0.02, 1)
    losses *= np.where(stream.random(losses.shape) < _NEGATIVE_LOSSES, -0.2, 1)

    years = _years_in_business(kind, stream)
    first_years = np.array([line.first_year for line in LINES])[lines]
    cell, year = np.nonzero(np.isin(YEARS, years) & (first_years[:, None] <= YEARS))
    codes = np.array([f"SYNTH{number:04}{member}" for member in range(members)])
    owners = stream.permutation(len(lines)) % members
    books = pd.DataFrame(
        {
            "company_code": codes[owners[cell]],
            "year": YEARS[year],
            "state": states[cell],
            "line": lines[cell],
            "premiums": premiums[cell, year],
            "losses": losses[cell, year],
        }
    )
    if members > 1:
        books = _shared_with(codes[0], books, stream.random(len(lines))[cell] < 0.1)
    domiciles = np.take(STATES, stream.choice(own_states, members))
    forms = np.where(stream.random(members) < 0.3, "mutual", "stock")
    ages = stream.integers(90, size=members)
    names = [f"Synthetic {kind.name} {number}{letter}" for letter in ascii_uppercase[:members]]
    companies = pd.DataFrame(
        {
            "company_code": codes,
            "company_name": names,
            "kind": kind.name,
            "number": number,
            "group": number if members > 1 or kind.name == "Regional" else 0,
            "domicile_state": domiciles,
            "organization_form": forms,
            "year_founded": years[0] - ages if years[0] == YEARS[0] else years[0],
        }
    )
    return Market(companies.merge(books[["company_code", "year"]].drop_duplicates()), books)


def _years_in_business(kind: _Kind, stream: np.random.Generator) -> Integers:
    if kind.name in ("National", "Regional"):
        return YEARS
    start, end = stream.integers(1, len(YEARS) // 2, size=2)
    starts_late = stream.random() < _STARTS_LATE
    ends_early = stream.random() < _ENDS_EARLY
    first = start if starts_late else 0
    last = len(YEARS) - end if ends_early else len(YEARS)
    return YEARS[first:last]


def _shared_with(lead: str, books: pd.DataFrame, is_shared: Flags) -> pd.DataFrame:
    """Give the group's lead company half of the flagged state-lines of the others."""
    is_shared = is_shared & (books.company_code != lead).to_numpy()
    books.loc[is_shared, ["premiums", "losses"]] /= 2
    return pd.concat([books, books[is_shared].assign(company_code=lead)])


def _buy_companies(companies: pd.DataFrame, buyers: list[int], stream: np.random.Generator) -> None:
    for number in companies.number[companies.kind == "Local"].unique():
        if stream.random() < _CHANGES_GROUP:
            is_bought = (companies.number == number) & (companies.year >= stream.choice(YEARS[1:]))
            companies.loc[is_bought, "group"] = stream.choice(buyers)
