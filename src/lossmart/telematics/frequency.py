"""The five regressions of accidents on driving, each on all devices and without each fold."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtr, ndtri

from lossmart.catalog.analyses.telematics import TelematicsSettings
from lossmart.numerics.arrays import Columns, Floats
from lossmart.numerics.threads import map_on_threads, serial_blas
from lossmart.telematics.poisson import Design, PoissonFit, fit_poisson, poisson_deviances

_SHARES = {
    "band_1": "band_1_seconds",
    "band_2": "band_2_seconds",
    "band_3": "band_3_seconds",
    "hard_brake": "hard_brakes",
    "big_turn": "big_turns",
}
FACTORS = {
    1: ("behavior_class",),
    2: ("state_class",),
    3: ("state",),
    4: ("state", "state_class"),
    5: (),
}


@dataclass(frozen=True, kw_only=True)
class Term:
    term: str
    estimate: float | None = None
    std_error: float | None = None
    ci_low: float | None = None
    ci_high: float | None = None
    p_value: float | None = None
    clustered_std_error: float | None = None
    is_reference: bool = False
    #: The rate of a level that has no accident.
    fixed_log_rate: float | None = None
    #: Why there is no estimate.
    reason: str | None = None


@dataclass(frozen=True, kw_only=True)
class FrequencyFit:
    model: int
    #: 0 for the fit to all devices.
    held_out_fold: int
    lowest_log_rate: float
    highest_log_rate: float
    terms: tuple[Term, ...]


@dataclass(frozen=True, eq=False)
class _FoldFit:
    fold: int
    poisson: PoissonFit
    #: The column of each factor's reference level, which has the most seconds and an accident.
    references: list[int]
    #: The log rate of each column whose level has no accident, and NaN for the other columns.
    fixed_log_rates: Floats


class Sample:
    """Rows of driving, each with its counts of behaviours and accidents, its device and fold."""

    def __init__(self, columns: Columns) -> None:
        self.columns = columns
        self.accidents = columns["accidents"].astype(np.float64)
        self.seconds = columns["seconds"].astype(np.float64)
        self.shares = np.empty((len(self.seconds), len(_SHARES) + 1))
        for position, count in enumerate(_SHARES.values()):
            self.shares[:, position] = columns[count] / self.seconds
        self.shares[:, -1] = self.shares[:, -2] * self.shares[:, -3]

    @cached_property
    def folds(self) -> list[int]:
        """List the folds, or none if leaving one out could leave no accident to learn from."""
        folds = self.columns["fold"]
        folds_with_accidents = np.unique(folds[self.accidents > 0])
        return np.unique(folds).tolist() if len(folds_with_accidents) > 1 else []


class Regression:
    """Accidents on the shares of behaviours and on some factors, with seconds as the exposure."""

    def __init__(self, sample: Sample, factors: Columns) -> None:
        self._sample = sample
        self._terms = ["intercept", *_SHARES, "hard_brake_x_big_turn"]
        self._factor_columns = []
        levels = np.empty((len(sample.seconds), len(factors)), dtype=np.int16)
        for position, (name, values) in enumerate(factors.items()):
            first = len(self._terms)
            levels[:, position] = first + values - 1
            self._terms += [f"{name}_{level}" for level in range(1, int(values.max()) + 1)]
            self._factor_columns.append(range(first, len(self._terms)))
        self._design = Design(
            sample.accidents, sample.seconds, sample.shares, levels, len(self._terms)
        )
        self._with_accidents = self._design.dense(np.flatnonzero(sample.accidents))

    def fits(self) -> Iterator[_FoldFit]:
        """Fit to all rows, which is called fold 0, and then without each fold."""
        full_fit = self._fit(0, None)
        yield full_fit
        for fold in self._sample.folds:
            yield self._fit(fold, full_fit.poisson.coefficients)

    def mean_deviance(self) -> float | None:
        """Return the mean out-of-fold deviance, or None if there are no folds."""
        if not self._sample.folds:
            return None
        total = 0.0
        for fit in self.fits():
            fixed = np.fmin.reduce(fit.fixed_log_rates[self._design.levels], 1, initial=np.nan)
            expected = np.where(
                np.isnan(fixed), fit.poisson.expected(), self._sample.seconds * np.exp(fixed)
            )
            is_held_out = self._sample.columns["fold"] == fit.fold
            total += poisson_deviances(self._sample.accidents, expected)[is_held_out].sum()
        return total / len(self._sample.seconds)

    def terms(self, fit: _FoldFit, significance_level: float) -> Iterator[Term]:
        """Describe each term of a fit: its estimate and errors, or why it has none."""
        poisson = fit.poisson
        errors = np.sqrt(np.diag(poisson.covariance))
        margins = -ndtri(significance_level / 2) * errors
        clustered = np.full(len(errors), np.nan)
        if not fit.fold:  # No table shows the errors of the other fits.
            devices = self._sample.columns["device_number"].astype(np.int64)
            clustered = np.sqrt(np.diag(poisson.clustered_covariance(devices)).clip(0))
        for k, (name, estimate) in enumerate(zip(self._terms, poisson.coefficients, strict=True)):
            if k in fit.references:
                yield Term(term=name, estimate=0.0, is_reference=True)
            elif poisson.is_estimated[k]:
                yield Term(
                    term=name,
                    estimate=estimate,
                    std_error=errors[k],
                    ci_low=estimate - margins[k],
                    ci_high=estimate + margins[k],
                    p_value=2 * ndtr(-abs(estimate) / errors[k]),
                    clustered_std_error=clustered[k],
                )
            else:
                yield Term(
                    term=name, fixed_log_rate=fit.fixed_log_rates[k], reason=self._why_left_out(k)
                )

    def _fit(self, fold: int, start: Floats | None) -> _FoldFit:
        sample, columns = self._sample, len(self._terms)
        is_training = sample.columns["fold"] != fold
        is_used, references, fixed = is_training.copy(), [], np.full(columns, np.nan)
        for factor, levels in zip(self._design.levels.T, self._factor_columns, strict=True):
            seconds = np.bincount(factor, sample.seconds * is_training, columns)
            accidents = np.bincount(factor, sample.accidents * is_training, columns)
            references.append(int(np.argmax(np.where(accidents > 0, seconds, 0))))
            # The likelihood would price a level without accidents at zero, and then ignore it.
            # It gets one accident instead, and the seconds that one takes at the fleet's rate.
            empty = [level for level in levels if not accidents[level]]
            fixed[empty] = -np.log(seconds[empty] + seconds.sum() / accidents.sum())
            is_used &= np.isnan(fixed)[factor]
        is_wanted = ~np.isin(np.arange(columns), references)
        poisson = fit_poisson(self._design, is_used, is_wanted, start)
        return _FoldFit(fold, poisson, references, fixed)

    def _why_left_out(self, column: int) -> str:
        if column > self._sample.shares.shape[1]:
            if not self._with_accidents[:, column].any():
                return (
                    "It has no accident, so its rows are left out and get a rate of their levels."
                )
        elif not self._sample.shares[:, column - 1].any():
            return "It is left out: no driving has it."
        elif not self._with_accidents[:, column].any():
            return "It is left out: no driving with an accident has it."
        return "It is left out: where there are accidents, it follows from the other terms."


def fit_frequency_models(
    legs: Columns, leg_states: Columns, settings: TelematicsSettings
) -> list[FrequencyFit]:
    """Fit the five models. The rows must come in a fixed order, or the last digits will differ."""
    if not legs["accidents"].any():
        return []
    by_leg, by_state = Sample(legs), Sample(leg_states)

    def fit_model(model: int) -> list[FrequencyFit]:
        sample = by_state if "state" in FACTORS[model] else by_leg
        regression = Regression(sample, {name: sample.columns[name] for name in FACTORS[model]})
        return [
            FrequencyFit(
                model=model,
                held_out_fold=fit.fold,
                lowest_log_rate=fit.poisson.log_rate_range[0],
                highest_log_rate=fit.poisson.log_rate_range[1],
                terms=tuple(regression.terms(fit, settings.significance_level)),
            )
            for fit in regression.fits()
        ]

    slowest_first = (4, 3, 2, 1, 5)
    with serial_blas():
        fitted = map_on_threads(fit_model, slowest_first, settings.threads)
    return [fit for fits in fitted for fit in fits]
