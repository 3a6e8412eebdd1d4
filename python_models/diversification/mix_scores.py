import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.diversification.backtests import MixScore, score_mixes
from lossmart.numerics.records import to_arrow
from lossmart.warehouse.wiring import Dbt, settings_from


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    settings = settings_from(dbt.ref("lossmart", "settings"))
    rows = dbt.ref("lossmart", "mix_trials").order("market, year, insurer_id").df()
    return to_arrow(MixScore, score_mixes(rows, settings))
