"""Bring a triangle of any grain to the yearly one on which the estimate was calibrated."""

from dataclasses import dataclass

import numpy as np

from lossmart.numerics.arrays import Columns, Flags, Floats, Integers
from lossmart.reserves.recommended.components import COMPONENTS, Line
from lossmart.reserves.recommended.curves import origin_developed_at
from lossmart.reserves.recommended.patterns import developed
from lossmart.reserves.recommended.priors import LAGS


@dataclass(frozen=True)
class Yearly:
    """One triangle in years that end on its valuation date, and the origins that make them up."""

    losses: dict[str, Floats]  # (years, lags)
    premium: Floats | None  # (years,)
    first_age: int
    last_age: int
    origin_months: int
    #: Whether an origin's latest amount had to be carried forward to the valuation.
    is_stale: bool
    # The rest has one entry for each origin that is to be estimated.
    dates: np.ndarray
    ages: Integers
    rows: Integers
    latest: dict[str, Floats]
    origin_premium: Floats


def to_yearly(cells: Columns, line: Line) -> Yearly | None:
    """Sum origins into years, and take the diagonals that lie whole years before the valuation.

    `cells` is sorted by origin and age. A measure is used if every estimated origin has it, and
    without such a measure there is no result.
    """
    _, first, origin = np.unique(cells["origin_date"], return_index=True, return_inverse=True)
    ages, is_estimated = cells["origin_age"][first], cells["is_estimated"][first]
    if not is_estimated.any():
        return None
    months = int(cells["origin_months"].max())
    years_back = (ages - 1) // 12
    oldest = years_back[is_estimated].max()
    size = max(LAGS, int(oldest) + 1)
    # Origins that have aged out still inform the pattern, unless they share a year with others.
    is_used = is_estimated | ((years_back > oldest) & (years_back < size))
    rows = size - 1 - years_back
    in_year = (np.arange(size)[:, None] == rows) & is_used
    wanted_ages = ages[:, None] - 12 * (years_back[:, None] - np.arange(size))

    losses, latest, is_stale = {}, {}, False
    for measure in COMPONENTS:
        is_known = np.isfinite(cells[measure]) & is_used[origin]
        last_seen = np.zeros(ages.size, dtype=np.int64)
        last_seen[origin[is_known]] = cells["age_months"][is_known]
        if not last_seen[is_estimated].all():
            continue
        is_stale |= bool((last_seen < ages)[is_estimated].any())
        known = origin[is_known], cells["age_months"][is_known], cells[measure][is_known]
        amounts = _amounts_at(wanted_ages, ages, is_estimated, known, line, months, measure)
        is_missing = (in_year @ np.isnan(amounts)) | ~in_year.any(axis=1, keepdims=True)
        losses[measure] = np.where(is_missing, np.nan, in_year @ np.nan_to_num(amounts))
        latest[measure] = amounts[is_estimated, years_back[is_estimated]]
    if not losses:
        return None

    premium = np.full(ages.size, np.nan)
    has_premium = np.isfinite(cells["earned_premium"])
    premium[origin[has_premium]] = cells["earned_premium"][has_premium]
    is_priced = np.isfinite(premium[is_estimated]).all() and (premium[is_estimated] > 0).any()
    return Yearly(
        losses=_with_same_last_cells(losses),
        premium=in_year @ np.nan_to_num(premium) if is_priced else None,
        first_age=12 - int(-ages[-1] % months),
        last_age=int(max(cells["age_months"].max(), ages[is_estimated].max())),
        origin_months=months,
        is_stale=is_stale,
        dates=cells["origin_date"][first][is_estimated],
        ages=ages[is_estimated],
        rows=rows[is_estimated],
        latest=latest,
        origin_premium=premium[is_estimated],
    )


def _amounts_at(
    wanted_ages: Integers,
    ages: Integers,
    is_estimated: Flags,
    known: tuple[Integers, Integers, Floats],
    line: Line,
    months: int,
    measure: str,
) -> Floats:
    """Return each origin's amounts at the wanted ages, and NaN in a gap.

    An age between two cells a year or less apart, as behind a short last diagonal, is read off the
    line's pattern. So is the latest amount of an origin that lacks one.
    """
    origin, cell_ages, values = known
    amounts = np.full(wanted_ages.shape, np.nan)
    is_wanted = (ages[origin] - cell_ages) % 12 == 0
    amounts[origin[is_wanted], (cell_ages[is_wanted] - 1) // 12] = values[is_wanted]

    is_lacking = np.isnan(amounts) & (wanted_ages <= ages[:, None])
    for row in np.intersect1d(np.flatnonzero(is_lacking.any(axis=1)), origin):
        own_ages, own = cell_ages[origin == row], values[origin == row]
        targets = wanted_ages[row, is_lacking[row]]
        shares = origin_developed_at(
            developed(line.links[measure]), 12, np.append(own_ages, targets), months, measure
        )
        read = np.interp(targets, own_ages, own / shares[: own.size]) * shares[own.size :]
        place = np.searchsorted(own_ages, targets)
        bounds = np.concatenate([[0.0], own, [np.nan]])
        before, after = bounds[place], bounds[place + 1]
        is_between = np.diff(own_ages, prepend=0, append=np.inf)[place] <= 12
        is_latest = (targets == ages[row]) & is_estimated[row]
        between = np.clip(read, np.minimum(before, after), np.maximum(before, after))
        amounts[row, is_lacking[row]] = np.select([is_between, is_latest], [between, read], np.nan)
    return amounts


def _with_same_last_cells(losses: dict[str, Floats]) -> dict[str, Floats]:
    """Cut each year after the last lag at which every measure is known."""
    is_whole = np.isfinite(np.sum(list(losses.values()), axis=0))
    is_kept = np.logical_or.accumulate(is_whole[:, ::-1], axis=1)[:, ::-1]
    return {measure: np.where(is_kept, cells, np.nan) for measure, cells in losses.items()}
