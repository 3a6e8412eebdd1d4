import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart._common.records import to_arrow
from lossmart._wiring import Dbt, settings_from
from lossmart.telematics._tables import StoredFit, fit_each_size


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    settings = settings_from(dbt.ref("settings"))
    seconds = dbt.ref("symbol_seconds").order("trip_number, second").select("symbol")
    sequences = dbt.ref("sequences").order("trip_number, leg")
    fits = fit_each_size(seconds.to_arrow_table(), sequences.to_arrow_table(), settings)
    return to_arrow(StoredFit, fits)
