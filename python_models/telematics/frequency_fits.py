import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.numerics.records import to_arrow
from lossmart.telematics.frequency import FrequencyFit, fit_frequency_models
from lossmart.telematics.tables import columns_in
from lossmart.warehouse.sharding.fleet import tables_by_shard
from lossmart.warehouse.wiring import Dbt, settings_from


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    settings = settings_from(dbt.ref("lossmart", "settings"))
    shards = tables_by_shard(
        dbt.ref("lossmart", "shards"),
        dbt.ref("lossmart", "classified_legs"),
        dbt.ref("lossmart", "classified_states"),
    )
    return to_arrow(FrequencyFit, fit_frequency_models(shards.then(columns_in), settings))
