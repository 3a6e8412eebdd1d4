import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.telematics.prices.pricing import price_devices
from lossmart.warehouse.wiring import Dbt, settings_from


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    settings = settings_from(dbt.ref("lossmart", "settings"))
    trips = dbt.ref("lossmart", "sampled_trips").order("device, trip_number").fetchnumpy()
    exposure = dbt.ref("lossmart", "rated_exposure").order("device, place").fetchnumpy()
    return price_devices(trips, exposure, settings).to_arrow()
