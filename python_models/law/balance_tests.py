import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart._wiring import Dbt
from lossmart.law._balance import with_p_values


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    differences = dbt.ref("mean_differences")
    return with_p_values(differences.to_arrow_table())
