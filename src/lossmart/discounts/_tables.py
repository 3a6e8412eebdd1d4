"""From the models' tables to the INAR routines, and back."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
from scipy import sparse

from lossmart._common.arrays import Columns, Floats
from lossmart._common.threads import serial_blas
from lossmart._settings import Settings
from lossmart.discounts._backtest import Backtest, backtest
from lossmart.discounts._fitting import Design
from lossmart.discounts._histories import histories_of
from lossmart.discounts._likelihood import evaluate
from lossmart.discounts._results import InarResult, fit_rows


@dataclass(frozen=True)
class InarStudy:
    fit: InarResult
    backtest: Backtest


def study(rows: Columns, terms: pd.DataFrame, settings: Settings) -> list[InarStudy]:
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
