import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.intake.doubts import Doubt, doubts_of_readings
from lossmart.numerics.records import to_arrow
from lossmart.warehouse.wiring import Dbt


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    return to_arrow(Doubt, doubts_of_readings(dbt.ref("lossmart", "input_telematics")))
