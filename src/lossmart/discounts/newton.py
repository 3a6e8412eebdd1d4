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
    found: Evaluation

    def std_errors(self) -> Floats:
        """From the observed information. NaN unless free, and huge where the data cannot tell."""
        errors = np.full(len(self.parameters), np.nan)
        errors[self.is_free] = np.sqrt(np.diag(_inverse(self.found, self.is_free)))
        return errors


def maximise(
    evaluate: Callable[[Floats], Evaluation],
    design: sparse.csr_array,
    start: Floats,
    is_free: Flags,
) -> Maximum:
    parameters, is_free, found = start, is_free.copy(), evaluate(start)
    for _ in range(_MAX_ITERATIONS):
        for position in (ODDS, VARIANCE):
            is_near = is_free[position] and parameters[position] < _NEAR_BOUNDARY
            if is_near and found.gradient[position] < 0:
                trial = parameters.copy()
                trial[position] = ABSENT
                if _is_no_worse(tried := evaluate(trial), found):
                    parameters, found, is_free[position] = trial, tried, False
        step = np.zeros(len(parameters))
        step[is_free] = _inverse(found, is_free) @ found.gradient[is_free]
        if step @ found.gradient < _CONVERGED:
            return Maximum(parameters, is_free, found)
        step /= max(1, np.abs(np.append(design @ step[:ODDS], step[ODDS:])).max() / _LONGEST_STEP)
        for _ in range(_MAX_HALVINGS):
            if _is_no_worse(tried := evaluate(parameters + step), found):
                break
            step /= 2
        else:
            break
        parameters, found = parameters + step, tried
    raise NotEstimableError("The likelihood has no maximum that the claims can locate.")


def _is_no_worse(tried: Evaluation, found: Evaluation) -> bool:
    """Up to the rounding of a long sum."""
    is_finite = bool(np.isfinite(tried.hessian).all())
    return is_finite and tried.log_likelihood >= found.log_likelihood * (1 + 1e-12)


def _inverse(found: Evaluation, is_free: Flags) -> Floats:
    """Of the information. Where it curves the wrong way, its size is taken, so that steps climb."""
    information = -found.hessian[np.ix_(is_free, is_free)]
    scales = np.sqrt(np.abs(np.diag(information))) + 1e-100
    sizes, directions = np.linalg.eigh(information / np.outer(scales, scales))
    scaled = directions / scales[:, None]
    return np.asarray(scaled / np.maximum(np.abs(sizes), 1e-13) @ scaled.T)
