"""The five regressions of accidents on driving, each on all devices and without each fold."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

from lossmart._common.threads import map_on_threads, serial_blas
from lossmart._settings import Settings
from lossmart.telematics._poisson import Design, PoissonFit, fit_poisson, poisson_deviances

Columns = Mapping[str, NDArray[Any]]

_SHARES = {
    "band_1": "band_1_seconds",
    "band_2": "band_2_seconds",
    "band_3": "band_3_seconds",
    "hard_brake": "hard_brakes",
    "big_turn": "big_turns",
}
_FACTORS = {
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
        """None, unless there are accidents to learn from without each."""
        folds = self.columns["fold"]
        return np.unique(folds).tolist() if len(np.unique(folds[self.accidents > 0])) > 1 else []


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

    def fits(self) -> Iterator[tuple[int, PoissonFit]]:
        """The fit to all rows as fold 0, and then the fit without each fold."""
        start = None
        for fold in (0, *self._sample.folds):
            is_used = self._sample.columns["fold"] != fold
            is_wanted = np.ones(len(self._terms), dtype=bool)
            is_wanted[self._references(is_used)] = False
            fit = fit_poisson(self._design, is_used, is_wanted, start)
            start = fit.coefficients if start is None else start
            yield fold, fit

    def mean_deviance(self) -> float | None:
        """Out of fold."""
        if not self._sample.folds:
            return None
        total = sum(
            poisson_deviances(self._sample.accidents, fit.expected())[~fit.is_used].sum()
            for _, fit in self.fits()
        )
        return float(total / len(self._sample.seconds))

    def terms(self, fit: PoissonFit, significance_level: float) -> Iterator[Term]:
        devices = self._sample.columns["device_number"].astype(np.int64)
        errors = np.sqrt(np.diag(fit.covariance))
        clustered = np.sqrt(np.diag(fit.clustered_covariance(devices)))
        references = self._references(fit.is_used)
        presence, accidents = (
            self._design.column_sums(weights * fit.is_used, np.zeros_like(devices))[0]
            for weights in (self._sample.seconds, self._sample.accidents)
        )
        for k, name in enumerate(self._terms):
            estimate, margin = fit.coefficients[k], -ndtri(significance_level / 2) * errors[k]
            if k in references:
                yield Term(term=name, estimate=0.0, is_reference=True)
            elif fit.is_estimated[k]:
                yield Term(
                    term=name,
                    estimate=estimate,
                    std_error=errors[k],
                    ci_low=estimate - margin,
                    ci_high=estimate + margin,
                    p_value=2 * ndtr(-abs(estimate) / errors[k]),
                    clustered_std_error=clustered[k],
                )
            else:
                is_level = any(k in columns for columns in self._factor_columns)
                yield Term(term=name, reason=_why_left_out(presence[k], accidents[k], is_level))

    def estimates(self, fit: PoissonFit) -> Iterator[Term]:
        for name, estimate in zip(self._terms, fit.coefficients, strict=True):
            yield Term(term=name, estimate=estimate)

    def _references(self, is_used: NDArray[np.bool_]) -> list[int]:
        """Of each factor's levels with an accident, the one with the most seconds."""
        references = []
        for factor in self._design.levels.T:
            seconds = np.bincount(factor, self._sample.seconds * is_used)
            accidents = np.bincount(factor, self._sample.accidents * is_used)
            references.append(int(np.argmax(seconds * (accidents > 0))))
        return references


def fit_frequency_models(
    legs: Columns, leg_states: Columns, settings: Settings
) -> list[FrequencyFit]:
    """The rows must come in a fixed order, or the last digits will differ."""
    if not legs["accidents"].any():
        return []
    by_leg, by_state = Sample(legs), Sample(leg_states)

    def fit_model(model: int) -> list[FrequencyFit]:
        sample = by_state if "state" in _FACTORS[model] else by_leg
        regression = Regression(sample, {name: sample.columns[name] for name in _FACTORS[model]})
        return [
            FrequencyFit(
                model=model,
                held_out_fold=fold,
                lowest_log_rate=fit.log_rate_range[0],
                highest_log_rate=fit.log_rate_range[1],
                terms=tuple(
                    regression.estimates(fit)
                    if fold
                    else regression.terms(fit, settings.significance_level)
                ),
            )
            for fold, fit in regression.fits()
        ]

    slowest_first = (4, 3, 2, 1, 5)
    with serial_blas():
        fitted = map_on_threads(fit_model, slowest_first, settings.threads)
    return [fit for fits in fitted for fit in fits]


def _why_left_out(presence: float, accidents: float, is_level: bool) -> str:
    if not presence:
        return "It is left out: no driving has it."
    if not accidents and is_level:
        return "It has no accident, and shares the coefficient of the reference."
    if not accidents:
        return "It is left out: no driving with an accident has it."
    return "It is left out: where there are accidents, it follows from the other terms."
