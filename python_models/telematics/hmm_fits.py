import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.numerics.records import to_arrow
from lossmart.telematics.tables import StoredFit, fit_each_size
from lossmart.warehouse.sharding.fleet import tables_by_shard
from lossmart.warehouse.wiring import Dbt, settings_from


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    settings = settings_from(dbt.ref("lossmart", "settings"))
    seconds = dbt.ref("lossmart", "symbol_seconds"), ["symbol"]
    shards = tables_by_shard(
        dbt.ref("lossmart", "shards"), seconds, dbt.ref("lossmart", "sequences")
    )
    return to_arrow(StoredFit, fit_each_size(shards, settings))
