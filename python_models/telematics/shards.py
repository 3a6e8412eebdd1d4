from pathlib import Path

import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.warehouse.sharding.fleet import new_shards
from lossmart.warehouse.wiring import Dbt


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    return new_shards(dbt.ref("lossmart", "devices"), Path("target", "shards"))
