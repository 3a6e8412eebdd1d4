import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.reserves.persistence import persistence_tests
from lossmart.warehouse.wiring import Dbt


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    series = dbt.ref("lossmart", "yearly_developments").aggregate(
        "valuation_id, list(development order by years_back desc)"
    )
    return persistence_tests(series.fetchall())
