import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart._common.records import to_arrow
from lossmart._wiring import Dbt, settings_from
from lossmart.diversification._performance import Regression, performance_regressions


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    settings = settings_from(dbt.ref("settings"))
    panel = dbt.ref("performance_panel").df()
    return to_arrow(Regression, performance_regressions(panel, settings))
