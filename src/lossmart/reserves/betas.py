"""The path of beta over the report years, with its uncertainty."""

import math

import numpy as np
from scipy.special import ndtr, ndtri

from lossmart.numerics.arrays import Floats
from lossmart.reserves.design import Design
from lossmart.reserves.regression import Regression
from lossmart.reserves.results import Beta
from lossmart.reserves.specifications import Model


def betas_of(
    design: Design, model: Model, regression: Regression, draws: Floats | None, level: float
) -> tuple[Beta, ...]:
    """Return each identified beta. `draws` has bootstrap coefficients (k, draws), unless the fit is
    exact.
    """
    basis = model.bases[regression.choice][:-1]
    deviations = basis @ regression.parameters
    uncertainty = jackknife = np.full((4, len(deviations)), np.nan)
    if draws is not None and model.kinks is None:
        parameter = basis.argmax(axis=1)
        uncertainty = _normal(deviations, regression.std_errors[parameter], level)
        errors = np.where(model.is_fragile[:-1], np.nan, regression.jackknife_std_errors[parameter])
        jackknife = _normal(deviations, errors, level)
    elif draws is not None:
        uncertainty = _percentile(draws[:-1], level)
    return tuple(
        Beta(
            report_year=int(design.years[j]),
            beta=float(1 + deviations[j]),
            std_error=finite(uncertainty[0, j]),
            ci_low=finite(1 + uncertainty[1, j]),
            ci_high=finite(1 + uncertainty[2, j]),
            p_value=finite(uncertainty[3, j]),
            is_fragile=bool(model.is_fragile[j]),
            jackknife_std_error=finite(jackknife[0, j]),
            jackknife_ci_low=finite(1 + jackknife[1, j]),
            jackknife_ci_high=finite(1 + jackknife[2, j]),
        )
        for j in np.flatnonzero(regression.is_identified[:-1])
    )


def finite(value: float) -> float | None:
    """Return the value, or None if it is NaN or infinite."""
    return float(value) if math.isfinite(value) else None


def _normal(deviations: Floats, errors: Floats, level: float) -> Floats:
    """Return rows of errors, lower ends, upper ends and p-values, by the normal distribution."""
    margin = -ndtri(level / 2) * errors
    p_values = 2 * ndtr(-np.abs(deviations) / errors)
    return np.array([errors, deviations - margin, deviations + margin, p_values])


def _percentile(draws: Floats, level: float) -> Floats:
    """Return the same rows as `_normal`, from the percentiles of bootstrap draws."""
    # White's errors would take the kink as known. The draws each search for their own.
    low, high = np.quantile(draws, [level / 2, 1 - level / 2], axis=1, method="weibull")
    rarer_side = np.minimum((draws <= 0).sum(axis=1), (draws >= 0).sum(axis=1))
    p_values = np.minimum(1.0, 2 * (rarer_side + 1) / (draws.shape[1] + 1))
    p_values[0] = np.nan  # The first year's beta is 1 by assumption.
    return np.array([draws.std(axis=1, ddof=1), low, high, p_values])
