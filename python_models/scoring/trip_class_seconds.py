from functools import partial

import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.numerics.shards import Shards
from lossmart.telematics.losses.tables import restored_models, trip_class_seconds
from lossmart.warehouse.sharding.fleet import tables_by_shard
from lossmart.warehouse.wiring import Dbt, settings_from


def model(dbt: Dbt, session: DuckDBPyConnection) -> Shards[pa.Table]:
    # dbt makes a table of a Python model, whatever dbt_project.yml says.
    dbt.config(materialized="lossmart_scoring_step", meta={"materialized": "lossmart_sharded"})
    settings = settings_from(dbt.ref("lossmart", "settings"))
    fitted = restored_models(dbt.ref("lossmart", "loss_models").to_arrow_table()).get(0)
    seconds = dbt.ref("lossmart", "symbol_seconds"), ["symbol"]
    shards = tables_by_shard(
        dbt.ref("lossmart", "shards"), seconds, dbt.ref("lossmart", "trip_spans")
    )
    return shards.then(partial(trip_class_seconds, model=fitted, threads=settings.threads))
