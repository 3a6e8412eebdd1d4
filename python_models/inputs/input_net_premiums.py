from duckdb import DuckDBPyConnection, DuckDBPyRelation

from lossmart.warehouse.wiring import Dbt, input_rows, settings_from


def model(dbt: Dbt, session: DuckDBPyConnection) -> DuckDBPyRelation:
    settings = settings_from(dbt.ref("lossmart", "settings"))
    return input_rows("net_premiums", dbt.ref("lossmart", "net_premiums_files"), settings, session)
