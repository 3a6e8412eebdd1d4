import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.law.study import OutcomeStudy, study
from lossmart.numerics.records import to_arrow
from lossmart.warehouse.wiring import Dbt, settings_from


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    settings = settings_from(dbt.ref("lossmart", "settings"))
    panel = dbt.ref("lossmart", "law_panel").df()
    outcomes = dbt.ref("lossmart", "law_outcomes").df()
    return to_arrow(OutcomeStudy, study(panel, outcomes, settings))
