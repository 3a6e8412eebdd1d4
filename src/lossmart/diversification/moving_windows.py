"""Pairwise correlations over moving windows of years, from running sums.

A few state-lines at a time gather six sums with every later one, year by year, and a window adds up
its years. Only their latest years exist at once, and these stay in the processor's cache.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lossmart.diversification.books import Books, books_of, stable_order
from lossmart.numerics.arrays import Floats, Integers, inlined, kernel
from lossmart.numerics.threads import map_on_threads

_STATE_LINES_AT_ONCE = 4
# Early state-lines have the most partners, so the tasks take turns.
_TASKS = 16
# A book with this share of all state-lines is faster as a full row, which vectorises.
_DENSE_SHARE = 1 / 8
# Running sums lose digits where the variance is a smaller share of the mean square than this.
_MIN_RELATIVE_VARIANCE = 1e-4


@dataclass(frozen=True)
class WindowCorrelations:
    """Arrays with a row a window and a column a pair of state-lines, in `np.triu_indices` order."""

    #: NaN where unestimated.
    correlations: Floats
    pairs: NDArray[np.int32]


class _Panel(NamedTuple):
    holdings: Books
    loss_ratios: Floats
    #: The holdings by state-line and year. Each run starts at `starts[state_line, year]`.
    by_year: Integers
    starts: Integers
    #: Each book's row in `dense`, or -1. NaN there is a state-line that it does not write.
    dense_rows: Integers
    dense: Floats


def window_correlations(
    books: Integers,
    state_lines: Integers,
    years: Integers,
    loss_ratios: Floats,
    *,
    state_line_count: int,
    windows: Integers,
    min_pairs: int,
    threads: int | None,
) -> WindowCorrelations:
    """Correlate every pair of state-lines in every window. The first four arguments have a row a
    holding, and each row of `windows` has a first and a last year.
    """
    known_years = np.union1d(pd.unique(years), windows)
    year_numbers = np.searchsorted(known_years, years)
    panel = _panel(
        books_of(books, state_lines), year_numbers, loss_ratios, state_line_count, len(known_years)
    )
    spans = np.searchsorted(known_years, windows + np.array([0, 1]))
    shape = (len(windows), state_line_count * (state_line_count - 1) // 2)
    found = WindowCorrelations(np.empty(shape), np.empty(shape, dtype=np.int32))

    def correlate(task: int) -> None:
        firsts = np.arange(0, state_line_count, _STATE_LINES_AT_ONCE)[task::_TASKS].copy()
        _correlate(firsts, panel, spans, min_pairs, found.correlations, found.pairs)

    if len(windows):
        map_on_threads(correlate, range(_TASKS), threads)
    return found


def _panel(
    holdings: Books, years: Integers, loss_ratios: Floats, state_line_count: int, year_count: int
) -> _Panel:
    loss_ratios = loss_ratios[holdings.given_rows].astype(np.float64)
    slots = year_count + 1
    keys = holdings.state_lines * slots + years[holdings.given_rows]
    counts = np.bincount(keys, minlength=state_line_count * slots)
    starts = (counts.cumsum() - counts).reshape(state_line_count, slots)

    is_dense = np.diff(holdings.ends, prepend=0) > _DENSE_SHARE * state_line_count
    dense_rows = np.where(is_dense, is_dense.cumsum() - 1, -1)
    # The last row is for every other book, and stays empty.
    dense = np.full((is_dense.sum() + 1, state_line_count), np.nan)
    dense[dense_rows[holdings.books], holdings.state_lines] = loss_ratios
    dense[-1] = np.nan
    return _Panel(holdings, loss_ratios, stable_order(keys), starts, dense_rows, dense)


@kernel
def _correlate(
    firsts: Integers,
    panel: _Panel,
    spans: Integers,
    min_pairs: int,
    correlations: Floats,
    pairs: NDArray[np.int32],
) -> None:
    state_line_count, width = len(panel.starts), max(1, (spans[:, 1] - spans[:, 0]).max())
    # Each year takes the place of one that no window needs any more.
    recent, total = (
        np.empty((_STATE_LINES_AT_ONCE, width, 6 * state_line_count)),
        np.empty(6 * state_line_count),
    )
    for first in firsts:
        for year in range(spans[:, 1].max()):
            for a in range(first, min(first + _STATE_LINES_AT_ONCE, state_line_count)):
                partners, yearly = state_line_count - a - 1, recent[a - first]
                sums = yearly[year % width, : 6 * partners].reshape(6, partners)
                _sum_pairs(panel, _rows(panel, a, year, year + 1), sums)
                for window in range(len(spans)):
                    start, end = spans[window]
                    if end != year + 1:
                        continue
                    sums = _window_sums(yearly, start, end, total[: 6 * partners]).reshape(
                        6, partners
                    )
                    offset = a * (2 * state_line_count - a - 1) // 2
                    found = correlations[window, offset : offset + partners]
                    if _correlations_from_sums(
                        sums, min_pairs, found, pairs[window, offset : offset + partners]
                    ):
                        _recompute_exactly(panel, _rows(panel, a, start, end), found)


@inlined
def _rows(panel: _Panel, state_line: int, start: int, end: int) -> Integers:
    return panel.by_year[panel.starts[state_line, start] : panel.starts[state_line, end]]


@kernel
def _sum_pairs(panel: _Panel, rows: Integers, sums: Floats) -> None:
    """Gather one state-line's count, sums, squares and products with each later state-line."""
    sums.fill(0)
    holdings, later = panel.holdings, len(panel.starts) - sums.shape[1]
    dense_rows, values, waiting = np.full(len(rows) + 3, -1), np.zeros(len(rows) + 3), 0
    for row in rows:
        book, x = holdings.books[row], panel.loss_ratios[row]
        if panel.dense_rows[book] >= 0:
            dense_rows[waiting], values[waiting] = panel.dense_rows[book], x
            waiting += 1
            continue
        for other in range(row + 1, holdings.ends[book]):
            y = panel.loss_ratios[other]
            _add(sums, holdings.state_lines[other] - later, (1.0, x, y, x * x, y * y, x * y))
    for at in range(0, waiting, 4):
        _add_four_books(sums, values[at:], panel.dense, dense_rows[at:], later)


