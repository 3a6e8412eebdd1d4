import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.numerics.records import to_arrow
from lossmart.telematics.frequency import FrequencyFit, fit_frequency_models
from lossmart.warehouse.wiring import Dbt, settings_from


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    settings = settings_from(dbt.ref("lossmart", "settings"))
    legs = dbt.ref("lossmart", "classified_legs").order("trip_number, leg").fetchnumpy()
    states = dbt.ref("lossmart", "classified_states").order("trip_number, leg, state").fetchnumpy()
    return to_arrow(FrequencyFit, fit_frequency_models(legs, states, settings))
