import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.diversification.smirnov import SmirnovTest, compare_distributions
from lossmart.numerics.records import to_arrow
from lossmart.warehouse.wiring import Dbt, settings_from


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    settings = settings_from(dbt.ref("lossmart", "settings"))
    samples = dbt.ref("lossmart", "described_ratios").aggregate(
        "line, state, list(loss_ratio) as ratios"
    )
    rows = samples.order("line, state").to_arrow_table()
    return to_arrow(SmirnovTest, compare_distributions(rows, settings))
