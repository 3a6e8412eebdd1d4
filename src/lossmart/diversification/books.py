"""Books as a sparse matrix, and their products with a correlation matrix.

A book is one insurer's year, and a part is a state-line or a line. Both are integers here. The
kernels go through the holdings by part, so that each row of the matrix is fetched only once.
"""

from typing import NamedTuple

import numpy as np

from lossmart.numerics.arrays import Floats, Integers, kernel


class Books(NamedTuple):
    #: These two have a row a book. Its holdings end where the next book's start.
    ids: Integers
    ends: Integers
    #: These three have a row a holding, by book and then by part.
    books: Integers
    parts: Integers
    given_rows: Integers
    #: The holdings by part, and then by book.
    by_part: Integers


def books_of(ids: Integers, parts: Integers) -> Books:
    keys = ids.astype(np.int64) << 32 | parts
    return Books(*_grouped(keys, np.argsort(keys, kind="stable")))


@kernel
def _grouped(
    keys: Integers, rows: Integers
) -> tuple[Integers, Integers, Integers, Integers, Integers, Integers]:
    ids, ends, books, parts = np.empty((4, len(rows)), dtype=np.int64)
    count = 0
    for at in range(len(rows)):
        book, parts[at] = keys[rows[at]] >> 32, keys[rows[at]] & 0xFFFFFFFF
        count += not count or book != ids[count - 1]
        ids[count - 1], ends[count - 1], books[at] = book, at + 1, count - 1
    return ids[:count], ends[:count], books, parts, rows, stable_order(parts)


@kernel
def stable_order(keys: Integers) -> Integers:
    """A counting sort, for small keys."""
    counts = np.bincount(keys)
    places, order = counts.cumsum() - counts, np.empty(len(keys), dtype=np.int64)
    for at in range(len(keys)):
        order[places[keys[at]]] = at
        places[keys[at]] += 1
    return order


@kernel
def covariances_with_book(held: Books, exposures: Floats, matrix: Floats) -> Floats:
    """For each holding, its row of the matrix times its book's exposures."""
    products = np.empty(len(held.parts))
    for at in held.by_part:
        book, row, total = held.books[at], matrix[held.parts[at]], 0.0
        own = slice(held.ends[book - 1] if book else 0, held.ends[book])
        parts, amounts = held.parts[own], exposures[own]
        for j in range(len(parts)):
            total += row[np.uint64(parts[j])] * amounts[j]
        products[at] = total
    return products


@kernel
def score_books(
    held: Books, weights: Floats, exposures: Floats, matrix: Floats, top: int
) -> tuple[Floats, Floats, Floats]:
    """Each book's variance and coverage, from the upper triangle. NaN there means unestimated.

    The last result has each book's largest pair terms in falling order, as rows of the term, both
    parts and their correlation. Rows that it has no pair for hold minus infinity.
    """
    variances, covered, offered = np.zeros((3, len(held.ids)))
    largest = np.full((len(held.ids), top, 4), -np.inf)
    for at in held.by_part:
        book, a, own = held.books[at], held.parts[at], exposures[at]
        row, later = matrix[a], slice(at + 1, held.ends[book])
        total, row_covered, row_offered, large = _row_sums(
            row, held.parts[later], weights[later], exposures[later], own, largest[book, -1, 0]
        )
        variances[book] += own * (own + 2 * total)
        covered[book] += weights[at] * row_covered
        offered[book] += weights[at] * row_offered
        for other in range(at + 1, held.ends[book] if large else 0):
            b = held.parts[other]
            correlation = 0.0 if np.isnan(row[b]) else row[b]
            term = correlation * exposures[other] * own
            if _is_above(term, largest[book, -1, 0]):
                _insert(largest[book], term, a, b, correlation)
    return variances, np.where(offered > 0, covered / offered, 1.0), largest


@kernel
def _row_sums(
    row: Floats, parts: Integers, weights: Floats, exposures: Floats, own: float, lowest: float
) -> tuple[float, float, float, int]:
    """It only counts the terms above `lowest`, since a loop that lists them cannot vectorise."""
    total = covered = offered = 0.0
    large = 0
    for j in range(len(parts)):
        correlation = row[np.uint64(parts[j])]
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
    # Terms that differ only in their last digits keep the order of their parts.
    return term - 1e-12 * abs(term) > other
