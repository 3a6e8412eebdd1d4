"""Ordinary least squares with White's (HC0) errors, on the observed revisions."""

from dataclasses import dataclass

import numpy as np

from lossmart.numerics.arrays import Flags, Floats, Integers
from lossmart.reserves.design import Design
from lossmart.reserves.specifications import NEGLIGIBLE, Model, best_fit

# Relative sizes below which a residual or a variance is rounding error.
_ROUNDING = 1e-10
_SINGULAR = 1e-6


@dataclass(frozen=True)
class Regression:
    choice: int
    #: Other candidates fit as well as the chosen one.
    is_tied: bool
    parameters: Floats
    #: (k,): identified by the model, and the same under all tied candidates.
    is_identified: Flags
    residuals: Floats
    #: (p, n): each observation's term in each parameter's error. The covariance is its square.
    error_terms: Floats
    #: (p,): NaN where rounding alone would give as much.
    std_errors: Floats
    jackknife_std_errors: Floats
    is_exact: bool

    def wald(self, tested: Integers) -> float | None:
        """Return the statistic for `parameters[tested] = 0`, or None if their covariance is
        singular.
        """
        if not len(tested) or np.isnan(self.std_errors[tested]).any():
            return None
        statistic, smallest = wald_statistic(self.parameters[tested], self.error_terms[tested])
        return statistic if smallest >= _SINGULAR else None


def wald_statistic(estimates: Floats, error_terms: Floats) -> tuple[float, float]:
    """Return the Wald statistic, and the standardised error terms' smallest singular value.

    It never forms the covariance, which would square away half of the digits.
    """
    errors = np.linalg.norm(error_terms, axis=1)
    if not errors.all():
        return np.inf, 0.0
    left_vectors, singular_values, _ = np.linalg.svd(
        error_terms / errors[:, np.newaxis], full_matrices=False
    )
    with np.errstate(divide="ignore", invalid="ignore"):
        return float((((estimates / errors) @ left_vectors / singular_values) ** 2).sum()), float(
            singular_values[-1]
        )


def regress(design: Design, model: Model) -> Regression:
    """Fit the model's best candidate by least squares."""
    response = design.development
    rounding = _ROUNDING * np.abs([design.payments, design.prior, design.current]).max(axis=0)
    if (np.abs(response) <= rounding).all():  # Incurred losses never moved.
        response = np.zeros_like(response)
    tied, fitted = best_fit(model.regressors, response)
    coefficients = np.einsum("ckp,cp->ck", model.bases[tied], model.influence[tied] @ response)
    residuals = response - fitted
    influence = model.influence[tied[0]]

    error_terms = influence * residuals
    errors = np.linalg.norm(error_terms, axis=1)
    is_rounding = errors <= np.linalg.norm(influence * (rounding + rounding.mean()), axis=1)
    unexplained = 1 - np.einsum("ip,pi->i", model.regressors[tied[0]], influence)
    # An observation that is fitted exactly has no weight in any beta but a fragile one.
    left_out_terms = error_terms / np.where(unexplained > NEGLIGIBLE, unexplained, np.inf)
    return Regression(
        choice=int(tied[0]),
        is_tied=len(tied) > 1,
        parameters=influence @ response,
        is_identified=model.is_identified & (np.ptp(coefficients, axis=0) < _SINGULAR),
        residuals=residuals,
        error_terms=error_terms,
        std_errors=np.where(is_rounding, np.nan, errors),
        jackknife_std_errors=np.where(is_rounding, np.nan, np.linalg.norm(left_out_terms, axis=1)),
        is_exact=bool(np.linalg.norm(residuals) <= np.linalg.norm(rounding)),
    )
