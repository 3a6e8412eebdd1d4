import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.reserves.recommended.priors import read_priors
from lossmart.reserves.recommended.tables import Valuation, recommend
from lossmart.warehouse.wiring import Dbt, settings_from


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    settings = settings_from(dbt.ref("lossmart", "settings"))
    priors = dbt.ref("lossmart", "reserve_priors").df()
    cells = dbt.ref("lossmart", "recommended_cells").order("valuation_id, origin_date, age_months")
    valuations = dbt.ref("lossmart", "valuations").select(
        "valuation_id, line, valuation_date, is_backtest"
    )
    return recommend(
        cells.fetchnumpy(),
        {row[0]: Valuation(*row[1:]) for row in valuations.fetchall()},
        read_priors(priors),
        settings.tail,
    )
