"""Pairwise correlations over moving windows of years, from running sums.

Each part in turn gathers its sums with every later part, year by year, and a window merges its
years. Only one part's sums exist at a time, and they stay in the processor's cache.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lossmart._common.arrays import Floats, Integers, inlined, kernel
from lossmart._common.threads import map_on_threads
from lossmart.diversification._books import Books

# Early parts have the most partners, so each task takes every sixteenth.
_TASKS = 16
_SUMS = 8


@dataclass(frozen=True)
class WindowCorrelations:
    """One row a window, and one column a pair of parts, in the order of `np.triu_indices`."""

    #: NaN where unestimated.
    correlations: Floats
    pairs: NDArray[np.int32]


def window_correlations(
    books: Integers,
    parts: Integers,
    years: Integers,
    loss_ratios: Floats,
    *,
    part_count: int,
    windows: Integers,
    min_pairs: int,
    threads: int | None,
) -> WindowCorrelations:
    """The first four have a row a holding. `windows` has rows of a first and a last year."""
    held = Books.of(books, parts)
    known_years, year_numbers = np.unique(years[held.rows], return_inverse=True)
    spans = np.column_stack(
        [
            np.searchsorted(known_years, windows[:, 0]),
            np.searchsorted(known_years, windows[:, 1], side="right"),
        ]
    )
    by_part = np.argsort(held.parts.astype(np.min_scalar_type(part_count)), kind="stable")
    layout = (
        np.searchsorted(held.parts[by_part], np.arange(part_count + 1)),
        by_part,
        np.repeat(held.starts[1:], np.diff(held.starts)),
        held.parts.astype(np.uint32),
        year_numbers,
        loss_ratios[held.rows].astype(np.float64),
    )
    shape = (len(windows), part_count * (part_count - 1) // 2)
    found = WindowCorrelations(np.empty(shape), np.empty(shape, dtype=np.int32))

    def correlate(task: int) -> None:
        own = np.arange(task, part_count, _TASKS)
        _correlate(
            own, *layout, len(known_years), spans, min_pairs, found.correlations, found.pairs
        )

    map_on_threads(correlate, range(_TASKS), threads)
    return found


@kernel
def _correlate(
    own_parts: Integers,
    part_starts: Integers,
    by_part: Integers,
    book_ends: Integers,
    parts: NDArray[np.uint32],
    years: Integers,
    values: Floats,
    year_count: int,
    spans: Integers,
    min_pairs: int,
    correlations: Floats,
    pairs: NDArray[np.int32],
) -> None:
    part_count = len(part_starts) - 1
    sums = np.zeros((part_count, _SUMS))
    moments = np.empty((year_count, 6, part_count))
    merged = np.empty((6, part_count))
    for a in own_parts:
        holdings = by_part[part_starts[a] : part_starts[a + 1]]
        for year in range(year_count):
            for at in holdings:
                if years[at] == year:
                    later = slice(at + 1, book_ends[at])
                    _add_pairs(sums, values[at], parts[later], values[later])
            _take_moments(sums[a + 1 :], moments[year])
        partners = part_count - a - 1
        first = a * (2 * part_count - a - 1) // 2
        for window in range(len(spans)):
            _merge(moments[spans[window, 0] : spans[window, 1]], merged, partners)
            own = slice(first, first + partners)
            _finish(merged, min_pairs, correlations[window, own], pairs[window, own])


@inlined
def _add_pairs(sums: Floats, x: float, parts: NDArray[np.uint32], values: Floats) -> None:
    # Each pair is centred on its own first values of the year. The squares then lose no digits,
    # equal values sum to exactly zero, and no other year can move the result.
    for j in range(len(parts)):
        b = parts[j]
        if sums[b, 0] == 0:
            sums[b, 6], sums[b, 7] = x, values[j]
        dx, dy = x - sums[b, 6], values[j] - sums[b, 7]
        sums[b, 0] += 1
        sums[b, 1] += dx
        sums[b, 2] += dy
        sums[b, 3] += dx * dx
        sums[b, 4] += dy * dy
        sums[b, 5] += dx * dy


@kernel
def _take_moments(sums: Floats, moments: Floats) -> None:
    """The count, both means, and the squares and products about them. It clears the sums."""
    for b in range(len(sums)):
        count, x, y = sums[b, 0], sums[b, 1], sums[b, 2]
        share = 1 / max(count, 1.0)
        moments[0, b] = count
        moments[1, b] = sums[b, 6] + x * share
        moments[2, b] = sums[b, 7] + y * share
        moments[3, b] = sums[b, 3] - x * x * share
        moments[4, b] = sums[b, 4] - y * y * share
        moments[5, b] = sums[b, 5] - x * y * share
        for column in range(_SUMS):
            sums[b, column] = 0


@kernel
def _merge(moments: Floats, merged: Floats, partners: int) -> None:
    """Pool the years. Each step is a plain loop over partners, so that it vectorises."""
    merged[:] = 0
    count, mean_x, mean_y, xx, yy, xy = (
        merged[0],
        merged[1],
        merged[2],
        merged[3],
        merged[4],
        merged[5],
    )
    for year in moments:
        n, x, y = year[0], year[1], year[2]
        for b in range(partners):
            count[b] += n[b]
            mean_x[b] += n[b] * x[b]
            mean_y[b] += n[b] * y[b]
    for b in range(partners):
        mean_x[b] /= max(count[b], 1.0)
        mean_y[b] /= max(count[b], 1.0)
    for year in moments:
        _pool(xx, year[3], year[0], year[1], mean_x, year[1], mean_x, partners)
        _pool(yy, year[4], year[0], year[2], mean_y, year[2], mean_y, partners)
        _pool(xy, year[5], year[0], year[1], mean_x, year[2], mean_y, partners)


@inlined
def _pool(
    total: Floats,
    within: Floats,
    count: Floats,
    x: Floats,
    mean_x: Floats,
    y: Floats,
    mean_y: Floats,
    partners: int,
) -> None:
    for b in range(partners):
        total[b] += within[b] + count[b] * (x[b] - mean_x[b]) * (y[b] - mean_y[b])


@kernel
def _finish(merged: Floats, min_pairs: int, correlations: Floats, pairs: NDArray[np.int32]) -> None:
    for b in range(len(pairs)):
        count, xx, yy = merged[0, b], merged[3, b], merged[4, b]
        # Equal loss ratios can differ in their last digit, which is no variance.
        varies = (xx > 1e-24 * count * merged[1, b] ** 2) & (yy > 1e-24 * count * merged[2, b] ** 2)
        correlation = min(1.0, max(-1.0, merged[5, b] / np.sqrt(xx * yy)))
        correlations[b] = correlation if varies & (count >= min_pairs) else np.nan
        pairs[b] = count
