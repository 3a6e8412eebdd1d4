import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.discounts.study import InarStudy, study
from lossmart.numerics.records import to_arrow
from lossmart.warehouse.wiring import Dbt, settings_from


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    settings = settings_from(dbt.ref("lossmart", "settings"))
    rows = dbt.ref("lossmart", "inar_sample").order("policy, year").fetchnumpy()
    terms = dbt.ref("lossmart", "inar_terms").order("precedence, parameter, cell").df()
    return to_arrow(InarStudy, study(rows, terms, settings))
