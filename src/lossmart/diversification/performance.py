"""Does diversification pay? The paper's regressions of returns, with insurer and year effects."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import pandas as pd

from lossmart.catalog.analyses.diversification import DiversificationSettings
from lossmart.errors import NotEstimableError
from lossmart.numerics.fixed_effects import fit_fixed_effects, lost_term_note, variance_inflation
from lossmart.numerics.regression import t_test
from lossmart.numerics.threads import serial_blas

_SPECIFICATIONS = {
    "spread": ("spread",),
    "geodiv": ("geodiv",),
    "spread_geodiv": ("spread", "geodiv"),
    "ratio": ("diversification_ratio",),
    "full": ("diversification_ratio", "spread", "geodiv"),
}
_CONTROLS = {
    "roa": ("log_assets", "surplus_to_assets", "portfolio_risk"),
    "sdroa": ("log_assets", "surplus_to_assets", "portfolio_risk"),
    # Portfolio risk is its denominator.
    "raroa": ("log_assets", "surplus_to_assets"),
}


@dataclass(frozen=True)
class Term:
    term: str
    estimate: float
    std_error: float
    p_value: float
    ci_low: float
    ci_high: float
    variance_inflation: float
    variance_inflation_within: float


@dataclass(frozen=True)
class Regression:
    outcome: str
    specification: str
    largest_percent: int
    #: Why it has no terms, or lacks some.
    reasons: tuple[str, ...] = ()
    terms: tuple[Term, ...] = ()
    observations: int | None = None
    clusters: int | None = None
    r_squared_within: float | None = None


def performance_regressions(
    panel: pd.DataFrame, settings: DiversificationSettings
) -> list[Regression]:
    """Fit every specification to each outcome, and the full one to the largest insurers too."""
    if panel.roa.isna().all():
        return []
    by_size = panel.sort_values(["admitted_assets", "insurer_id", "year"], ascending=False)
    with serial_blas():
        return [
            _fit(by_size, planned, settings.significance_level)
            for planned in _planned_regressions(settings)
        ]


def _planned_regressions(settings: DiversificationSettings) -> Iterator[Regression]:
    for outcome in _CONTROLS:
        yield from (Regression(outcome, name, 100) for name in _SPECIFICATIONS)
    yield from (Regression("roa", "full", percent) for percent in set(settings.largest_percents))


def _fit(by_size: pd.DataFrame, planned: Regression, significance_level: float) -> Regression:
    terms = [*_SPECIFICATIONS[planned.specification], *_CONTROLS[planned.outcome]]
    complete = by_size.dropna(subset=[planned.outcome, *terms])
    sample = complete.head(len(complete) * planned.largest_percent // 100)
    try:
        fit = fit_fixed_effects(
            sample, planned.outcome, terms, ["insurer_id", "year"], "insurer_id"
        )
    except NotEstimableError as error:
        return replace(planned, reasons=(str(error),))
    inference = t_test(fit.estimates, fit.std_errors, fit.clusters - 1, significance_level)
    columns = (
        fit.estimates,
        fit.std_errors,
        *inference,
        variance_inflation(sample.loc[fit.is_used, list(fit.terms)].to_numpy()),
        variance_inflation(fit.design),
    )
    return replace(
        planned,
        reasons=tuple(map(lost_term_note, fit.lost_terms)),
        terms=tuple(map(Term, fit.terms, *columns)),
        observations=len(fit.design),
        clusters=fit.clusters,
        r_squared_within=fit.r_squared_within,
    )
