import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart._wiring import Dbt, settings_from
from lossmart.discounts._tables import risk_factor_table


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    settings = settings_from(dbt.ref("settings"))
    rows = dbt.ref("discount_histories").order("policy, year").fetchnumpy()
    return risk_factor_table(rows, dbt.ref("inar_coefficients").df(), settings.threads)
