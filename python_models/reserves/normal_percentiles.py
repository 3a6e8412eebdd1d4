from statistics import NormalDist

import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.warehouse.wiring import Dbt


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    percentiles = list(range(1, 100))
    scores = [NormalDist().inv_cdf(percentile / 100) for percentile in percentiles]
    return pa.table({"percentile": percentiles, "z_score": scores})
