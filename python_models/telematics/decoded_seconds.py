from functools import partial

import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.numerics.shards import Shards
from lossmart.telematics.tables import decoded
from lossmart.warehouse.sharding.fleet import tables_by_shard
from lossmart.warehouse.wiring import Dbt, settings_from


def model(dbt: Dbt, session: DuckDBPyConnection) -> Shards[pa.Table]:
    dbt.config(materialized="lossmart_sharded")
    settings = settings_from(dbt.ref("lossmart", "settings"))
    shards = tables_by_shard(
        dbt.ref("lossmart", "shards"),
        dbt.ref("lossmart", "symbol_seconds"),
        dbt.ref("lossmart", "sequences"),
    )
    fits = dbt.ref("lossmart", "selected_hmm").to_arrow_table().to_pylist()
    return shards.then(partial(decoded, fits=fits, threads=settings.threads))
