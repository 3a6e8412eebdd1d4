"""Average group-time effects by event time and cohort, and test for trends before adoption."""

from dataclasses import dataclass
from math import nan

import numpy as np
from scipy import stats

from lossmart.catalog.analyses.law import LawSettings
from lossmart.law.comparisons import Comparisons, Histories
from lossmart.law.shocks import fit_shocks
from lossmart.law.uncertainty import Errors, Uncertainty, simultaneous_level
from lossmart.law.wald import wald_test
from lossmart.numerics.absorption import indicators
from lossmart.numerics.arrays import Flags, Floats
from lossmart.numerics.regression import t_test
from lossmart.numerics.streams import random_stream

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
    """The effect on one cohort in one year."""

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


class Aggregator:
    """Turns the comparisons into effects and their averages, each with its inference."""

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
        """Return the effect on each cohort in each year."""
        found, years = self.comparisons, self._histories.years
        errors = self._uncertainty.of_comparisons() if self._uncertainty else None
        effects = self._effects(found.estimates, errors, self._is_treated)
        cohorts, controls = found.cohorts.tolist(), (found.weights < 0).sum(axis=1).tolist()
        ends, bases = years[found.ends].tolist(), years[found.bases].tolist()
        return tuple(map(Cell, cohorts, ends, bases, effects, controls))

    def event_study(self) -> tuple[tuple[EventTime, ...], PreTrendTest | None]:
        """Average by years since adoption, and test whether the earlier averages are all zero."""
        times = np.unique(self._event_times)
        shares = self._shares(self._event_times == times[:, None])
        effects = self._averaged(shares)
        estimates, errors, degrees = np.array(
            [(effect.estimate, effect.std_error, effect.degrees_of_freedom) for effect in effects]
        ).T
        is_known = ~np.isnan(errors)
        level, test = nan, None
        if self._uncertainty and is_known.any():
            settings = self._settings
            covariance = self._uncertainty.covariance(shares[is_known], errors[is_known])
            stream = random_stream(settings.seed, "law", "bands")
            level = simultaneous_level(
                covariance, settings.significance_level, settings.law_bootstrap_draws, stream
            )
            earlier = np.flatnonzero(is_known & (times < 0))
            if earlier.size:
                # The harmonic mean is right, since the variances' own errors add up over time.
                mean_degrees = float(stats.hmean(degrees[earlier]))
                block = covariance[: earlier.size, : earlier.size]
                test = PreTrendTest(
                    *wald_test(estimates[earlier], block, mean_degrees), mean_degrees
                )
        _, lows, highs = t_test(estimates, errors, degrees, level)
        return tuple(map(EventTime, times.tolist(), effects, lows, highs)), test

    def averages(self) -> tuple[tuple[Cohort, ...], tuple[Average, ...]]:
        """Average the years from adoption on, by cohort and in three ways overall."""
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
        """Weight the comparisons that each row includes by their treated companies."""
        sizes = is_included * self._sizes
        return np.asarray(sizes / sizes.sum(axis=1, keepdims=True))

    def _averaged(self, shares: Floats) -> list[Effect]:
        errors = self._uncertainty.of_averages(shares) if self._uncertainty else None
        is_treated = shares @ self._is_treated > 0
        return self._effects(shares @ self.comparisons.estimates, errors, is_treated)

    def _effects(self, estimates: Floats, errors: Errors | None, is_treated: Flags) -> list[Effect]:
        errors = errors or Errors(*np.full((2, len(estimates)), nan))
        level = self._settings.significance_level
        inference = t_test(estimates, errors.std_errors, errors.degrees, level)
        companies = is_treated.sum(axis=1)
        states = (is_treated @ indicators(self._histories.states) > 0).sum(axis=1)
        columns = [estimates, errors.std_errors, errors.degrees, *inference, companies, states]
        return list(map(Effect, *[column.tolist() for column in columns]))
