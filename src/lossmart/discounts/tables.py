"""From the models' tables to the INAR routines, and back."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
from scipy import sparse

from lossmart.catalog.analyses.discounts import DiscountSettings
from lossmart.discounts.backtest import Backtest, backtest
from lossmart.discounts.fitting import Design
from lossmart.discounts.histories import histories_of
from lossmart.discounts.likelihood import evaluate
from lossmart.discounts.results import InarResult, fit_rows
from lossmart.numerics.arrays import Columns, Floats
from lossmart.numerics.threads import serial_blas


@dataclass(frozen=True)
class InarStudy:
    fit: InarResult
    backtest: Backtest


def study(rows: Columns, terms: pd.DataFrame, settings: DiscountSettings) -> list[InarStudy]:
    """`terms` has `cell`, `parameter` and `value`, with the base frequency first."""
    if not len(rows["policy"]):
        return []
    columns, names = pd.factorize(terms.parameter)
    entries = terms.value.to_numpy(dtype=float), (terms.cell.to_numpy(dtype=int), columns)
    design = Design(list(names), sparse.csr_array(entries, (rows["cell"].max() + 1, len(names))))
    with serial_blas():
        return [InarStudy(fit_rows(rows, design, settings), backtest(rows, design, settings))]


def risk_factors(rows: Columns, logs: Floats, threads: int | None) -> Floats:
    """Each policy's mean and variance. Here `exposure` holds the year's whole frequency."""
    histories, places = histories_of({**rows, "cell": np.zeros(len(rows["policy"]), dtype=int)})
    return evaluate(histories, sparse.csr_array((1, 0)), logs, threads).posteriors[places, 1:]


def risk_factor_table(rows: Columns, parameters: pd.DataFrame, threads: int | None) -> pa.Table:
    logs = parameters.set_index("parameter").coefficient.reindex(["carry_over", "shape"])
    means, variances = risk_factors(rows, logs.to_numpy(dtype=float), threads).T
    policies = pa.array(pd.unique(rows["policy"]), pa.int64())
    return pa.table({"policy": policies, "risk_factor": means, "risk_variance": variances})
