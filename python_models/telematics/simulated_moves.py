from functools import partial

import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.numerics.shards import Shards
from lossmart.telematics.tables import check_room, copies_of, no_copies, published_model
from lossmart.warehouse.sharding.fleet import has_cluster, shards_in, tables_by_shard
from lossmart.warehouse.wiring import Dbt, settings_from


def model(dbt: Dbt, session: DuckDBPyConnection) -> Shards[pa.Table | pa.RecordBatchReader]:
    dbt.config(materialized="lossmart_sharded")
    settings = settings_from(dbt.ref("lossmart", "settings"))
    trips = dbt.ref("lossmart", "trip_spans")
    ((is_simulated,),) = dbt.ref("lossmart", "accident_source").fetchall()
    if not is_simulated or not len(trips):
        return shards_in(dbt.ref("lossmart", "shards")).then(no_copies)
    if not has_cluster():
        check_room(len(trips), settings)
    hmm = published_model(
        dbt.ref("lossmart", "hmm_states").to_arrow_table(),
        dbt.ref("lossmart", "hmm_transitions").to_arrow_table(),
        dbt.ref("lossmart", "hmm_emissions").to_arrow_table(),
    )
    seconds = dbt.ref("lossmart", "state_seconds"), ["symbol", "state"]
    shards = tables_by_shard(dbt.ref("lossmart", "shards"), seconds, trips)
    return shards.then(partial(copies_of, model=hmm, settings=settings))
