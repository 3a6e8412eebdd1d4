"""A bootstrap over riders of how far trained riders' rates lie below the untrained."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import nan

import numpy as np
import pandas as pd
from scipy import sparse

from lossmart.catalog.analyses.discounts import DiscountSettings
from lossmart.numerics.absorption import indicators
from lossmart.numerics.arrays import Floats, Integers
from lossmart.numerics.streams import random_stream
from lossmart.numerics.threads import map_on_threads

_BLOCK = 16


@dataclass(frozen=True)
class Interval:
    course: str
    measure: str
    period: str
    ci_low: float
    ci_high: float
    #: For a period `after K`: one-sided, against an effect as large as `through K`.
    p_value_lower: float


def intervals(
    trained: pd.DataFrame,
    untrained: pd.DataFrame,
    rider_terms: pd.DataFrame,
    settings: DiscountSettings,
) -> list[Interval]:
    """Bootstrap each course's effectiveness. The frames are the models `course_periods`,
    `untrained_years` and `rider_changes`.
    """
    found: list[Interval] = []
    for (course, measure), rows in trained.groupby(["course", "measure"]):
        draws = _Resampler(rows, untrained[untrained.measure == measure], settings, course).draws()
        for period, values in draws.items():
            earlier = draws.get(period.replace("after", "through")) if "after" in period else None
            p_value = nan if earlier is None else _p_value(earlier, values)
            found.append(
                Interval(course, measure, period, *_percentile_interval(values, settings), p_value)
            )
    for measure, rows in rider_terms.groupby("measure"):
        stream = random_stream(settings.seed, "discounts", "rider_mean")
        falls = rows.fall.to_numpy()
        means = np.empty(settings.course_bootstrap_draws)
        for draw in range(len(means)):
            means[draw] = stream.choice(falls, len(falls)).mean()
        found.append(
            Interval("advanced", measure, "rider_mean", *_percentile_interval(means, settings), nan)
        )
    return found


class _Resampler:
    """Draws the trained and the untrained apart, and matches them anew in each draw."""

    def __init__(
        self,
        trained: pd.DataFrame,
        untrained: pd.DataFrame,
        settings: DiscountSettings,
        course: str,
    ) -> None:
        self._settings, self._course = settings, course
        cells, labels = pd.factorize(untrained.matching_cell)
        self._untrained = _by_rider(untrained, cells)
        periods, self._periods = pd.factorize(trained.period)
        # Even samples are after the course, and odd ones the same riders before it.
        samples = 2 * periods + trained.is_before.to_numpy()
        pairs, keys = pd.factorize(
            samples * len(labels) + labels.get_indexer(trained.matching_cell)
        )
        self._trained = _by_rider(trained, pairs)
        self._cells, self._samples = keys % len(labels), indicators(keys // len(labels)).T

    def draws(self) -> dict[str, Floats]:
        count = self._settings.course_bootstrap_draws
        blocks = map_on_threads(self._block, range(0, count, _BLOCK), self._settings.threads)
        return dict(zip(self._periods, np.hstack(blocks)[:, :count], strict=True))

    def _block(self, first: int) -> Floats:
        stream = random_stream(self._settings.seed, "discounts", self._course, str(first))
        base_exposures, base_amounts = _resampled(self._untrained, stream)
        exposures, amounts = _resampled(self._trained, stream)
        is_matched = base_exposures > 0
        rates = base_amounts / np.where(is_matched, base_exposures, 1)
        observed = self._samples @ (amounts * is_matched[self._cells])
        with np.errstate(divide="ignore", invalid="ignore"):
            ratios = observed / (self._samples @ (exposures * rates[self._cells]))
            return np.asarray(1 - ratios[::2] / (ratios[1::2] if self._course == "advanced" else 1))


def _by_rider(rows: pd.DataFrame, places: Integers) -> list[sparse.csr_array]:
    """Return a matrix of exposures and one of amounts, each with a column a rider."""
    riders = pd.factorize(rows.policy, sort=True)[0]
    return [
        sparse.csr_array((rows[name].to_numpy(dtype=float), (places, riders)))
        for name in ("exposure", "amount")
    ]


def _resampled(matrices: list[sparse.csr_array], stream: np.random.Generator) -> Iterator[Floats]:
    riders = matrices[0].shape[1]
    picks = stream.integers(riders, size=(riders, _BLOCK)) * _BLOCK + np.arange(_BLOCK)
    weights = np.bincount(picks.ravel(), minlength=picks.size).reshape(picks.shape).astype(float)
    return (matrix @ weights for matrix in matrices)


def _percentile_interval(draws: Floats, settings: DiscountSettings) -> tuple[float, float]:
    """Return the interval, passing over any draw that has no claim on either side."""
    ordered = np.sort(draws[~np.isnan(draws)])
    rank = int((len(ordered) + 1) * settings.significance_level / 2 + 1e-9)
    return (ordered[rank - 1], ordered[-rank]) if rank else (nan, nan)


def _p_value(earlier: Floats, later: Floats) -> float:
    is_known = ~np.isnan(earlier) & ~np.isnan(later)
    return float((1 + (later >= earlier).sum()) / (1 + is_known.sum()))
