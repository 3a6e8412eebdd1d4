"""Average group-time effects by event time and cohort, and test for trends before adoption."""

from dataclasses import dataclass
from math import nan

import numpy as np
from scipy import sparse

from lossmart.catalog.analyses.law import LawSettings
from lossmart.law.comparisons import Comparisons, Histories
from lossmart.law.joint import PreTrendTest, draw_statistics, pre_trend_test, simultaneous_level
from lossmart.law.sensitivity import Estimates, Sensitivity, sensitivity
from lossmart.law.shocks import Shocks
from lossmart.law.uncertainty import Errors, Uncertainty
from lossmart.numerics.absorption import indicators
from lossmart.numerics.arrays import Flags, Floats, Integers
from lossmart.numerics.regression import t_test
from lossmart.numerics.streams import random_stream

_AVERAGES = ("simple", "cohort", "event_time")
_TARGETS = ("simple", "first_year")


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


class Aggregator:
    """Turns the comparisons into effects and their averages, each with its inference."""

    def __init__(
        self,
        histories: Histories,
        comparisons: Comparisons,
        shocks: Shocks | None,
        settings: LawSettings,
    ) -> None:
        self.comparisons = comparisons
        self._histories = histories
        self._shocks = shocks
        self._settings = settings
        self._uncertainty = Uncertainty(histories, comparisons, shocks) if shocks else None
        self._is_treated = sparse.csr_array(comparisons.is_treated)
        self._sizes = self._is_treated.sum(axis=1)
        self._event_times = histories.years[comparisons.ends] - comparisons.cohorts

    def cells(self) -> tuple[Cell, ...]:
        """Return the effect on each cohort in each year."""
        found, years = self.comparisons, self._histories.years
        errors = self._uncertainty.of_comparisons() if self._uncertainty else None
        effects = self._effects(found.estimates, errors, self._is_treated)
        cohorts, controls = found.cohorts.tolist(), found.control_companies.tolist()
        ends, bases = years[found.ends].tolist(), years[found.bases].tolist()
        return tuple(map(Cell, cohorts, ends, bases, effects, controls))

    def event_study(self) -> tuple[tuple[EventTime, ...], PreTrendTest | None]:
        """Average by years since adoption, and test whether the earlier averages are all zero."""
        times = np.unique(self._event_times)
        shares = self._shares(self._event_times == times[:, None])
        estimates, errors = shares @ self.comparisons.estimates, self._errors(shares)
        is_known = ~np.isnan(errors.std_errors)
        level, test = nan, None
        if self._shocks and self._uncertainty and is_known.any():
            settings = self._settings
            covariances = self._uncertainty.covariances(
                shares[is_known], errors.std_errors[is_known], self._adopters()
            )
            stream = random_stream(settings.seed, "law", "bands")
            drawn = draw_statistics(
                covariances, self._shocks.surprises, settings.law_bootstrap_draws, stream
            )
            level = simultaneous_level(drawn, settings.significance_level)
            earlier = estimates[is_known & (times < 0)]
            if earlier.size:
                test = pre_trend_test(
                    earlier, covariances.sum(axis=0), errors.where(is_known), drawn
                )
        _, lows, highs = t_test(estimates, errors.std_errors, errors.degrees, level)
        effects = self._effects(estimates, errors, self._treated_in(shares))
        return tuple(map(EventTime, times.tolist(), effects, lows, highs)), test

    def simple_average(self) -> Effect:
        """Average the years from adoption on, counting each treated company-year alike."""
        return self._averaged(self._shares(self._event_times[None] >= 0))[0]

    def sensitivities(self) -> tuple[Sensitivity, ...]:
        """Bound the simple average, and the first year's effect, if trends may part."""
        found, times, settings = self.comparisons, self._event_times, self._settings
        earlier = np.unique(times[(-settings.sensitivity_years <= times) & (times < 0)])
        if not (self._uncertainty and earlier.size):
            return ()
        spans = self._histories.years[found.ends] - self._histories.years[found.bases]
        targets = self._shares(np.array([times >= 0, times == times[times >= 0].min()]))
        shares = np.vstack([targets, self._shares(times == earlier[:, None]) / spans])
        errors = self._errors(shares)
        known = np.flatnonzero(~np.isnan(errors.std_errors))
        moves = np.flatnonzero(known >= len(targets))
        if not moves.size:
            return ()
        (covariance,) = self._uncertainty.covariances(
            shares[known], errors.std_errors[known], np.zeros_like(self._histories.state_codes)
        )
        values, degrees = shares[known] @ found.estimates, errors.degrees[known]
        results = []
        for at, target in enumerate(known[known < len(targets)]):
            used = np.append(at, moves)
            results.append(
                sensitivity(
                    _TARGETS[target],
                    Estimates(values[used], covariance[np.ix_(used, used)], degrees[used]),
                    float(targets[target] @ spans),
                    settings.relative_magnitudes,
                    settings.significance_level,
                )
            )
        return tuple(results)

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

    def _adopters(self) -> Integers:
        """Number the states that adopt from 1, and give the others 0."""
        states = self._histories.states
        adopts = np.bincount(states, self._histories.cohorts < np.inf) > 0
        return np.asarray(adopts * adopts.cumsum())

    def _averaged(self, shares: Floats) -> list[Effect]:
        estimates = shares @ self.comparisons.estimates
        return self._effects(estimates, self._errors(shares), self._treated_in(shares))

    def _errors(self, shares: Floats) -> Errors:
        return self._uncertainty.of_averages(shares) if self._uncertainty else _unknown(len(shares))

    def _treated_in(self, shares: Floats) -> Flags:
        return np.asarray(shares @ self._is_treated > 0)

    def _effects(self, estimates: Floats, errors: Errors | None, is_treated: Flags) -> list[Effect]:
        errors = errors or _unknown(len(estimates))
        level = self._settings.significance_level
        inference = t_test(estimates, errors.std_errors, errors.degrees, level)
        companies = is_treated.sum(axis=1)
        states = (is_treated @ indicators(self._histories.states) > 0).sum(axis=1)
        columns = [estimates, errors.std_errors, errors.degrees, *inference, companies, states]
        return list(map(Effect, *[column.tolist() for column in columns]))


def _unknown(count: int) -> Errors:
    return Errors(*np.full((3, count), nan))
