import json

import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.catalog.memory import DATABASE_SHARE, limit_memory
from lossmart.catalog.settings import Settings
from lossmart.intake.config import resolve_settings
from lossmart.numerics.records import to_arrow
from lossmart.warehouse.wiring import Dbt


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    ((given,),) = dbt.ref("lossmart", "given_vars").fetchall()
    settings = resolve_settings(json.loads(given))
    if settings.threads:
        session.execute(f"set threads = {settings.threads}")
    limit_memory(session, settings.memory_limit, DATABASE_SHARE)
    return to_arrow(Settings, [settings])
