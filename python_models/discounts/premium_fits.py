import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.discounts.premiums.study import premium_study
from lossmart.warehouse.wiring import Dbt, settings_from


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    settings = settings_from(dbt.ref("lossmart", "settings"))
    cells, key = dbt.ref("lossmart", "premium_cells"), "ratings_id, course_level"
    cells = cells.select(f"cell, {key}").set_alias("cells")
    shared = "policy, year, cell, exposure"
    years = dbt.ref("lossmart", "premium_years").join(cells, key)
    years = years.select(f"{shared}, claim_count, full_exposure, claim_development, loss")
    renewals = dbt.ref("lossmart", "premium_renewals").join(cells, key)
    return premium_study(
        years.order("policy, year").fetchnumpy(),
        dbt.ref("lossmart", "premium_amounts").order("policy, year, amount").fetchnumpy(),
        renewals.select(f"{shared}, is_current").order("policy").fetchnumpy(),
        dbt.ref("lossmart", "premium_terms").order("precedence, term, cell").df(),
        settings,
    )
