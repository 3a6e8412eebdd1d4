"""Callaway and Sant'Anna's comparisons: a cohort's change over two years, less its controls'."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lossmart.catalog.analyses.law import ControlStates
from lossmart.errors import NotEstimableError
from lossmart.numerics.arrays import Floats, Integers


@dataclass(frozen=True)
class Histories:
    years: Integers
    #: One row a company and one column a year, with NaN where it is not seen.
    values: Floats
    #: Each company's year of adoption, or infinity.
    cohorts: Floats
    #: Each company's first domicile, numbered from 0.
    states: Integers


@dataclass(frozen=True)
class Comparisons:
    cohorts: Integers
    #: Positions among the years.
    bases: Integers
    ends: Integers
    #: One row a comparison and one column a company: positive if treated, negative if a control.
    weights: Floats
    estimates: Floats
    #: Like the weights: each company's change, or NaN where it is not compared.
    changes: Floats
    #: Those that have treated companies and no control, and so are not among these.
    without_controls: int


def histories_of(panel: pd.DataFrame, outcome: str) -> Histories:
    """Lay out an outcome as a matrix of companies by years."""
    rows = panel.dropna(subset=outcome).sort_values("year")
    company_numbers, companies = pd.factorize(rows.company_code, sort=True)
    year_numbers, years = pd.factorize(rows.year, sort=True)
    values = np.full((len(companies), len(years)), np.nan)
    values[company_numbers, year_numbers] = rows[outcome]
    firsts = rows.iloc[np.unique(company_numbers, return_index=True)[1]]
    return Histories(
        years.to_numpy(dtype=np.int64),
        values,
        firsts.cohort.to_numpy(dtype=float, na_value=np.inf),
        pd.factorize(firsts.domicile_state, sort=True)[0],
    )


def compare(histories: Histories, control_states: ControlStates) -> Comparisons:
    """Compare each year from adoption on with the last before it, and each earlier year with the
    year before.
    """
    years, values, cohorts = histories.years, histories.values, histories.cohorts
    places, weights, estimates = [], [], []
    without_controls = 0
    for cohort in np.unique(cohorts[cohorts < np.inf]):
        last_before = int(np.searchsorted(years, cohort)) - 1
        if last_before < 0:
            continue
        for end in range(1, len(years)):
            base = min(end - 1, last_before)
            changes = values[:, end] - values[:, base]
            is_seen = ~np.isnan(changes)
            is_treated = is_seen & (cohorts == cohort)
            is_control = is_seen & (cohorts != cohort) & (cohorts > years[end])
            if control_states == "never_treated":
                is_control &= cohorts == np.inf
            if is_treated.any() and is_control.any():
                places.append((int(cohort), base, end))
                weights.append(is_treated / is_treated.sum() - is_control / is_control.sum())
                estimates.append(changes[is_treated].mean() - changes[is_control].mean())
            elif is_treated.any():
                without_controls += 1
    if not any(years[end] >= cohort for cohort, _, end in places):
        raise NotEstimableError(_why_none(histories, control_states))
    of_cohorts, bases, ends = np.array(places).T
    used = np.where(weights, (values[:, ends] - values[:, bases]).T, np.nan)
    return Comparisons(
        of_cohorts, bases, ends, np.array(weights), np.array(estimates), used, without_controls
    )


def _why_none(histories: Histories, control_states: ControlStates) -> str:
    is_never = histories.cohorts == np.inf
    if is_never.all():
        return "No company is seen both before and after its state adopts the law."
    if control_states == "never_treated" and not is_never.any():
        return "No company is in a state that never adopts. Try control_states: not_yet_treated."
    return "No treated company and control are both seen just before an adoption and after it."
