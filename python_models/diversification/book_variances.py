import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart._wiring import Dbt, rows_by, settings_from
from lossmart.diversification._book_tables import Windows


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    settings = settings_from(dbt.ref("settings"))
    risks = dbt.ref("part_risks").filter("risk is not null").df()
    correlations = dbt.ref("part_correlations").select("* exclude (pairs)")
    windows = Windows(risks, rows_by("window_id", correlations), settings)
    return windows.variances(rows_by("window_id", dbt.ref("exposures")))
