import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.numerics.records import to_arrow
from lossmart.telematics.losses.tables import StoredSize, fit_each_size
from lossmart.warehouse.sharding.fleet import tables_by_shard
from lossmart.warehouse.wiring import Dbt, settings_from


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    settings = settings_from(dbt.ref("lossmart", "settings"))
    legs = dbt.ref("lossmart", "loss_legs")
    has_amounts = dict(legs.aggregate("fold, bool_or(isfinite(loss) and loss > 0)").fetchall())
    if not has_amounts:
        return to_arrow(StoredSize, [])
    shards = tables_by_shard(
        dbt.ref("lossmart", "shards"), (dbt.ref("lossmart", "symbol_seconds"), ["symbol"]), legs
    )
    return to_arrow(StoredSize, fit_each_size(shards, has_amounts, settings))
