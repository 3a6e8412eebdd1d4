"""Books as a sparse matrix, and their products with a correlation matrix.

A book is one insurer's year, and a part is a state-line or a line. Both are integers here.
"""

from dataclasses import dataclass

import numpy as np

from lossmart._common.arrays import Floats, Integers, kernel


@dataclass(frozen=True)
class Books:
    """Book `i` holds `parts[starts[i]:starts[i + 1]]`, in rising order."""

    ids: Integers
    starts: Integers
    parts: Integers
    #: For each of those holdings, its row in the arrays that were given.
    rows: Integers

    @classmethod
    def of(cls, books: Integers, parts: Integers) -> "Books":
        books, parts = books.astype(np.int64), parts.astype(np.int64)
        rows = np.argsort(books << 32 | parts, kind="stable")
        starts = np.flatnonzero(np.diff(books[rows], prepend=-1, append=-1))
        starts = starts if len(rows) else np.zeros(1, dtype=np.int64)
        return cls(books[rows][starts[:-1]], starts, parts[rows], rows)


@kernel
def covariances_with_book(
    starts: Integers, parts: Integers, exposures: Floats, matrix: Floats
) -> Floats:
    """For each holding, its row of the matrix times its book's exposures."""
    products = np.empty(len(parts))
    for book in range(len(starts) - 1):
        held = parts[starts[book] : starts[book + 1]].astype(np.uint32)
        amounts = exposures[starts[book] : starts[book + 1]]
        for i in range(len(held)):
            row, total = matrix[held[i]], 0.0
            for j in range(len(held)):
                total += row[held[j]] * amounts[j]
            products[starts[book] + i] = total
    return products


@kernel
def _pair_sums(
    held: Integers, weights: Floats, exposures: Floats, matrix: Floats, top: Floats
) -> tuple[float, float, int]:
    """One book's variance and coverage, from the upper triangle. NaN there means unestimated.

    `top` receives the largest pair terms in falling order, as rows of the term, both parts and
    their correlation. The last result is the number of those rows.
    """
    variance = covered = offered = 0.0
    listed, lowest = 0, -np.inf
    for i in range(len(held)):
        row = matrix[held[i]]
        row_sum = row_covered = row_offered = 0.0
        for j in range(i + 1, len(held)):
            correlation = row[np.uint32(held[j])]
            is_estimated = not np.isnan(correlation)
            correlation = correlation if is_estimated else 0.0
            row_sum += correlation * exposures[j]
            row_covered += weights[j] if is_estimated else 0.0
            row_offered += weights[j]
            term = correlation * exposures[j] * exposures[i]
            if term > lowest:
                listed = _insert(top, listed, term, held[i], held[j], correlation)
                lowest = top[-1, 0] if listed == len(top) else -np.inf
        variance += exposures[i] * (exposures[i] + 2 * row_sum)
        covered += weights[i] * row_covered
        offered += weights[i] * row_offered
    return variance, covered / offered if offered else 1.0, listed


@kernel
def _insert(top: Floats, listed: int, term: float, a: int, b: int, correlation: float) -> int:
    place = min(listed, len(top) - 1)
    # Terms that differ only in their last digits keep the order of their parts.
    if listed == len(top) and not _is_above(term, top[place, 0]):
        return listed
    while place and _is_above(term, top[place - 1, 0]):
        for column in range(4):
            top[place, column] = top[place - 1, column]
        place -= 1
    top[place, 0], top[place, 1], top[place, 2], top[place, 3] = term, a, b, correlation
    return min(listed + 1, len(top))


@kernel
def _is_above(term: float, other: float) -> bool:
    return term > other + 1e-12 * abs(other)


@kernel
def score_books(
    starts: Integers, parts: Integers, weights: Floats, exposures: Floats, matrix: Floats, top: int
) -> tuple[Floats, Floats, Floats, Integers]:
    """`_pair_sums` for every book."""
    books = len(starts) - 1
    variances, coverages = np.empty(books), np.empty(books)
    largest, listed = np.zeros((books, top, 4)), np.empty(books, dtype=np.int64)
    for book in range(books):
        own = slice(starts[book], starts[book + 1])
        variances[book], coverages[book], listed[book] = _pair_sums(
            parts[own], weights[own], exposures[own], matrix, largest[book]
        )
    return variances, coverages, largest, listed
