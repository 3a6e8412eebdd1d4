"""How far each earlier insurer-year moves a book's ratio, to first order.

The quantity is the book's variance share, `1 / ratio ** 2`. It equals `a' R a`, for the shares `a`
of the undiversified risk and the correlations `R`, so it is linear in the correlations.
"""

from typing import NamedTuple

import numpy as np

from lossmart.numerics.arrays import Floats, Integers, kernel

# An insurer-year that wrote this share of a book is faster as a row of a matrix product.
_DENSE_SHARE = 1 / 8


class History(NamedTuple):
    """A window's loss ratios by state-line, with the correlations that they give."""

    #: Each state-line's rows of the next two end where the next one's start.
    starts: Integers
    #: Each row's insurer-year, and its loss ratio in deviations from its state-line's mean.
    cells: Integers
    scores: Floats
    cell_count: int
    #: Shrunk correlations, and one over the pairs behind each, or 0 where it is unestimated.
    correlations: Floats
    inverse_pairs: Floats


@kernel
def influences(
    history: History, state_lines: Integers, shares: Floats, risk_slopes: Floats
) -> tuple[Floats, Floats]:
    """Return each insurer-year's influence through the correlations and risks, and its leverage.

    `risk_slopes` has the change in the variance share for a unit of each state-line's log risk.
    A leverage is the insurer-year's part of the weight of the book's estimated pairs.
    """
    size = len(state_lines)
    weights, correlated = np.empty((size, size)), np.empty((size, size))
    for i in range(size):
        a = state_lines[i]
        for j in range(size):
            b = state_lines[j]
            weights[i, j] = shares[i] * shares[j] * history.inverse_pairs[a, b]
            correlated[i, j] = weights[i, j] * history.correlations[a, b]

    effects, leverages = np.zeros(history.cell_count), np.zeros(history.cell_count)
    starts, places, scores = _overlaps(history, state_lines)
    dense, dense_count = np.empty(history.cell_count, dtype=np.int64), 0
    for cell in range(history.cell_count):
        first, end = starts[cell], starts[cell + 1]
        for at in range(first, end):
            a = state_lines[places[at]]
            count = history.starts[a + 1] - history.starts[a]
            square = scores[at] ** 2 - (count - 1) / count
            effects[cell] += risk_slopes[places[at]] * square / (2 * count)
        if end - first > max(8, _DENSE_SHARE * size):
            dense[dense_count] = cell
            dense_count += 1
            continue
        for at in range(first, end):
            i, x = places[at], scores[at]
            for other in range(at + 1, end):
                j, y = places[other], scores[other]
                effects[cell] += 2 * weights[i, j] * x * y - correlated[i, j] * (x * x + y * y)
                leverages[cell] += 2 * weights[i, j]
    if dense_count == 0:
        return effects, leverages

    values, is_written = np.zeros((dense_count, size)), np.zeros((dense_count, size))
    for row in range(dense_count):
        for at in range(starts[dense[row]], starts[dense[row] + 1]):
            values[row, places[at]], is_written[row, places[at]] = scores[at], 1.0
    products, totals = np.dot(values, weights), np.dot(is_written, weights)
    expected = np.dot(is_written, correlated)
    for row in range(dense_count):
        for i in range(size):
            x = values[row, i]
            effects[dense[row]] += x * (products[row, i] - x * expected[row, i])
            leverages[dense[row]] += is_written[row, i] * totals[row, i]
    return effects, leverages


@kernel
def _overlaps(history: History, state_lines: Integers) -> tuple[Integers, Integers, Floats]:
    """List by insurer-year its scores in the book's state-lines, with their places in the book."""
    starts = np.zeros(history.cell_count + 2, dtype=np.int64)
    for a in state_lines:
        for row in range(history.starts[a], history.starts[a + 1]):
            starts[history.cells[row] + 2] += 1
    for cell in range(1, len(starts)):
        starts[cell] += starts[cell - 1]
    places, scores = np.empty(starts[-1], dtype=np.int64), np.empty(starts[-1])
    for place in range(len(state_lines)):
        a = state_lines[place]
        for row in range(history.starts[a], history.starts[a + 1]):
            at = starts[history.cells[row] + 1]
            places[at], scores[at] = place, history.scores[row]
            starts[history.cells[row] + 1] += 1
    return starts, places, scores
