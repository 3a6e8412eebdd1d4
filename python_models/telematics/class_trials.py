import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart._common.records import to_arrow
from lossmart._wiring import Dbt, settings_from
from lossmart.telematics._classes import ClassTrial, try_classes
from lossmart.telematics._tables import columns_of, matrix_of


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    settings = settings_from(dbt.ref("settings"))
    legs = dbt.ref("legs").order("trip_number, leg").to_arrow_table()
    shares = {name: matrix_of(legs[f"{name}_shares"]) for name in ("state", "behavior")}
    return to_arrow(ClassTrial, try_classes(columns_of(legs), shares, settings))
