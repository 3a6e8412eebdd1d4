import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.diversification.book_tables import Windows
from lossmart.diversification.mix_tables import BookMix, best_mixes
from lossmart.warehouse.wiring import Dbt, rows_by, settings_from


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    settings = settings_from(dbt.ref("lossmart", "settings"))
    risks = dbt.ref("lossmart", "part_risks").filter("risk is not null").df()
    correlations = rows_by("window_id", dbt.ref("lossmart", "part_correlations"))
    choices = rows_by("window_id", dbt.ref("lossmart", "mix_choices"))
    return Windows(risks, correlations, settings).records(
        BookMix, lambda window: best_mixes(window, choices(window.window_id), settings)
    )