@kernel
def _add_four_books(sums: Floats, own: Floats, dense: Floats, rows: Integers, later: int) -> None:
    """Add four dense books at once, since storing the sums costs more than forming them."""
    xs = (own[0], own[1], own[2], own[3])
    ys = (
        dense[rows[0], later:],
        dense[rows[1], later:],
        dense[rows[2], later:],
        dense[rows[3], later:],
    )
    for b in range(sums.shape[1]):
        count = sum_x = sum_y = xx = yy = xy = 0.0
        for book in range(4):
            one, y = (0.0, 0.0) if np.isnan(ys[book][b]) else (1.0, ys[book][b])
            x = one * xs[book]
            count, sum_x, sum_y = count + one, sum_x + x, sum_y + y
            xx, yy, xy = xx + x * x, yy + y * y, xy + x * y
        _add(sums, b, (count, sum_x, sum_y, xx, yy, xy))


@inlined
def _add(sums: Floats, b: int, terms: tuple[float, ...]) -> None:
    for kind in range(6):
        sums[kind, b] += terms[kind]


@kernel
def _window_sums(yearly: Floats, start: int, end: int, total: Floats) -> Floats:
    total.fill(0)
    for year in range(start, end):
        sums = yearly[year % len(yearly)]
        for at in range(len(total)):
            total[at] += sums[at]
    return total


@kernel
def _correlations_from_sums(
    sums: Floats, min_pairs: int, correlations: Floats, pairs: NDArray[np.int32]
) -> int:
    """Write the correlations, with infinity where the sums have lost digits, and count those."""
    coarse = 0
    for b in range(len(pairs)):
        count, x, y = sums[0, b], sums[1, b], sums[2, b]
        xx, yy = count * sums[3, b] - x * x, count * sums[4, b] - y * y
        correlation = min(1.0, max(-1.0, (count * sums[5, b] - x * y) / np.sqrt(xx * yy)))
        is_wanted = (count >= min_pairs) & (sums[3, b] > 0) & (sums[4, b] > 0)
        is_coarse = is_wanted & (
            (xx < _MIN_RELATIVE_VARIANCE * x * x) | (yy < _MIN_RELATIVE_VARIANCE * y * y)
        )
        correlations[b] = np.inf if is_coarse else correlation if is_wanted else np.nan
        pairs[b] = count
        coarse += is_coarse
    return coarse


@kernel
def _recompute_exactly(panel: _Panel, rows: Integers, correlations: Floats) -> None:
    """Replace each infinity the slow and exact way, from the deviations of its own pairs."""
    holdings = panel.holdings
    x, y = np.empty(len(rows)), np.empty(len(rows))
    for b in range(len(correlations)):
        if not np.isinf(correlations[b]):
            continue
        count = 0
        for row in rows:
            partner, end = holdings.state_lines[row] + 1 + b, holdings.ends[holdings.books[row]]
            other = row + np.searchsorted(holdings.state_lines[row:end], partner)
            if other < end and holdings.state_lines[other] == partner:
                x[count], y[count] = panel.loss_ratios[row], panel.loss_ratios[other]
                count += 1
        correlations[b] = _from_deviations(x[:count], y[:count])


@kernel
def _from_deviations(x: Floats, y: Floats) -> float:
    mean_x, mean_y = x.mean(), y.mean()
    xx = yy = xy = 0.0
    for at in range(len(x)):
        dx, dy = x[at] - mean_x, y[at] - mean_y
        xx, yy, xy = xx + dx * dx, yy + dy * dy, xy + dx * dy
    # Equal loss ratios can differ in their last digit, which is no variance.
    if xx <= 1e-24 * len(x) * mean_x**2 or yy <= 1e-24 * len(y) * mean_y**2:
        return np.nan
    return float(min(1.0, max(-1.0, xy / np.sqrt(xx * yy))))
