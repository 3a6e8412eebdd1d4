import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart._wiring import Dbt, settings_from
from lossmart.telematics._tables import decoded


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    settings = settings_from(dbt.ref("settings"))
    seconds = dbt.ref("symbol_seconds").order("trip_number, second").to_arrow_table()
    sequences = dbt.ref("sequences").order("trip_number, leg").to_arrow_table()
    fit = dbt.ref("selected_hmm").to_arrow_table()
    return seconds.append_column("fitted_state", decoded(seconds, sequences, fit, settings))
