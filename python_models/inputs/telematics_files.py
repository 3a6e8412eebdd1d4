import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.warehouse.wiring import Dbt, input_files, settings_from


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    return input_files("telematics", settings_from(dbt.ref("lossmart", "settings")))
