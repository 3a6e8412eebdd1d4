"""Check a panel of companies and years, and put it in the form that the estimators take."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from lossmart.errors import LossmartError, require_columns

_KEYS = ["company_code", "year", "domicile_state"]


def checked_panel(panel: pd.DataFrame, measures: Sequence[str]) -> pd.DataFrame:
    """Return a user's keys and measures as a prepared panel, or raise at the first faulty row."""
    require_columns(panel, [*_KEYS, *measures], "The panel")
    given = panel[list(dict.fromkeys(["year", *measures]))]
    numbers = given.apply(pd.to_numeric, errors="coerce").astype(float)
    _refuse(panel[_KEYS].isna(), "lacks its")
    _refuse(given.notna() & ~np.isfinite(numbers), "has no finite number as its")
    _refuse(panel.duplicated(["company_code", "year"]).to_frame("year"), "repeats a company and")
    numbers["company_code"] = panel.company_code.to_numpy()
    numbers["domicile_state"] = panel.domicile_state.to_numpy()
    return prepared(numbers)


def prepared(panel: pd.DataFrame) -> pd.DataFrame:
    """Make the panel numeric and sort it, so that no draw depends on the order of the rows."""
    keys = ["domicile_state", "company_code", "year"]
    numbers = panel.drop(columns=keys).select_dtypes(["number", "bool", "boolean"]).astype(float)
    rows = pd.concat([panel[keys], numbers], axis=1).sort_values(keys, ignore_index=True)
    return rows.assign(domicile_state=pd.factorize(rows.domicile_state)[0])


def _refuse(is_faulty: pd.DataFrame, fault: str) -> None:
    rows, columns = np.nonzero(is_faulty.to_numpy(dtype=bool))
    if rows.size:
        row, column = is_faulty.index[rows[0]], is_faulty.columns[columns[0]]
        raise LossmartError(f"Row {row} of the panel {fault} {column}.")
