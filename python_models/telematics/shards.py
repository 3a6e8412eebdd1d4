from pathlib import Path

import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.warehouse.sharding.fleet import has_cluster, new_shards
from lossmart.warehouse.sharding.in_memory import with_room
from lossmart.warehouse.wiring import Dbt, Invocation, settings_from


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    invocation = Invocation.of(dbt.ref("lossmart", "invocation"))
    folder = Path(invocation.work_dir, "lossmart_shards")
    devices = dbt.ref("lossmart", "devices")
    ((readings,),) = devices.aggregate("coalesce(sum(readings), 0)").fetchall()
    settings = settings_from(dbt.ref("lossmart", "settings"))
    # Only dbt itself names a project, and its working tables must outlast the run.
    may_hold = not (invocation.project_dir or settings.memory_limit or has_cluster())
    return with_room(session, new_shards(devices, folder), readings, may_hold)
