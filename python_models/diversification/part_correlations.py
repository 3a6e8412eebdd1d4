import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart._wiring import Dbt, settings_from
from lossmart.diversification._correlation_table import correlation_table


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    settings = settings_from(dbt.ref("settings"))
    holdings = dbt.ref("holdings").filter("not is_outlier").select("book, part, year, loss_ratio")
    windows = dbt.ref("risk_windows").order("window_id").df()
    return correlation_table(holdings.fetchnumpy(), windows, settings)
