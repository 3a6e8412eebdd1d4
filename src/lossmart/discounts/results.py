"""A fit's parameters on their own scales, with their errors and the test of carry-over."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import nan

import numpy as np
from scipy import special, stats

from lossmart.catalog.analyses.discounts import DiscountSettings
from lossmart.discounts.fitting import Design, Fitter
from lossmart.discounts.histories import histories_of
from lossmart.discounts.likelihood import ABSENT, ODDS, VARIANCE
from lossmart.discounts.newton import Maximum
from lossmart.errors import NotEstimableError
from lossmart.numerics.arrays import Columns

HIGHEST_CARRY_OVER = 0.9999


@dataclass(frozen=True)
class Parameter:
    parameter: str
    estimate: float
    std_error: float
    ci_low: float
    ci_high: float
    source: str
    #: On the scale on which the likelihood takes it.
    coefficient: float


@dataclass(frozen=True)
class InarResult:
    #: Why it has no parameters, or lacks some.
    reasons: tuple[str, ...] = ()
    parameters: tuple[Parameter, ...] = ()
    policies: int | None = None
    distinct_histories: int | None = None
    log_likelihood: float = nan
    log_likelihood_without_carry_over: float = nan
    carry_over_p_value: float = nan


def fit_rows(rows: Columns, design: Design, settings: DiscountSettings) -> InarResult:
    """Fit the INAR model to rows as `histories_of` takes them, and test for carry-over."""
    histories, places = histories_of(rows)
    try:
        fitter = Fitter(histories, design, settings)
        simpler = fitter.negative_binomial()
        fit = fitter.inar(simpler)
    except NotEstimableError as error:
        return InarResult((str(error),))
    if fit.is_free[ODDS] and special.expit(fit.parameters[ODDS]) > HIGHEST_CARRY_OVER:
        return InarResult(
            ("No count of claims ever falls, so all would be carried over for good.",)
        )
    reasons = [f"{name} has no effect of its own: {why}." for name, why in fitter.left_out.items()]
    gain, p_value = fit.evaluation.log_likelihood - simpler.evaluation.log_likelihood, nan
    if settings.given_carry_over is None and histories.starts_run.all():
        reasons.append("No policy has two years in a row, so carry_over is taken as 0.")
    elif settings.given_carry_over is None:
        # Without carry-over, half of all estimates lie on the boundary (Self and Liang, 1987).
        p_value = stats.chi2.sf(2 * gain, 1) / 2 if gain > 0 else 1.0
    if fit.parameters[VARIANCE] == ABSENT:
        reasons.append(
            "Policies differ no more than by chance: shape is infinite, and every risk factor 1."
        )
    return InarResult(
        tuple(reasons),
        tuple(_parameters(fit, design, settings)),
        len(places),
        len(histories.counts),
        fit.evaluation.log_likelihood,
        simpler.evaluation.log_likelihood,
        p_value,
    )


def _parameters(fit: Maximum, design: Design, settings: DiscountSettings) -> Iterator[Parameter]:
    errors, critical_value = fit.std_errors(), stats.norm.isf(settings.significance_level / 2)

    def scaled(
        name: str, position: int, scale: Callable[[float], float], slope: Callable[[float], float]
    ) -> Parameter:
        """Transform an estimate and its interval, which therefore stays within the bounds."""
        coefficient, error = fit.parameters[position], errors[position]
        with np.errstate(over="ignore", invalid="ignore"):
            estimate = scale(coefficient)
            ends = (
                scale(coefficient - critical_value * error),
                scale(coefficient + critical_value * error),
            )
            std_error = error * slope(estimate)
        return Parameter(name, estimate, std_error, min(ends), max(ends), "estimated", coefficient)

    def fixed(name: str, given: float | None, boundary: float, coefficient: float) -> Parameter:
        value, source = (boundary, "boundary") if given is None else (given, "given")
        return Parameter(name, value, nan, nan, nan, source, coefficient)

    if design.names:
        yield scaled("base_frequency", 0, np.exp, abs)
    else:
        yield Parameter(
            "base_frequency", settings.given_base_frequency or nan, nan, nan, nan, "given", 0.0
        )
    if fit.is_free[ODDS]:
        yield scaled(
            "carry_over", ODDS, special.expit, lambda probability: probability * (1 - probability)
        )
    else:
        yield fixed("carry_over", settings.given_carry_over, 0.0, fit.parameters[ODDS])
    if fit.is_free[VARIANCE]:
        yield scaled("shape", VARIANCE, lambda log_variance: np.exp(-log_variance), abs)
    else:
        yield fixed("shape", settings.given_shape, np.inf, fit.parameters[VARIANCE])
    for position in np.flatnonzero(fit.is_free[:ODDS])[1:]:
        yield scaled(design.names[position], position, float, lambda _: 1)
