import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart._common.records import to_arrow
from lossmart._wiring import Dbt
from lossmart.telematics._long_run import StationaryShare, stationary_shares


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    return to_arrow(StationaryShare, stationary_shares(dbt.ref("class_moves").df()))
