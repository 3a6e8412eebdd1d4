"""Fit every scope. One that cannot be estimated gives its reason and never stops the rest."""

from dataclasses import dataclass
from functools import partial
from itertools import chain

import pandas as pd

from lossmart.catalog.analyses.reserves import ReserveSettings
from lossmart.errors import NotEstimableError
from lossmart.numerics.progress import Progress
from lossmart.numerics.streams import random_stream
from lossmart.numerics.threads import map_on_threads, serial_blas
from lossmart.reserves.bias import SPECIFICATIONS, BiasEstimator
from lossmart.reserves.results import BiasFit, Specification, VarianceCurve
from lossmart.reserves.variance import fit_variance_curve


@dataclass(frozen=True, kw_only=True)
class ScopeEstimate:
    """One specification of one scope. It has a `fit`, or a `failure` that says why not."""

    scope: str
    scope_id: str
    specification: Specification
    fit: BiasFit | None = None
    failure: str | None = None
    variance_curve: VarianceCurve | None = None
    variance_failure: str | None = None


def estimate_scopes(revisions: pd.DataFrame, settings: ReserveSettings) -> list[ScopeEstimate]:
    """Fit every specification to each scope of the revisions."""
    # The draws attach to rows by position, so the rows need one order.
    ordered = revisions.sort_values(["scope", "scope_id", "report_year", "line", "accident_year"])
    scopes = [rows for _, rows in ordered.groupby(["scope", "scope_id"])]
    estimate = Progress(len(scopes)).counting(partial(_estimate, settings=settings))
    with serial_blas():
        estimates = map_on_threads(estimate, scopes, settings.threads)
    return list(chain.from_iterable(estimates))


def _estimate(revisions: pd.DataFrame, settings: ReserveSettings) -> list[ScopeEstimate]:
    scope, scope_id = revisions["scope"].iloc[0], revisions["scope_id"].iloc[0]
    estimate = partial(ScopeEstimate, scope=scope, scope_id=scope_id)
    stream = random_stream(settings.seed, "reserves", scope, scope_id)
    estimator = BiasEstimator(revisions, settings, stream)
    estimates = []
    for specification in SPECIFICATIONS:
        try:
            fit = estimator.fit(specification)
        except NotEstimableError as error:
            estimates.append(estimate(specification=specification, failure=str(error)))
            continue
        # The paper draws the curve for this specification alone.
        curve, reason = _curve(fit, settings) if specification == "intercept" else (None, None)
        estimates.append(
            estimate(
                specification=specification, fit=fit, variance_curve=curve, variance_failure=reason
            )
        )
    return estimates


def _curve(fit: BiasFit, settings: ReserveSettings) -> tuple[VarianceCurve | None, str | None]:
    """Return the fit's variance curve, and the reason why all or some of it is missing."""
    if not fit.tests:
        return None, "The fit is exact, so there is no error to estimate."
    try:
        curve = fit_variance_curve(
            fit.fitted,
            fit.residuals,
            min_variance_bandwidth=settings.min_variance_bandwidth,
            max_variance_bandwidth=settings.max_variance_bandwidth,
            variance_bandwidths=settings.variance_bandwidths,
            variance_curve_points=settings.variance_curve_points,
        )
    except NotEstimableError as error:
        return None, str(error)
    if curve.gamma is None:
        return curve, "Too few fitted payments are positive to fit the parametric curve."
    return curve, None
