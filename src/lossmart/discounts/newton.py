"""Maximise the likelihood by Newton's method, where two parameters can end on their boundary."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from lossmart.discounts.likelihood import ABSENT, ODDS, VARIANCE, Evaluation
from lossmart.errors import NotEstimableError
from lossmart.numerics.arrays import Flags, Floats

_MAX_ITERATIONS, _MAX_HALVINGS = 200, 40
# Twice the log likelihood that is still to be gained.
_CONVERGED = 1e-9
# No step moves a log by more.
_LONGEST_STEP = 3.0
# A log that is below this and still falling is tried at the boundary, which it would never reach.
_NEAR_BOUNDARY = -9.0


@dataclass(frozen=True)
class Maximum:
    parameters: Floats
    #: False too for one that ended on its boundary.
    is_free: Flags
    evaluation: Evaluation

    def std_errors(self) -> Floats:
        """Return errors from the observed information. They are NaN for a parameter that is not
        free.
        """
        errors = np.full(len(self.parameters), np.nan)
        errors[self.is_free] = np.sqrt(np.diag(_inverse_information(self.evaluation, self.is_free)))
        return errors

    def covariance(self) -> Floats:
        """Return the estimates' covariance, which is 0 for a parameter that is not free."""
        covariance = np.zeros((len(self.parameters), len(self.parameters)))
        free = np.ix_(self.is_free, self.is_free)
        covariance[free] = _inverse_information(self.evaluation, self.is_free)
        return covariance


def maximise(
    evaluate: Callable[[Floats], Evaluation],
    design: sparse.csr_array,
    start: Floats,
    is_free: Flags,
) -> Maximum:
    """Climb from `start` in the free parameters, halving any step that lowers the likelihood."""
    parameters, evaluation = start, evaluate(start)
    is_free = is_free.copy()
    for _ in range(_MAX_ITERATIONS):
        for position in (ODDS, VARIANCE):
            is_near = is_free[position] and parameters[position] < _NEAR_BOUNDARY
            if is_near and evaluation.gradient[position] < 0:
                trial = parameters.copy()
                trial[position] = ABSENT
                tried = evaluate(trial)
                if _is_no_worse(tried, evaluation):
                    parameters, evaluation = trial, tried
                    is_free[position] = False
        step = np.zeros(len(parameters))
        step[is_free] = _inverse_information(evaluation, is_free) @ evaluation.gradient[is_free]
        if step @ evaluation.gradient < _CONVERGED:
            return Maximum(parameters, is_free, evaluation)
        step /= max(1, np.abs(np.append(design @ step[:ODDS], step[ODDS:])).max() / _LONGEST_STEP)
        for _ in range(_MAX_HALVINGS):
            tried = evaluate(parameters + step)
            if _is_no_worse(tried, evaluation):
                break
            step /= 2
        else:
            break
        parameters, evaluation = parameters + step, tried
    raise NotEstimableError("The likelihood has no maximum that the claims can locate.")


def _is_no_worse(tried: Evaluation, evaluation: Evaluation) -> bool:
    """Tell whether the likelihood is as high as before, up to the rounding of a long sum."""
    is_finite = bool(np.isfinite(tried.hessian).all())
    return is_finite and tried.log_likelihood >= evaluation.log_likelihood * (1 + 1e-12)


def _inverse_information(evaluation: Evaluation, is_free: Flags) -> Floats:
    """Invert the information, with its eigenvalues made positive so that every step climbs."""
    information = -evaluation.hessian[np.ix_(is_free, is_free)]
    scales = np.sqrt(np.abs(np.diag(information))) + 1e-100
    eigenvalues, eigenvectors = np.linalg.eigh(information / np.outer(scales, scales))
    scaled = eigenvectors / scales[:, None]
    return np.asarray(scaled / np.maximum(np.abs(eigenvalues), 1e-13) @ scaled.T)
