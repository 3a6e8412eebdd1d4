from functools import partial

import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.numerics.shards import Shards
from lossmart.telematics.losses.tables import device_cells, restored_models
from lossmart.warehouse.sharding.fleet import tables_by_shard
from lossmart.warehouse.wiring import Dbt, settings_from


def model(dbt: Dbt, session: DuckDBPyConnection) -> Shards[pa.Table]:
    dbt.config(materialized="lossmart_sharded")
    settings = settings_from(dbt.ref("lossmart", "settings"))
    models = restored_models(dbt.ref("lossmart", "loss_models").to_arrow_table())
    seconds = dbt.ref("lossmart", "symbol_seconds"), ["symbol"]
    shards = tables_by_shard(
        dbt.ref("lossmart", "shards"), seconds, dbt.ref("lossmart", "loss_legs")
    )
    return shards.then(partial(device_cells, models=models, threads=settings.threads))
