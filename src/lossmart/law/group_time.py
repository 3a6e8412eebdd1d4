"""Group-time effects, their averages, the event study and its test of earlier trends."""

from dataclasses import dataclass
from math import nan

import numpy as np
import pandas as pd
from scipy import stats

from lossmart.catalog.analyses.law import LawSettings
from lossmart.errors import NotEstimableError
from lossmart.law.comparisons import Comparisons, Histories, compare, histories_of
from lossmart.law.shocks import fit_shocks
from lossmart.law.uncertainty import Errors, Uncertainty, simultaneous_level
from lossmart.law.wald import wald_test
from lossmart.numerics.absorption import indicators
from lossmart.numerics.arrays import Flags, Floats
from lossmart.numerics.streams import random_stream

SAMPLES = ("all", "stock", "mutual")
_AVERAGES = ("simple", "cohort", "event_time")


@dataclass(frozen=True)
class Effect:
    estimate: float
    std_error: float
    degrees_of_freedom: float
    p_value: float
    ci_low: float
    ci_high: float
    treated_companies: int
    treated_states: int


@dataclass(frozen=True)
class Cell:
    cohort: int
    year: int
    base_year: int
    effect: Effect
    control_companies: int


@dataclass(frozen=True)
class EventTime:
    event_time: int
    effect: Effect
    band_low: float
    band_high: float


@dataclass(frozen=True)
class Cohort:
    cohort: int
    effect: Effect


@dataclass(frozen=True)
class Average:
    average: str
    effect: Effect


@dataclass(frozen=True)
class PreTrendTest:
    statistic: float
    event_times: int
    p_value: float
    degrees_of_freedom: float


@dataclass(frozen=True)
class GroupTime:
    outcome: str
    sample: str
    #: Why it has no effects, or lacks some, or some lack errors.
    reasons: tuple[str, ...] = ()
    cells: tuple[Cell, ...] = ()
    event_times: tuple[EventTime, ...] = ()
    cohorts: tuple[Cohort, ...] = ()
    averages: tuple[Average, ...] = ()
    pre_trend_test: PreTrendTest | None = None


def group_time(panel: pd.DataFrame, outcome: str, sample: str, settings: LawSettings) -> GroupTime:
    """Each company has one cohort. Its form is that of its first year, before any law."""
    if sample != "all":
        forms = panel.sort_values("year").groupby("company_code").is_mutual.transform("first")
        panel = panel[forms.reindex(panel.index) == (sample == "mutual")]
    if panel[outcome].isna().all():
        return GroupTime(outcome, sample, ("The sample has no row with this outcome.",))
    histories = histories_of(panel, outcome)
    try:
        study = _Study(histories, compare(histories, settings.control_states), settings)
    except NotEstimableError as error:
        return GroupTime(outcome, sample, (str(error),))
    cells = study.cells()
    event_times, pre_trend_test = study.event_study()
    cohorts, averages = study.averages()
    reasons = []
    if lost := study.comparisons.without_controls:
        reasons.append(f"Comparisons left out for want of a control in both years: {lost:,}.")
    if unknown := sum(np.isnan(cell.effect.std_error) for cell in cells):
        reasons.append(
            "Comparisons without an error, for want of two untreated states that vary over as "
            f"many years: {unknown:,}. Their averages have none either."
        )
    if pre_trend_test is None:
        reasons.append("No comparison before adoption has an error, so no trend is tested.")
    return GroupTime(
        outcome, sample, tuple(reasons), cells, event_times, cohorts, averages, pre_trend_test
    )


