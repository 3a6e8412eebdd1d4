import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.diversification.book_tables import Windows
from lossmart.diversification.intervals import Interval, ratio_intervals
from lossmart.warehouse.wiring import Dbt, rows_by, settings_from


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    settings = settings_from(dbt.ref("lossmart", "settings"))
    risks = dbt.ref("lossmart", "part_risks").filter("risk is not null").df()
    correlations = rows_by("window_id", dbt.ref("lossmart", "part_correlations"))
    holdings = dbt.ref("lossmart", "window_holdings").filter("not is_outlier")
    earlier = rows_by(
        "window_id", holdings.select("window_id, book, insurer_id, year, part, loss_ratio")
    )
    exposures = rows_by("window_id", dbt.ref("lossmart", "exposures"))
    return Windows(risks, correlations, settings).records(
        Interval,
        lambda window: ratio_intervals(
            window, earlier(window.window_id), exposures(window.window_id), settings
        ),
    )
