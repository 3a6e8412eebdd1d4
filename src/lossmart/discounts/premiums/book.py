"""A book of policies as arrays, and the terms of the regressions on it."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy import sparse

from lossmart.discounts.fitting import Design
from lossmart.discounts.histories import rows_of
from lossmart.numerics.arrays import Columns, Floats, Integers


@dataclass(frozen=True)
class Book:
    #: One row a `policy` and `year`, in that order, with `cell`, `claim_count`, `exposure`,
    #: `full_exposure`, `claim_development` and the developed `loss`, which is NaN if unknown.
    years: Columns
    #: One row a claim, or a policy-year where only its total is known: `policy`, `year`, `cell`,
    #: `claims` and their developed `amount`.
    amounts: Columns
    #: One row a cell, which is a combination of ratings. The first term is the base.
    ratings: Design
    #: Policies are numbered from 0 to below this.
    policy_count: int
    #: The year that is priced, at which the trend's term is 0.
    year: int

    @property
    def names(self) -> list[str]:
        # The trend is last, so that a rating that is the year takes its place.
        return [*self.ratings.names, "trend"]

    @property
    def mature_exposure(self) -> Floats:
        """The exposure whose claims have all been reported."""
        return np.asarray(self.years["exposure"] / self.years["claim_development"])

    def before(self, year: int) -> "Book":
        """Return the book that would have priced an earlier year."""
        years, amounts = (rows_of(rows, rows["year"] < year) for rows in (self.years, self.amounts))
        return replace(self, years=years, amounts=amounts, year=year)

    def terms_of(self, rows: Columns) -> tuple[sparse.csr_array, Integers]:
        """Return the terms of each distinct cell and year, and each row's place among those."""
        cell_count = self.ratings.matrix.shape[0]
        keys = (rows["year"].astype(np.int64) - self.year) * cell_count + rows["cell"]
        places, distinct = pd.factorize(keys)
        elapsed, cells = np.divmod(distinct, cell_count)
        trend = sparse.csr_array(elapsed[:, None].astype(float))
        return sparse.hstack([self.ratings.matrix[cells], trend], format="csr"), places

    def years_of_amounts(self) -> Integers:
        """Return the row of `years` that each amount belongs to."""
        first, span = self.years["year"].min(), np.ptp(self.years["year"]) + 1
        years, amounts = (
            rows["policy"].astype(np.int64) * span + rows["year"] - first
            for rows in (self.years, self.amounts)
        )
        return np.asarray(np.searchsorted(years, amounts), dtype=np.int64)

    def fitted(self, rows: Columns, coefficients: Floats) -> Floats:
        """Return the mean that a log-linear model gives each row."""
        effects = (self.ratings.matrix @ coefficients[:-1])[rows["cell"]]
        return np.asarray(np.exp(effects + coefficients[-1] * (rows["year"] - self.year)))

    def sum_of_terms(self, rows: Columns, weights: Floats) -> Floats:
        """Return the weighted sum of the rows' terms."""
        by_cell = np.bincount(rows["cell"], weights, self.ratings.matrix.shape[0])
        return np.append(self.ratings.matrix.T @ by_cell, weights @ (rows["year"] - self.year))

    def by_policy(self, rows: Columns, values: Floats) -> Floats:
        return np.bincount(rows["policy"], values, self.policy_count).astype(float)
