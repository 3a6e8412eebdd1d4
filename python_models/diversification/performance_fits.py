import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.diversification.performance import Regression, performance_regressions
from lossmart.numerics.records import to_arrow
from lossmart.warehouse.wiring import Dbt, settings_from


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    settings = settings_from(dbt.ref("lossmart", "settings"))
    panel = dbt.ref("lossmart", "performance_panel").df()
    return to_arrow(Regression, performance_regressions(panel, settings))
