import platform
from importlib.metadata import version

import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart import __version__
from lossmart.warehouse.database import FORMAT_VERSION
from lossmart.warehouse.wiring import Dbt


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table:
    versions = {
        "format_version": FORMAT_VERSION,
        "lossmart_version": __version__,
        "python_version": platform.python_version(),
        "dbt_version": version("dbt-core"),
        "duckdb_version": version("duckdb"),
        "numpy_version": version("numpy"),
        "numba_version": version("numba"),
    }
    return pa.Table.from_pylist([versions])
