from functools import partial

import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.numerics.shards import Shards
from lossmart.telematics.seconds import filled_seconds
from lossmart.warehouse.sharding.fleet import tables_by_shard
from lossmart.warehouse.wiring import Dbt, settings_from


def model(dbt: Dbt, session: DuckDBPyConnection) -> Shards[pa.RecordBatchReader]:
    dbt.config(materialized="lossmart_sharded")
    settings = settings_from(dbt.ref("lossmart", "settings"))
    shards = tables_by_shard(dbt.ref("lossmart", "shards"), dbt.ref("lossmart", "device_readings"))
    return shards.then(partial(filled_seconds, settings=settings))
