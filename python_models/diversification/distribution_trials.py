import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.diversification.distributions import Trial, try_distributions
from lossmart.numerics.records import to_arrow
from lossmart.warehouse.wiring import Dbt, settings_from


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    settings = settings_from(dbt.ref("lossmart", "settings"))
    chosen = dbt.ref("lossmart", "fitted_state_line")
    ratios = dbt.ref("lossmart", "described_ratios").join(chosen, "line", how="semi")
    return to_arrow(Trial, try_distributions(ratios.df(), chosen.df(), settings))
