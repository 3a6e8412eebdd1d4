"""Fit the INAR model, and the two simpler models that it contains."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import sparse, special

from lossmart.catalog.analyses.discounts import DiscountSettings
from lossmart.discounts.histories import Histories
from lossmart.discounts.likelihood import ABSENT, ODDS, VARIANCE, evaluate
from lossmart.discounts.newton import Maximum, maximise
from lossmart.errors import NotEstimableError
from lossmart.numerics.arrays import Floats
from lossmart.numerics.regression import independent_columns

# The second is tried only if the first ends at zero: the likelihood can have two peaks.
_CARRY_OVER_STARTS = (0.03, 0.6)
# An effect whose error spans this much of the log frequency is running off to infinity.
_RUNAWAY = 100
# A term is left out if the earlier ones leave less than this share of its length unexplained.
_COLLINEAR = 1e-11**0.5


@dataclass(frozen=True)
class Design:
    """The terms of the log frequency. With none, the exposures hold the given frequencies."""

    #: The first is the base frequency, which is 1 in every cell.
    names: Sequence[str]
    #: One row a cell.
    matrix: sparse.csr_array


def unconstrained_parameters(carry_over: float | None, shape: float | None) -> tuple[float, float]:
    """Return the log odds of carry-over and the log variance. None means that either is zero."""
    return (
        max(float(special.logit(carry_over)), ABSENT) if carry_over else ABSENT,
        -float(np.log(shape)) if shape else ABSENT,
    )


class Fitter:
    """Fits the Poisson, negative binomial and INAR models to the same histories and terms."""

    def __init__(self, histories: Histories, design: Design, settings: DiscountSettings) -> None:
        self._design, self._settings = design, settings
        self._evaluate = partial(evaluate, histories, design.matrix, threads=settings.threads)
        weights = np.repeat(histories.counts, np.diff(histories.bounds))
        cells, cell_count = histories.cells, design.matrix.shape[0]
        claims = np.bincount(cells, weights * histories.claims, cell_count).astype(float)
        exposures = np.bincount(cells, weights * histories.exposures, cell_count).astype(float)
        if not claims.any() and (
            design.names or None in (settings.given_carry_over, settings.given_shape)
        ):
            raise NotEstimableError("No policy has a claim, so no parameter can be estimated.")
        self._has_consecutive_years = not histories.starts_run.all()
        has_claims = abs(design.matrix).T @ claims > 0
        weighted = design.matrix.multiply(np.sqrt(exposures)[:, None]).tocsr()
        self._is_used = has_claims.copy()
        self._is_used[has_claims] = independent_columns(weighted[:, has_claims], _COLLINEAR)
        #: Each term that has no effect in the fit, and why.
        self.left_out: dict[str, str] = {}
        for term in np.flatnonzero(~self._is_used).tolist():
            reason = "the other terms explain all of it" if has_claims[term] else "it has no claim"
            self.left_out[design.names[term]] = reason
        self._start = np.zeros(len(design.names))
        if design.names:
            self._start[0] = np.log(claims.sum() / exposures.sum())

    def poisson(self) -> Maximum:
        return self._maximise(self._start, (ABSENT, False), (ABSENT, False))

    def negative_binomial(self) -> Maximum:
        return self._maximise(self._start, (ABSENT, False), self._variance(0))

    def inar(self, negative_binomial: Maximum) -> Maximum:
        simpler, given = negative_binomial.parameters, self._settings.given_carry_over
        variance = self._variance(max(simpler[VARIANCE], -3))
        if given is not None:
            return self._maximise(
                simpler[:ODDS], (unconstrained_parameters(given, None)[0], False), variance
            )
        if not self._has_consecutive_years:
            return negative_binomial
        for carry_over in _CARRY_OVER_STARTS:
            start = simpler[:ODDS].copy()
            start[:1] += np.log1p(-carry_over)
            fit = self._maximise(start, (special.logit(carry_over), True), variance)
            if (
                fit.is_free[ODDS]
                and fit.evaluation.log_likelihood > negative_binomial.evaluation.log_likelihood
            ):
                return fit
        return negative_binomial

    def _variance(self, start: float) -> tuple[float, bool]:
        shape = self._settings.given_shape
        return (start, True) if shape is None else (unconstrained_parameters(None, shape)[1], False)

    def _maximise(self, effects: Floats, *others: tuple[float, bool]) -> Maximum:
        """Maximise, dropping any effect that runs off to infinity. `others` are the log odds and
        the log variance, each with whether it is free.
        """
        starts, are_free = zip(*others, strict=True)
        matrix = self._design.matrix
        while True:
            start = np.append(effects * self._is_used, starts)
            fit = maximise(self._evaluate, matrix, start, np.append(self._is_used, are_free))
            if len(effects) < 2:
                return fit
            ranges = (matrix.max(axis=0) - matrix.min(axis=0)).toarray().ravel()
            runaways = np.flatnonzero(fit.std_errors()[:ODDS] * ranges > _RUNAWAY)
            if not len(runaways):
                return fit
            self._is_used[runaways[-1]] = False
            self.left_out[self._design.names[runaways[-1]]] = "the claims give it no finite effect"
            effects = self._start
