import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.diversification.backtests import RiskScore, score_risks
from lossmart.numerics.records import to_arrow
from lossmart.warehouse.wiring import Dbt, settings_from


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    settings = settings_from(dbt.ref("lossmart", "settings"))
    rows = dbt.ref("lossmart", "book_strays").order("market, year, insurer_id").df()
    return to_arrow(RiskScore, score_risks(rows, settings))
