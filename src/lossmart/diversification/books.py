"""Books as a sparse matrix, and their products with a correlation matrix.

A book is one insurer's year, and a holding is its business in one state-line. On Schedule P a whole
line takes the place of a state-line, and the SQL models call either a `part`. Both are integers
here. The kernels go through the holdings by state-line, to fetch each row of the matrix only once.
"""

from typing import NamedTuple

import numpy as np

from lossmart.numerics.arrays import Floats, Integers, kernel


class Books(NamedTuple):
    #: These two have a row a book. Its holdings end where the next book's start.
    ids: Integers
    ends: Integers
    #: These three have a row a holding, by book and then by state-line.
    books: Integers
    state_lines: Integers
    given_rows: Integers
    #: The holdings by state-line, and then by book.
    by_state_line: Integers


def books_of(ids: Integers, state_lines: Integers) -> Books:
    """Group holdings, given as a book's id and a state-line each, into books."""
    keys = ids.astype(np.int64) << 32 | state_lines
    return Books(*_grouped(keys, np.argsort(keys, kind="stable")))


@kernel
def _grouped(
    keys: Integers, rows: Integers
) -> tuple[Integers, Integers, Integers, Integers, Integers, Integers]:
    ids, ends, books, state_lines = np.empty((4, len(rows)), dtype=np.int64)
    count = 0
    for at in range(len(rows)):
        book, state_lines[at] = keys[rows[at]] >> 32, keys[rows[at]] & 0xFFFFFFFF
        if count == 0 or book != ids[count - 1]:
            count += 1
        ids[count - 1], ends[count - 1], books[at] = book, at + 1, count - 1
    return ids[:count], ends[:count], books, state_lines, rows, stable_order(state_lines)


@kernel
def stable_order(keys: Integers) -> Integers:
    """Return the order that sorts small whole numbers, by a counting sort."""
    counts = np.bincount(keys)
    places, order = counts.cumsum() - counts, np.empty(len(keys), dtype=np.int64)
    for at in range(len(keys)):
        order[places[keys[at]]] = at
        places[keys[at]] += 1
    return order


@kernel
def covariances_with_book(holdings: Books, exposures: Floats, matrix: Floats) -> Floats:
    """Multiply each holding's row of the matrix by its book's exposures."""
    products = np.empty(len(holdings.state_lines))
    for at in holdings.by_state_line:
        book, row, total = holdings.books[at], matrix[holdings.state_lines[at]], 0.0
        own = slice(holdings.ends[book - 1] if book else 0, holdings.ends[book])
        state_lines, amounts = holdings.state_lines[own], exposures[own]
        for j in range(len(state_lines)):
            total += row[np.uint64(state_lines[j])] * amounts[j]
        products[at] = total
    return products


@kernel
def score_books(
    holdings: Books, weights: Floats, exposures: Floats, matrix: Floats, top: int
) -> tuple[Floats, Floats, Floats]:
    """Return each book's variance and coverage, from an upper triangle where NaN is unestimated.

    The last result has each book's largest pair terms in falling order, as rows of the term, both
    state-lines and their correlation. Rows that it has no pair for hold minus infinity.
    """
    variances, covered, offered = np.zeros((3, len(holdings.ids)))
    largest = np.full((len(holdings.ids), top, 4), -np.inf)
    for at in holdings.by_state_line:
        book, a, own = holdings.books[at], holdings.state_lines[at], exposures[at]
        row, later = matrix[a], slice(at + 1, holdings.ends[book])
        total, row_covered, row_offered, large = _row_sums(
            row,
            holdings.state_lines[later],
            weights[later],
            exposures[later],
            own,
            largest[book, -1, 0],
        )
        variances[book] += own * (own + 2 * total)
        covered[book] += weights[at] * row_covered
        offered[book] += weights[at] * row_offered
        if not large:
            continue
        for other in range(at + 1, holdings.ends[book]):
            b = holdings.state_lines[other]
            correlation = 0.0 if np.isnan(row[b]) else row[b]
            term = correlation * exposures[other] * own
            if _is_above(term, largest[book, -1, 0]):
                _insert(largest[book], term, a, b, correlation)
    return variances, np.where(offered > 0, covered / offered, 1.0), largest


@kernel
def _row_sums(
    row: Floats,
    state_lines: Integers,
    weights: Floats,
    exposures: Floats,
    own: float,
    lowest: float,
) -> tuple[float, float, float, int]:
    """Sum one holding's terms. It only counts those above `lowest`, since listing them cannot
    vectorise.
    """
    total = covered = offered = 0.0
    large = 0
    for j in range(len(state_lines)):
        correlation = row[np.uint64(state_lines[j])]
        is_estimated = not np.isnan(correlation)
        product = correlation * exposures[j] if is_estimated else 0.0
        total += product
        covered += weights[j] if is_estimated else 0.0
        offered += weights[j]
        large += product * own > lowest
    return total, covered, offered, large


@kernel
def _insert(top: Floats, term: float, a: int, b: int, correlation: float) -> None:
    place = len(top) - 1
    while place and _is_above(term, top[place - 1, 0]):
        for column in range(4):
            top[place, column] = top[place - 1, column]
        place -= 1
    top[place, 0], top[place, 1], top[place, 2], top[place, 3] = term, a, b, correlation


@kernel
def _is_above(term: float, other: float) -> bool:
    # Terms that differ only in their last digits keep the order of their state-lines.
    return term - 1e-12 * abs(term) > other
