"""One regression's terms, with robust, clustered and bootstrap inference."""

from dataclasses import dataclass, replace
from math import nan

import numpy as np
import pandas as pd
from scipy import stats

from lossmart.catalog.analyses.law import LawSettings
from lossmart.errors import NotEstimableError
from lossmart.law.bootstrap import wild_cluster_test
from lossmart.law.specifications import (
    SPECIFICATIONS,
    costly_controls,
    fit_specification,
)
from lossmart.law.terms import law_terms
from lossmart.numerics.arrays import Floats
from lossmart.numerics.fixed_effects import FixedEffectsFit


@dataclass(frozen=True)
class Term:
    term: str
    estimate: float
    std_error_robust: float
    p_value_robust: float
    std_error_clustered: float = nan
    p_value_clustered: float = nan
    p_value_bootstrap: float = nan
    ci_low: float = nan
    ci_high: float = nan
    treated_states: int | None = None


@dataclass(frozen=True)
class Regression:
    outcome: str
    specification: str
    #: Why it has no terms, or lacks some, or some lack inference.
    reasons: tuple[str, ...] = ()
    terms: tuple[Term, ...] = ()
    observations: int | None = None
    clusters: int | None = None
    r_squared: float | None = None


def regress(panel: pd.DataFrame, outcome: str, name: str, settings: LawSettings) -> Regression:
    wanted, reasons = SPECIFICATIONS[name], list(costly_controls(panel, outcome, settings))
    try:
        fit, rows = fit_specification(panel, outcome, wanted, settings)
    except NotEstimableError as error:
        return Regression(outcome, name, (*reasons, str(error)))
    offered, terms = list(law_terms(rows, wanted)), []
    for law_term in offered:
        if (contrast := fit.contrast(law_term.added, law_term.subtracted)) is None:
            reasons.append(f"{law_term.name} cannot be told from the effects and the other terms.")
            continue
        term = replace(
            _robust(fit, law_term.name, contrast), treated_states=law_term.treated_states
        )
        if law_term.fewer_states() < settings.min_compared_states:
            reasons.append(
                f"{term.term} has no inference by state: {law_term.treated_states} with the law "
                f"against {law_term.other_states} without are too few."
            )
        else:
            test = wild_cluster_test(fit, contrast, settings)
            term = replace(
                _clustered(fit, term, contrast, settings.significance_level),
                p_value_bootstrap=test.p_value,
                ci_low=test.ci_low,
                ci_high=test.ci_high,
            )
            if np.isinf([test.ci_low, test.ci_high]).any():
                reasons.append(f"The interval of {term.term} has no end: the states are too few.")
        terms.append(term)
    if not terms:
        return Regression(outcome, name, tuple(reasons))

    if doubtful := [
        term.term
        for term in terms
        if (term.treated_states or 0) < settings.min_reliable_states and term.p_value_bootstrap > 0
    ]:
        reasons.append(
            f"Under {settings.min_reliable_states} treated states bear on {', '.join(doubtful)}. "
            "There the clustered test rejects far too often, and the bootstrap too seldom."
        )

    of_the_law = {law_term.name for law_term in offered}
    terms += [
        _clustered(fit, _robust(fit, term, contrast), contrast, settings.significance_level)
        for term, contrast in zip(fit.terms, np.eye(len(fit.terms)), strict=True)
        if term not in of_the_law
    ]
    reasons += [
        f"{term} is left out: the effects and the other terms explain all of it."
        for term in fit.lost_terms
        if term not in of_the_law
    ]
    return Regression(
        outcome, name, tuple(reasons), tuple(terms), len(rows), fit.clusters, fit.r_squared
    )


def _robust(fit: FixedEffectsFit, name: str, contrast: Floats) -> Term:
    estimate = float(contrast @ fit.estimates)
    error = float(np.linalg.norm(fit.row_scores(contrast[None])))
    degrees = len(fit.residuals) / fit.robust_factor
    return Term(name, estimate, error, 2 * stats.t.sf(abs(estimate) / error, degrees))


def _clustered(fit: FixedEffectsFit, term: Term, contrast: Floats, level: float) -> Term:
    error = float(np.linalg.norm(fit.cluster_scores(contrast[None])))
    margin = error * stats.t.isf(level / 2, fit.clusters - 1)
    return replace(
        term,
        std_error_clustered=error,
        p_value_clustered=2 * stats.t.sf(abs(term.estimate) / error, fit.clusters - 1),
        ci_low=term.estimate - margin,
        ci_high=term.estimate + margin,
    )
