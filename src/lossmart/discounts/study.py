"""Fit and backtest the INAR model on the tables that the SQL models prepare."""

from dataclasses import dataclass

import pandas as pd
from scipy import sparse

from lossmart.catalog.analyses.discounts import DiscountSettings
from lossmart.discounts.backtest import Backtest, backtest
from lossmart.discounts.fitting import Design
from lossmart.discounts.results import InarResult, fit_rows
from lossmart.numerics.arrays import Columns
from lossmart.numerics.threads import serial_blas


@dataclass(frozen=True)
class InarStudy:
    fit: InarResult
    backtest: Backtest


def study(rows: Columns, terms: pd.DataFrame, settings: DiscountSettings) -> list[InarStudy]:
    """Fit and backtest. `terms` has `cell`, `parameter` and `value`, base frequency first."""
    if not len(rows["policy"]):
        return []
    columns, names = pd.factorize(terms.parameter)
    entries = terms.value.to_numpy(dtype=float), (terms.cell.to_numpy(dtype=int), columns)
    design = Design(list(names), sparse.csr_array(entries, (rows["cell"].max() + 1, len(names))))
    with serial_blas():
        return [InarStudy(fit_rows(rows, design, settings), backtest(rows, design, settings))]
