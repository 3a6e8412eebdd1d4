import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.catalog.settings import Settings
from lossmart.numerics.records import to_arrow
from lossmart.warehouse.wiring import Dbt, Invocation, limit_resources


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    settings = Invocation.of(dbt.ref("lossmart", "invocation")).settings()
    limit_resources(session, settings)
    return to_arrow(Settings, [settings])
