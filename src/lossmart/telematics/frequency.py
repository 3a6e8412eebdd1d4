"""The five regressions of accidents on driving, each on all devices and without each fold.

The rows stay in their shards of whole devices, which return sums.
"""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.special import ndtr, ndtri

from lossmart.catalog.analyses.telematics import MAX_FOLDS, TelematicsSettings
from lossmart.numerics.arrays import Columns, Flags, Floats, Integers
from lossmart.numerics.rounds import Rounds, finish_all, together
from lossmart.numerics.shards import Shards, totals
from lossmart.numerics.threads import serial_blas
from lossmart.telematics.poisson import Design, Estimate, estimate_poisson, poisson_deviances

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
_ALL_FACTORS = ("state", "state_class", "behavior_class")
_SLOPES = [*_SHARES, "hard_brake_x_big_turn"]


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
    poisson: Estimate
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


@dataclass(frozen=True, eq=False)
class Rows:
    """A shard's rows of one regression."""

    design: Design
    folds: Integers
    devices: Integers


#: A shard's rows of each regression, by its name.
Designs = Mapping[Hashable, Rows]


class Regression:
    """Accidents on the shares of behaviours and on some factors, with seconds as the exposure."""

    def __init__(self, name: Hashable, levels: Mapping[str, int], threads: int | None) -> None:
        """`levels` has the number of levels of each factor."""
        self.name = name
        self._threads = threads
        self._terms = ["intercept", *_SLOPES]
        self._factor_columns = {}
        for factor, count in levels.items():
            self._factor_columns[factor] = range(len(self._terms), len(self._terms) + count)
            self._terms += [f"{factor}_{level}" for level in range(1, count + 1)]
        #: The sum of each column in each fold, weighted by the seconds and by the accidents.
        self._seconds = self._accidents = np.zeros((0, len(self._terms)))
        self._rows = 0

    def rows_of(self, sample: Sample, factors: Columns) -> Rows:
        """Lay out a shard's rows. Each factor's levels count from 1."""
        levels = np.empty((len(sample.seconds), len(self._factor_columns)), dtype=np.int16)
        for position, (factor, columns) in enumerate(self._factor_columns.items()):
            levels[:, position] = columns.start + factors[factor] - 1
        design = Design(sample.accidents, sample.seconds, sample.shares, levels, len(self._terms))
        return Rows(design, sample.columns["fold"], sample.columns["device_number"])

    def fits(self) -> Rounds[list[_FoldFit]]:
        """Fit to all rows, which is called fold 0, and then without each fold."""
        return (yield from self._fits((yield from self._folds())))

    def mean_deviance(self) -> Rounds[float | None]:
        """Return the mean out-of-fold deviance, or None if there are no folds."""
        folds = yield from self._folds()
        if not folds:
            return None
        fits = yield from self._fits(folds)
        return float(sum((yield partial(_deviance, self.name, fits[1:])))) / self._rows

    def clustered_errors(self, fit: _FoldFit) -> Rounds[Floats]:
        """Return the sandwich errors that take only the devices as independent."""
        products, devices = totals((yield partial(_device_effects, self.name, fit)))
        factor = devices / (devices - 1) if devices > 1 else np.nan
        return np.asarray(np.sqrt(np.diag(factor * products).clip(0)))

    def terms(self, fit: _FoldFit, clustered: Floats, significance_level: float) -> Iterator[Term]:
        """Describe each term of a fit: its estimate and errors, or why it has none."""
        poisson = fit.poisson
        errors = np.sqrt(np.diag(poisson.covariance))
        margins = -ndtri(significance_level / 2) * errors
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

    def _folds(self) -> Rounds[list[int]]:
        """List the folds, or none if leaving one out could leave no accident to learn from."""
        self._seconds, self._accidents, self._rows = totals((yield partial(_tally, self.name)))
        if np.count_nonzero(self._accidents[:, 0]) < 2:
            return []
        return [int(fold) for fold in np.flatnonzero(self._seconds[:, 0])]

    def _fits(self, folds: list[int]) -> Rounds[list[_FoldFit]]:
        full_fit = yield from self._fit(0, None)
        others = (self._fit(fold, full_fit.poisson.coefficients) for fold in folds)
        return [full_fit, *(yield from together(others, self._threads))]

    def _fit(self, fold: int, start: Floats | None) -> Rounds[_FoldFit]:
        seconds = np.delete(self._seconds, fold, axis=0).sum(axis=0)
        accidents = np.delete(self._accidents, fold, axis=0).sum(axis=0)
        references, fixed = [], np.full(len(self._terms), np.nan)
        for levels in self._factor_columns.values():
            references.append(max(levels, key=lambda k: seconds[k] if accidents[k] else 0))
            # The likelihood would price a level without accidents at zero, and then ignore it.
            # It gets one accident instead, and the seconds that one takes at the fleet's rate.
            empty = [level for level in levels if not accidents[level]]
            fixed[empty] = -np.log(seconds[empty] + seconds[0] / accidents[0])
        is_wanted = ~np.isin(np.arange(len(fixed)), references)
        rows_of = partial(_rows_in_use, self.name, fold, fixed)
        return _FoldFit(
            fold, (yield from estimate_poisson(rows_of, is_wanted, start)), references, fixed
        )

    def _why_left_out(self, column: int) -> str:
        has_accidents = self._accidents[:, column].any()
        if column > len(_SLOPES):
            if not has_accidents:
                return (
                    "It has no accident, so its rows are left out and get a rate of their levels."
                )
        elif not self._seconds[:, column].any():
            return "It is left out: no driving has it."
        elif not has_accidents:
            return "It is left out: no driving with an accident has it."
        return "It is left out: where there are accidents, it follows from the other terms."