class _Study:
    def __init__(
        self, histories: Histories, comparisons: Comparisons, settings: LawSettings
    ) -> None:
        self.comparisons = comparisons
        self._histories = histories
        self._settings = settings
        shocks = fit_shocks(histories)
        self._uncertainty = Uncertainty(histories, comparisons, shocks) if shocks else None
        self._is_treated = comparisons.weights > 0
        self._sizes = self._is_treated.sum(axis=1)
        self._event_times = histories.years[comparisons.ends] - comparisons.cohorts

    def cells(self) -> tuple[Cell, ...]:
        found, years = self.comparisons, self._histories.years
        errors = self._uncertainty.of_comparisons() if self._uncertainty else None
        columns = (
            *(found.cohorts.tolist(), years[found.ends].tolist(), years[found.bases].tolist()),
            self._effects(found.estimates, errors, self._is_treated),
            (found.weights < 0).sum(axis=1).tolist(),
        )
        return tuple(Cell(*row) for row in zip(*columns, strict=True))

    def event_study(self) -> tuple[tuple[EventTime, ...], PreTrendTest | None]:
        times = np.unique(self._event_times)
        shares = self._shares(self._event_times == times[:, None])
        effects = self._averaged(shares)
        estimates, errors, degrees = np.array(
            [(effect.estimate, effect.std_error, effect.degrees_of_freedom) for effect in effects]
        ).T
        level, test, is_known = nan, None, ~np.isnan(errors)
        if self._uncertainty and is_known.any():
            settings = self._settings
            covariance = self._uncertainty.covariance(shares[is_known], errors[is_known])
            stream = random_stream(settings.seed, "law", "bands")
            level = simultaneous_level(
                covariance, settings.significance_level, settings.law_bootstrap_draws, stream
            )
            if early := len(earlier := np.flatnonzero(is_known & (times < 0))):
                # The harmonic mean, since what adds up over event times is each variance's wobble.
                known = float(stats.hmean(degrees[earlier]))
                found = wald_test(estimates[earlier], covariance[:early, :early], known)
                test = PreTrendTest(*found, known)
        margins = errors * stats.t.isf(level / 2, degrees)
        rows = zip(times.tolist(), effects, estimates - margins, estimates + margins, strict=True)
        return tuple(EventTime(*row) for row in rows), test

    def averages(self) -> tuple[tuple[Cohort, ...], tuple[Average, ...]]:
        is_after, of_cells = self._event_times >= 0, self.comparisons.cohorts
        cohorts, times = np.unique(of_cells[is_after]), np.unique(self._event_times[is_after])
        is_in_cohort = is_after & (of_cells == cohorts[:, None])
        by_cohort = self._shares(is_in_cohort)
        overall = [
            self._shares(is_after[None])[0],
            np.average(by_cohort, axis=0, weights=(is_in_cohort @ self._is_treated).sum(axis=1)),
            self._shares(self._event_times == times[:, None]).mean(axis=0),
        ]
        effects = self._averaged(np.vstack([by_cohort, overall]))
        return (
            tuple(map(Cohort, cohorts.tolist(), effects)),
            tuple(map(Average, _AVERAGES, effects[len(cohorts) :])),
        )

    def _shares(self, is_included: Flags) -> Floats:
        """A comparison counts by its treated companies."""
        sizes = is_included * self._sizes
        return np.asarray(sizes / sizes.sum(axis=1, keepdims=True))

    def _averaged(self, shares: Floats) -> list[Effect]:
        errors = self._uncertainty.of_averages(shares) if self._uncertainty else None
        is_treated = shares @ self._is_treated > 0
        return self._effects(shares @ self.comparisons.estimates, errors, is_treated)

    def _effects(self, estimates: Floats, errors: Errors | None, is_treated: Flags) -> list[Effect]:
        errors = errors or Errors(*np.full((2, len(estimates)), nan))
        margins = errors.std_errors * stats.t.isf(
            self._settings.significance_level / 2, errors.degrees
        )
        columns = (
            *(estimates, errors.std_errors, errors.degrees),
            2 * stats.t.sf(np.abs(estimates) / errors.std_errors, errors.degrees),
            *(estimates - margins, estimates + margins),
            is_treated.sum(axis=1),
            (is_treated @ indicators(self._histories.states) > 0).sum(axis=1),
        )
        return [Effect(*row) for row in zip(*(column.tolist() for column in columns), strict=True)]
