import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.numerics.records import to_arrow
from lossmart.reserves.scopes import ScopeEstimate, estimate_scopes
from lossmart.warehouse.wiring import Dbt, settings_from


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    settings = settings_from(dbt.ref("lossmart", "settings"))
    revisions = dbt.ref("lossmart", "regression_rows").df()
    return to_arrow(ScopeEstimate, estimate_scopes(revisions, settings))
