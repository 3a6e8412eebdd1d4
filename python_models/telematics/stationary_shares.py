import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.numerics.records import to_arrow
from lossmart.telematics.stationary import StationaryShare, stationary_shares
from lossmart.warehouse.wiring import Dbt


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    return to_arrow(StationaryShare, stationary_shares(dbt.ref("lossmart", "class_moves").df()))
