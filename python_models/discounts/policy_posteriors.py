import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.discounts.forecast import risk_factor_table
from lossmart.warehouse.wiring import Dbt, settings_from


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    settings = settings_from(dbt.ref("lossmart", "settings"))
    exposure = "exposure * untrained_frequency * course_factor as exposure"
    years = dbt.ref("lossmart", "rated_years").select(f"policy, year, claim_count, {exposure}")
    rows = years.order("policy, year").fetchnumpy()
    return risk_factor_table(rows, dbt.ref("lossmart", "inar_coefficients").df(), settings.threads)
