from duckdb import DuckDBPyConnection, DuckDBPyRelation

from lossmart.warehouse.wiring import Dbt, input_rows, settings_from


def model(dbt: Dbt, session: DuckDBPyConnection) -> DuckDBPyRelation:
    settings = settings_from(dbt.ref("lossmart", "settings"))
    return input_rows("accidents", dbt.ref("lossmart", "accidents_files"), settings, session)
