import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.diversification.book_tables import Windows
from lossmart.warehouse.wiring import Dbt, rows_by, settings_from


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    settings = settings_from(dbt.ref("lossmart", "settings"))
    risks = dbt.ref("lossmart", "part_risks").filter("risk is not null").df()
    correlations = dbt.ref("lossmart", "part_correlations").select("* exclude (pairs)")
    windows = Windows(risks, rows_by("window_id", correlations), settings)
    return windows.variances(rows_by("window_id", dbt.ref("lossmart", "exposures")))
