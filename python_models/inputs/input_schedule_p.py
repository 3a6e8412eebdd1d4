from duckdb import DuckDBPyConnection, DuckDBPyRelation

from lossmart.warehouse.wiring import Dbt, input_rows, settings_from


def model(dbt: Dbt, session: DuckDBPyConnection) -> DuckDBPyRelation:
    settings = settings_from(dbt.ref("lossmart", "settings"))
    return input_rows("schedule_p", dbt.ref("lossmart", "schedule_p_files"), settings, session)
