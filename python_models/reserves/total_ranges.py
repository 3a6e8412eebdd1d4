import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.reserves.recommended.tables import insurer_totals
from lossmart.warehouse.wiring import Dbt


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    return insurer_totals(dbt.ref("lossmart", "summed_lines").order("valuation_id").df())
