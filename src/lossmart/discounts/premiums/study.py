"""Fit and score the rating plan on the tables that the SQL models prepare."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from math import nan

import numpy as np
import pandas as pd
import pyarrow as pa
from scipy import sparse

from lossmart.catalog.analyses.discounts import DiscountSettings
from lossmart.discounts.fitting import Design
from lossmart.discounts.histories import rows_of
from lossmart.discounts.premiums.book import Book
from lossmart.discounts.premiums.effects import Effects, interval
from lossmart.discounts.premiums.holdout import Holdout, hold_out_last_year
from lossmart.discounts.premiums.plan import Forecast, Plan, fit_plan
from lossmart.errors import NotEstimableError
from lossmart.numerics.arrays import Columns
from lossmart.numerics.records import to_arrow
from lossmart.numerics.threads import serial_blas

_EXPERIENCE = ("credibility", "risk_factor", "frequency_modifier", "severity_modifier")


@dataclass(frozen=True)
class Factor:
    """The multiple that one term gives a measure: `frequency`, `severity` or `loss`."""

    term: str
    measure: str
    estimate: float
    ci_low: float
    ci_high: float
    is_estimated: bool


@dataclass(frozen=True)
class PremiumStudy:
    #: Why it has no plan, or no severity.
    reason: str | None = None
    factors: tuple[Factor, ...] = ()
    carry_over: float = nan
    frequency_credibility_constant: float = nan
    severity_credibility_constant: float = nan
    severity_elasticity: float = nan
    severity_elasticity_std_error: float = nan
    large_loss_cap: float = nan
    large_loss_load: float = nan
    knows_year_shocks: bool = True
    forecasts: tuple[Forecast, ...] = ()
    holdout: Holdout = field(default_factory=Holdout)


def book_of(years: Columns, amounts: Columns, terms: pd.DataFrame, year: int) -> Book:
    """Gather a book. `terms` has `cell`, `term` and `value`, with the base first."""
    columns, names = pd.factorize(terms.term)
    cells = terms.cell.to_numpy(dtype=int)
    matrix = sparse.csr_array((terms.value.to_numpy(dtype=float), (cells, columns)))
    return Book(years, amounts, Design(list(names), matrix), int(years["policy"].max()) + 1, year)


def premium_study(
    years: Columns,
    amounts: Columns,
    renewals: Columns,
    terms: pd.DataFrame,
    settings: DiscountSettings,
) -> pa.Table:
    """Return at most one row: the study, and lists that hold each policy's experience.

    `renewals` has each policy's `cell`, `exposure` and `is_current` in the `year` to price.
    """
    studies, experience = [], [np.zeros(0)] * len(_EXPERIENCE)
    if len(years["policy"]):
        book = book_of(years, amounts, terms, int(renewals["year"][0]))
        try:
            with serial_blas():
                plan = fit_plan(book, settings)
                studies = [_study(plan, rows_of(renewals, renewals["is_current"]), settings)]
        except NotEstimableError as error:
            studies = [PremiumStudy(str(error))]
        else:
            counts = plan.frequency
            sizes = plan.severity.modifiers if plan.severity else np.ones(book.policy_count)
            experience = [counts.credibilities, counts.risk_factors, counts.modifiers, sizes]
    table = to_arrow(PremiumStudy, studies)
    for name, values in zip(_EXPERIENCE, experience, strict=True):
        offsets = [0, len(values)][: 1 + len(studies)]
        table = table.append_column(name, pa.ListArray.from_arrays(offsets, values))
    return table


def _study(plan: Plan, renewals: Columns, settings: DiscountSettings) -> PremiumStudy:
    frequency, severity = plan.frequency, plan.severity
    return PremiumStudy(
        plan.reason,
        tuple(factors_of(plan, settings.significance_level)),
        frequency.carry_over,
        frequency.credibility_constant,
        severity.credibility_constant if severity else nan,
        severity.elasticity if severity else nan,
        (severity.effects.covariance[-1, -1] ** 0.5 or nan) if severity else nan,
        severity.cap if severity else nan,
        severity.large_loss_load if severity else nan,
        frequency.effects.shocks.degrees > 0,
        tuple(plan.forecasts(renewals, settings.significance_level)),
        hold_out_last_year(plan.book, settings),
    )


def factors_of(plan: Plan, significance_level: float) -> Iterator[Factor]:
    """Yield each term's multiples. Frequency and severity err independently."""
    measures: dict[str, list[Effects]] = {"frequency": [plan.frequency.effects]}
    if plan.severity:
        measures["severity"] = [plan.severity.effects]
        measures["loss"] = [plan.frequency.effects, plan.severity.effects]
    for measure, fits in measures.items():
        for term, name in enumerate(plan.book.names):
            estimate = float(np.exp(sum(fit.coefficients[term] for fit in fits)))
            parts = [part for fit in fits for part in fit.variances(term)]
            is_estimated = any(fit.is_estimated[term] for fit in fits)
            yield Factor(
                name, measure, *interval(estimate, parts, significance_level), is_estimated
            )
