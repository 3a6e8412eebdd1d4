import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.discounts.forecast import risk_factor_table
from lossmart.warehouse.wiring import Dbt, settings_from


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    settings = settings_from(dbt.ref("lossmart", "settings"))
    rows = dbt.ref("lossmart", "discount_histories").order("policy, year").fetchnumpy()
    return risk_factor_table(rows, dbt.ref("lossmart", "inar_coefficients").df(), settings.threads)
