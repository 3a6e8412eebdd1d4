import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart._common.records import to_arrow
from lossmart._wiring import Dbt, settings_from
from lossmart.law._study import OutcomeStudy, study


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    settings = settings_from(dbt.ref("settings"))
    panel = dbt.ref("law_panel").df()
    outcomes = dbt.ref("law_outcomes").df()
    return to_arrow(OutcomeStudy, study(panel, outcomes, settings))
