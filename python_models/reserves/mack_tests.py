import math

import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.warehouse.wiring import Dbt


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    statistics = dbt.ref("lossmart", "mack_statistics")
    tests = statistics.select("*, (statistic - expected) / std_error as z_score").to_arrow_table()
    p_values = [math.erfc(abs(score) / math.sqrt(2)) for score in tests["z_score"].to_pylist()]
    return tests.append_column("p_value", pa.array(p_values, pa.float64()))
