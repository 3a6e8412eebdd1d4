import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart._common.records import to_arrow
from lossmart._wiring import Dbt, settings_from
from lossmart.discounts._tables import InarStudy, study


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    settings = settings_from(dbt.ref("settings"))
    rows = dbt.ref("inar_sample").order("policy, year").fetchnumpy()
    terms = dbt.ref("inar_terms").order("precedence, parameter, cell").df()
    return to_arrow(InarStudy, study(rows, terms, settings))
