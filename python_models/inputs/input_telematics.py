from duckdb import DuckDBPyConnection, DuckDBPyRelation

from lossmart.warehouse.wiring import Dbt, input_rows, settings_from


def model(dbt: Dbt, session: DuckDBPyConnection) -> DuckDBPyRelation:
    dbt.config(materialized="stored_by_python")
    settings = settings_from(dbt.ref("lossmart", "settings"))
    return input_rows(
        "telematics", dbt.ref("lossmart", "telematics_files"), settings, session, "work.main"
    )
