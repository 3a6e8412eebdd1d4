import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart._common.records import to_arrow
from lossmart._wiring import Dbt, settings_from
from lossmart.telematics._frequency import FrequencyFit, fit_frequency_models


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    settings = settings_from(dbt.ref("settings"))
    legs = dbt.ref("classified_legs").order("trip_number, leg").fetchnumpy()
    states = dbt.ref("classified_states").order("trip_number, leg, state").fetchnumpy()
    return to_arrow(FrequencyFit, fit_frequency_models(legs, states, settings))
