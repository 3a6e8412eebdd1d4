import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.law.balance import with_p_values
from lossmart.warehouse.wiring import Dbt


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    differences = dbt.ref("lossmart", "mean_differences")
    return with_p_values(differences.to_arrow_table())
