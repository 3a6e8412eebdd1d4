import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.diversification.book_tables import Windows
from lossmart.warehouse.wiring import Dbt, rows_by, settings_from


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    settings = settings_from(dbt.ref("lossmart", "settings"))
    risks = (
        dbt.ref("lossmart", "part_risks").filter("risk is not null and market = 'state_page'").df()
    )
    correlations = rows_by("window_id", dbt.ref("lossmart", "part_correlations"))
    return Windows(risks[risks.year == risks.year.max()], correlations, settings).shrunk_matrices()
