"""Yearly triangles of one line at one valuation, as arrays."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from lossmart.numerics.arrays import Flags, Floats, Integers


@dataclass(frozen=True)
class Books:
    """Cumulative losses of shape (books, origins, lags), with NaN where a cell is unknown.

    Origins and lags are a year apart, and the last origin is at lag 0 on the valuation date.
    `losses` holds some of `paid`, `case` (paid plus case reserves) and `booked` (paid plus all
    reserves). `premium` has shape (books, origins).
    """

    losses: dict[str, Floats]
    premium: Floats | None

    @property
    def any_losses(self) -> Floats:
        """One of the measures. All have the same shape, and the same last known cells."""
        return next(iter(self.losses.values()))

    @property
    def latest_lag(self) -> Integers:
        """The lag of each origin's last known cell, or 0 if it has none."""
        known = np.isfinite(self.any_losses)
        return np.asarray((known * np.arange(known.shape[2])).max(axis=2))

    @property
    def has_origin(self) -> Flags:
        """Whether each origin has a known cell."""
        return np.asarray(np.isfinite(self.any_losses).any(axis=2))

    @property
    def years_ago(self) -> Integers:
        """The years from each (origin, lag) to the valuation."""
        _, origins, lags = self.any_losses.shape
        return np.arange(origins)[::-1, None] - np.arange(lags)

    def latest(self, measure: str) -> Floats:
        """Return each origin's last known amount, or 0 if it has none."""
        cells = np.take_along_axis(self.losses[measure], self.latest_lag[..., None], axis=2)
        return np.nan_to_num(cells[..., 0])

    def take(self, rows: Flags | Integers) -> Self:
        """Return some of the books."""
        return replace(
            self,
            losses={measure: cells[rows] for measure, cells in self.losses.items()},
            premium=None if self.premium is None else self.premium[rows],
        )


def ratio(numerator: Floats, denominator: Floats, otherwise: Floats | float = 0.0) -> Floats:
    """Divide where the denominator is positive."""
    is_positive = denominator > 0
    return np.where(is_positive, numerator / np.where(is_positive, denominator, 1.0), otherwise)
