from duckdb import DuckDBPyConnection, DuckDBPyRelation

from lossmart._wiring import Dbt, input_rows, settings_from


def model(dbt: Dbt, session: DuckDBPyConnection) -> DuckDBPyRelation:
    settings = settings_from(dbt.ref("settings"))
    return input_rows("policy_years", dbt.ref("policy_years_files"), settings, session)
