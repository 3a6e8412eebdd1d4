import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart._wiring import Dbt, settings_from
from lossmart.telematics._losses.tables import device_cells


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    settings = settings_from(dbt.ref("settings"))
    models = dbt.ref("loss_models").to_arrow_table()
    seconds = dbt.ref("symbol_seconds").order("trip_number, second").select("symbol")
    legs = dbt.ref("loss_legs").order("first_position").to_arrow_table()
    needed = seconds if models else seconds.limit(0)
    return device_cells(needed.to_arrow_table(), legs, models, settings.threads)
