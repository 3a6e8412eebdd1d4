import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart._common.records import to_arrow
from lossmart._wiring import Dbt, settings_from
from lossmart.telematics._losses.tables import StoredSize, fit_each_size


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    settings = settings_from(dbt.ref("settings"))
    legs = dbt.ref("loss_legs").order("first_position").to_arrow_table()
    if not legs:
        return to_arrow(StoredSize, [])
    seconds = dbt.ref("symbol_seconds").order("trip_number, second").select("symbol")
    return to_arrow(StoredSize, fit_each_size(seconds.to_arrow_table(), legs, settings))
