import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.diversification.book_tables import Windows
from lossmart.diversification.tails import Tail, book_tails
from lossmart.warehouse.wiring import Dbt, rows_by, settings_from


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    settings = settings_from(dbt.ref("lossmart", "settings"))
    risks = dbt.ref("lossmart", "part_risks").filter("risk is not null").df()
    correlations = rows_by("window_id", dbt.ref("lossmart", "part_correlations"))
    fits = rows_by("window_id", dbt.ref("lossmart", "part_distributions"))
    holdings = rows_by("window_id", dbt.ref("lossmart", "tail_holdings"))
    return Windows(risks, correlations, settings).records(
        Tail,
        lambda window: book_tails(
            window, fits(window.window_id), holdings(window.window_id), settings
        ),
    )
