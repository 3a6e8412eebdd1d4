"""Opening a built database."""

from pathlib import Path

import duckdb

from lossmart.errors import LossmartError

# Raise it, with a migration, if a stored table changes other than by gaining columns.
FORMAT_VERSION = 1

_CONFIG: dict[str, str | bool | int | float | list[str]] = {
    "storage_compatibility_version": "v1.0.0",
    "autoinstall_known_extensions": False,
}


class DatabaseBusyError(LossmartError):
    """Another process holds the file open for writing."""


def is_duckdb_file(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(12)[8:] == b"DUCK"


def connect(path: Path, *, read_only: bool) -> duckdb.DuckDBPyConnection:
    if not path.is_file():
        raise LossmartError(f"There is no database at {path}. `lossmart build` makes one.")
    # DuckDB would also open a CSV or Parquet file, and would try to fetch a driver for SQLite.
    if not is_duckdb_file(path):
        raise LossmartError(f"{path} is not a DuckDB database.")
    session = duckdb.connect(config=_CONFIG)
    try:
        # Under the file's own name, reserves.duckdb would make the schema `reserves` ambiguous.
        quoted = str(path.absolute()).replace("'", "''")
        session.execute(f"attach '{quoted}' as lossmart (read_only {read_only}); use lossmart")
    except duckdb.Error as error:
        session.close()
        if "Could not set lock" in str(error):
            raise DatabaseBusyError(
                f"Another program holds {path} open for writing. Close it there, or connect "
                "it read-only."
            ) from None
        raise LossmartError(f"{path} cannot be opened: {error}") from None
    return session


def format_version(session: duckdb.DuckDBPyConnection) -> int | None:
    """None if the database is not Lossmart's."""
    try:
        ((version,),) = session.sql("select max(format_version) from audit.build").fetchall()
    except (duckdb.CatalogException, duckdb.BinderException):
        return None
    return version if isinstance(version, int) else None
