import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart._common.records import to_arrow
from lossmart._wiring import Dbt
from lossmart.intake._doubts import Doubt, doubts_of_readings


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    return to_arrow(Doubt, doubts_of_readings(dbt.ref("input_telematics")))
