from duckdb import DuckDBPyConnection, DuckDBPyRelation

from lossmart._wiring import Dbt, input_rows, settings_from


def model(dbt: Dbt, session: DuckDBPyConnection) -> DuckDBPyRelation:
    settings = settings_from(dbt.ref("settings"))
    return input_rows("course_scenarios", dbt.ref("course_scenarios_files"), settings, session)
