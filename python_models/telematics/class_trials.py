import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.numerics.records import to_arrow
from lossmart.telematics.clustering import ClassTrial, try_classes
from lossmart.telematics.tables import columns_of, matrix_of
from lossmart.warehouse.wiring import Dbt, settings_from


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    settings = settings_from(dbt.ref("lossmart", "settings"))
    legs = dbt.ref("lossmart", "legs").order("trip_number, leg").to_arrow_table()
    shares = {name: matrix_of(legs[f"{name}_shares"]) for name in ("state", "behavior")}
    return to_arrow(ClassTrial, try_classes(columns_of(legs), shares, settings))
