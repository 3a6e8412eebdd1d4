import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.diversification.correlation_table import correlation_table
from lossmart.warehouse.wiring import Dbt, settings_from


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    settings = settings_from(dbt.ref("lossmart", "settings"))
    holdings = (
        dbt.ref("lossmart", "holdings")
        .filter("not is_outlier")
        .select("book, part, year, loss_ratio")
    )
    windows = dbt.ref("lossmart", "risk_windows").order("window_id").df()
    return correlation_table(holdings.fetchnumpy(), windows, settings)
