import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart._common.records import to_arrow
from lossmart._wiring import Dbt, settings_from
from lossmart.discounts._effectiveness import Interval, intervals


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    settings = settings_from(dbt.ref("settings"))
    trained = dbt.ref("course_periods").order("period, policy, matching_cell").df()
    untrained = dbt.ref("untrained_years").order("policy, matching_cell").df()
    changes = dbt.ref("rider_changes").order("policy").df()
    return to_arrow(Interval, intervals(trained, untrained, changes, settings))
