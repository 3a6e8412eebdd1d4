"""Callaway and Sant'Anna's comparisons: a cohort's change over two years, less its controls'."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lossmart.catalog.analyses.law import ControlStates
from lossmart.errors import NotEstimableError
from lossmart.law.doubly_robust import doubly_robust_weights
from lossmart.numerics.arrays import Flags, Floats, Integers


@dataclass(frozen=True)
class Histories:
    years: Integers
    #: One row a company and one column a year, with NaN where it is not seen.
    values: Floats
    #: Each company's year of adoption, or infinity.
    cohorts: Floats
    #: Each company's first domicile, numbered from 0.
    states: Integers
    #: For each of those numbers, the state's own in the panel.
    state_codes: Integers
    #: By year, covariate and company, with NaN where one is missing.
    covariates: Floats

    def bases_seen(self) -> Flags:
        """Say, by year and company, where a change can start."""
        return np.asarray(~np.isnan(self.values.T + self.covariates.sum(axis=1)))


@dataclass(frozen=True)
class Comparisons:
    cohorts: Integers
    #: Positions among the years.
    bases: Integers
    ends: Integers
    #: One row a comparison and one column a company. Those of the controls sum to -1.
    weights: Floats
    estimates: Floats
    #: Like the weights: each company's change less what its covariates predict, or else 0.
    changes: Floats
    is_treated: Flags
    control_companies: Integers
    #: Those that have treated companies and no control, and so are not among these.
    without_controls: int
    #: Likewise, those whose controls are too few or too unlike the cohort in their covariates.
    without_overlap: int


def histories_of(panel: pd.DataFrame, outcome: str, covariates: Sequence[str] = ()) -> Histories:
    """Lay out an outcome as a matrix of companies by years."""
    rows = panel.dropna(subset=outcome).sort_values("year")
    if rows.empty:
        raise NotEstimableError("The sample has no row with this outcome.")
    for name in covariates:
        if rows[name].isna().all():
            raise NotEstimableError(f"No row with this outcome has the covariate {name}.")
    company_numbers, companies = pd.factorize(rows.company_code, sort=True)
    year_numbers, years = pd.factorize(rows.year, sort=True)
    values = np.full((len(companies), len(years)), np.nan)
    values[company_numbers, year_numbers] = rows[outcome]
    by_year = np.full((len(years), len(covariates), len(companies)), np.nan)
    by_year[year_numbers, :, company_numbers] = rows[list(covariates)]
    firsts = rows.iloc[np.unique(company_numbers, return_index=True)[1]]
    states, state_codes = pd.factorize(firsts.domicile_state, sort=True)
    return Histories(
        years.to_numpy(dtype=np.int64),
        values,
        firsts.cohort.to_numpy(dtype=float, na_value=np.inf),
        states,
        state_codes.to_numpy(),
        by_year,
    )


def compare(
    histories: Histories, control_states: ControlStates, *, has_earlier_years: bool = True
) -> Comparisons:
    """Compare each year from adoption on with the last before it, and each earlier year with the
    year before.
    """
    years, cohorts = histories.years, histories.cohorts
    places = _places(histories, has_earlier_years)
    of_cohorts, bases, ends = places.T
    by_year = np.ascontiguousarray(histories.values.T)
    is_seen = histories.bases_seen()[bases] & ~np.isnan(by_year)[ends]
    is_treated = is_seen & (cohorts == of_cohorts[:, None])
    is_untreated = (
        cohorts == np.inf if control_states == "never_treated" else cohorts > years[ends, None]
    )
    is_control = is_seen & ~is_treated & is_untreated
    treated, controls = np.count_nonzero(is_treated, axis=1), np.count_nonzero(is_control, axis=1)
    is_after, has_both = years[ends] >= of_cohorts, (treated > 0) & (controls > 0)
    if not (is_after & has_both).any():
        raise NotEstimableError(_why_none(histories, control_states))

    of_cohorts, bases, ends = np.ascontiguousarray(places[has_both].T)
    is_treated, is_control = is_treated[has_both], is_control[has_both]
    by_year = np.nan_to_num(by_year)
    changes = by_year[ends]
    changes -= by_year[bases]
    kept: Flags | slice = slice(None)
    if histories.covariates.size:
        weights, changes, has_overlap = doubly_robust_weights(
            changes, is_treated, is_control, histories.covariates, bases
        )
        if not (is_after[has_both] & has_overlap).any():
            raise NotEstimableError(
                "No cohort has enough controls like it in the covariates. Name fewer covariates."
            )
        kept = kept if has_overlap.all() else has_overlap
    else:
        changes *= is_treated | is_control
        weights = is_treated * (1 / treated[has_both, None])
        weights -= is_control * (1 / controls[has_both, None])
    return Comparisons(
        of_cohorts[kept],
        bases[kept],
        ends[kept],
        weights[kept],
        np.vecdot(weights, changes)[kept],
        changes[kept],
        is_treated[kept],
        controls[has_both][kept],
        without_controls=int(((treated > 0) & (controls == 0)).sum()),
        without_overlap=len(ends) - len(ends[kept]),
    )


def _places(histories: Histories, has_earlier_years: bool) -> Integers:
    """List each comparison's cohort, and the positions of its base year and its last."""
    years, cohorts = histories.years, histories.cohorts
    places = []
    for cohort in np.unique(cohorts[(years[0] < cohorts) & (cohorts < np.inf)]):
        first_after = int(np.searchsorted(years, cohort))
        for end in range(1 if has_earlier_years else first_after, len(years)):
            places.append((int(cohort), min(end, first_after) - 1, end))
    return np.array(places, dtype=np.int64).reshape(-1, 3)


def _why_none(histories: Histories, control_states: ControlStates) -> str:
    is_never = histories.cohorts == np.inf
    if is_never.all():
        return "No company is seen both before and after its state adopts the law."
    if control_states == "never_treated" and not is_never.any():
        return "No company is in a state that never adopts. Try control_states: not_yet_treated."
    reason = "No treated company and control are both seen just before an adoption and after it."
    if np.isnan(histories.covariates).any():
        reason += " A company counts only if it has every covariate in the first of those years."
    return reason
