import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.numerics.records import to_arrow
from lossmart.telematics.clustering import ClassTrial, try_classes
from lossmart.telematics.tables import legs_in
from lossmart.warehouse.sharding.fleet import tables_by_shard
from lossmart.warehouse.wiring import Dbt, settings_from


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    settings = settings_from(dbt.ref("lossmart", "settings"))
    shards = tables_by_shard(dbt.ref("lossmart", "shards"), dbt.ref("lossmart", "legs"))
    return to_arrow(ClassTrial, try_classes(shards.then(legs_in), settings))
