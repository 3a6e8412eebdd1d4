import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.discounts.effectiveness import Interval, intervals
from lossmart.numerics.records import to_arrow
from lossmart.warehouse.wiring import Dbt, settings_from


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    settings = settings_from(dbt.ref("lossmart", "settings"))
    trained = dbt.ref("lossmart", "course_periods").order("period, policy, matching_cell").df()
    untrained = dbt.ref("lossmart", "untrained_years").order("policy, matching_cell").df()
    changes = dbt.ref("lossmart", "rider_changes").order("policy").df()
    return to_arrow(Interval, intervals(trained, untrained, changes, settings))
