from pathlib import Path

import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.warehouse.sharding.fleet import new_shards
from lossmart.warehouse.wiring import Dbt, Invocation


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    invocation = Invocation.of(dbt.ref("lossmart", "invocation"))
    folder = Path(invocation.work_dir, "lossmart_shards")
    return new_shards(dbt.ref("lossmart", "devices"), folder)
