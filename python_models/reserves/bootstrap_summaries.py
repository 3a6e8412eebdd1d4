import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.reserves.odp_tables import bootstrap_valuations
from lossmart.warehouse.wiring import Dbt, settings_from


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    settings = settings_from(dbt.ref("lossmart", "settings"))
    cells = dbt.ref("lossmart", "bootstrap_cells").order("pattern_id, origin_date, age_months")
    paid_steps = dbt.ref("lossmart", "pattern_steps").filter("measure = 'paid'")
    steps = paid_steps.select("pattern_id, from_age, coalesce(developed_from, 0) as developed")
    names = dbt.ref("lossmart", "valuations").select(
        "valuation_id, insurer_id, line, cast(valuation_date as varchar)"
    )
    return bootstrap_valuations(
        cells.fetchnumpy(),
        steps.order("pattern_id, from_age").fetchnumpy(),
        {row[0]: row[1:] for row in names.fetchall()},
        settings,
    )
