"""The revisions of one scope, laid out for the regression."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from lossmart.errors import LossmartError
from lossmart.numerics.arrays import Floats, Integers

COLUMNS = ("report_year", "payment_ratio", "prior_reserve_ratio", "reserve_ratio")


class Design(NamedTuple):
    """Observation i is `payments = alpha + beta[column - 1] prior - beta[column] current + error`.

    Everything is fitted on `development`, whose coefficients are beta - 1 and so are zero under
    no bias. They are ordered by year, with the intercept last.
    """

    years: Integers
    column: Integers
    prior: Floats
    current: Floats
    payments: Floats

    @property
    def development(self) -> Floats:
        """Return the change in incurred losses over the year, as a share of premium."""
        return self.payments - self.prior + self.current

    def matrix(self) -> Floats:
        """Return the regressors: a column for each year's beta, and then the intercept's."""
        rows = np.arange(len(self.payments))
        matrix = np.zeros((len(rows), len(self.years) + 1))
        matrix[rows, self.column - 1] = self.prior
        matrix[rows, self.column] = -self.current
        matrix[:, -1] = 1.0
        return matrix


def design_from(revisions: Mapping[str, Any]) -> Design:
    """Check the revisions, and lay them out for the regression."""
    report_year, payments, prior, current = (_finite(revisions, name) for name in COLUMNS)
    if not len(report_year) == len(payments) == len(prior) == len(current):
        raise LossmartError("The columns of the revisions differ in length.")
    if (report_year != np.round(report_year)).any():
        raise LossmartError("report_year must hold whole years.")
    whole_years = report_year.astype(np.int64)
    years = np.union1d(whole_years - 1, whole_years)
    return Design(years, np.searchsorted(years, whole_years), prior, current, payments)


def _finite(revisions: Mapping[str, Any], name: str) -> Floats:
    if name not in revisions:
        raise LossmartError(f"The revisions lack {name}. They need {', '.join(COLUMNS)}.")
    try:
        values = np.array(revisions[name], dtype=np.float64)
    except (TypeError, ValueError):
        raise LossmartError(f"{name} must hold numbers.") from None
    if not np.isfinite(values).all():
        row = np.flatnonzero(~np.isfinite(values))[0]
        raise LossmartError(f"{name} is missing or infinite at position {row}.")
    return values