def fit_frequency_models(
    shards: Shards[list[Columns]], settings: TelematicsSettings
) -> list[FrequencyFit]:
    """Fit the five models, to each shard's legs and to its legs by state.

    The rows must come in a fixed order, or the last digits will differ.
    """
    shards = shards.kept()
    highest = shards.map(_highest)
    if not any(own.get("accidents") for own in highest):
        return []
    levels = {name: max(own.get(name, 0) for own in highest) for name in _ALL_FACTORS}
    slowest_first = (4, 3, 2, 1, 5)
    regressions = {
        model: Regression(model, {name: levels[name] for name in FACTORS[model]}, settings.threads)
        for model in slowest_first
    }
    designs = shards.only(highest).then(partial(_designs, regressions)).kept()

    def fit_model(model: int) -> Rounds[list[FrequencyFit]]:
        regression = regressions[model]
        fits = yield from regression.fits()
        clustered = yield from regression.clustered_errors(fits[0])
        # No table shows the errors of the other fits.
        errors = [clustered] + [np.full(len(clustered), np.nan)] * len(fits[1:])
        return [
            FrequencyFit(
                model=model,
                held_out_fold=fit.fold,
                lowest_log_rate=fit.poisson.log_rate_range[0],
                highest_log_rate=fit.poisson.log_rate_range[1],
                terms=tuple(regression.terms(fit, own, settings.significance_level)),
            )
            for fit, own in zip(fits, errors, strict=True)
        ]

    with serial_blas():
        fitted = finish_all(map(fit_model, regressions), designs, settings.threads)
    return [fit for fits in fitted for fit in fits]


def _highest(tables: list[Columns]) -> dict[str, int]:
    """Return the most accidents of a row and the last level of each factor, if there is a row."""
    _, states = tables
    names = ("accidents", *_ALL_FACTORS)
    return {name: int(states[name].max()) for name in names if len(states[name])}


def _designs(regressions: Mapping[int, Regression], tables: list[Columns]) -> Designs:
    by_leg, by_state = map(Sample, tables)
    samples = {model: by_state if "state" in FACTORS[model] else by_leg for model in regressions}
    return {model: regressions[model].rows_of(one, one.columns) for model, one in samples.items()}


def _tally(name: Hashable, designs: Designs) -> tuple[Floats, Floats, int]:
    design, folds = designs[name].design, designs[name].folds.astype(np.int64)
    return (
        design.column_sums(design.exposure, folds, MAX_FOLDS + 1),
        design.column_sums(design.events, folds, MAX_FOLDS + 1),
        len(folds),
    )


def _rows_in_use(
    name: Hashable, fold: int, fixed: Floats, designs: Designs
) -> tuple[Design, Flags]:
    rows, is_free = designs[name], np.isnan(fixed)
    is_used = rows.folds != fold
    if not is_free.all():
        for factor in rows.design.levels.T:
            is_used &= is_free[factor]
    return rows.design, is_used


def _deviance(name: Hashable, fits: list[_FoldFit], designs: Designs) -> float:
    """Add up the deviance of each fit on the fold that it left out."""
    rows, total = designs[name], 0.0
    for fit in fits:
        design = rows.design.of_rows(np.flatnonzero(rows.folds == fit.fold))
        fixed = np.fmin.reduce(fit.fixed_log_rates[design.levels], 1, initial=np.nan)
        expected = np.where(
            np.isnan(fixed), fit.poisson.predicted(design), design.exposure * np.exp(fixed)
        )
        total += poisson_deviances(design.events, expected).sum()
    return total


def _device_effects(name: Hashable, fit: _FoldFit, designs: Designs) -> tuple[Floats, int]:
    design, is_used = _rows_in_use(name, fit.fold, fit.fixed_log_rates, designs)
    return fit.poisson.group_effects(design, is_used, designs[name].devices)
