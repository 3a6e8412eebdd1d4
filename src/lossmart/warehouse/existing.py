"""What is at the output's path before a build or a scoring replaces it."""

import shutil
from dataclasses import dataclass
from pathlib import Path

from lossmart.errors import LossmartError
from lossmart.warehouse.database import (
    FORMAT_VERSION,
    DatabaseBusyError,
    connect,
    format_version,
    is_duckdb_file,
)


def log_of(database: Path) -> Path:
    """Return the path of a database's write-ahead log."""
    return database.with_name(f"{database.name}.wal")


@dataclass(frozen=True)
class Stamp:
    """The sizes and times of a database and its log, which change with any write."""

    files: tuple[tuple[int, int], ...]

    @classmethod
    def of(cls, database: Path) -> "Stamp":
        found = [path.stat() for path in (database, log_of(database)) if path.exists()]
        return cls(tuple((status.st_size, status.st_mtime_ns) for status in found))


def copy_database(database: Path, copy: Path) -> None:
    """Copy a database with its log, which may hold what a program wrote before it was killed."""
    shutil.copyfile(database, copy)
    if log_of(database).exists():
        shutil.copyfile(log_of(database), log_of(copy))


def earlier_build(output: Path, scratch: Path) -> Path | None:
    """Return where the output's earlier build can be read, or None if the output is free.

    That is the output itself, unless its log belongs to another file: then it is a copy without the
    log. Raises an error if the output holds anything else, which a build would destroy.
    """
    if not output.exists() or (output.is_file() and not output.stat().st_size):
        return None
    refusal = LossmartError(
        f"{output} exists and is not a Lossmart database. Choose another --output, or move it."
    )
    readable = output
    try:
        version, is_empty = _look_into(output)
    except DatabaseBusyError:
        raise
    except LossmartError as error:
        if not is_duckdb_file(output):
            raise refusal from None
        readable = Path(shutil.copyfile(output, scratch / "without_log.duckdb"))
        try:
            version, is_empty = _look_into(readable)[0], False
        except LossmartError:
            raise LossmartError(f"{error}\nMove it, or choose another --output.") from None
    # A plain `dbt build` that failed at once leaves a database with nothing in it.
    if version is None and not is_empty:
        raise refusal
    if version and version > FORMAT_VERSION:
        raise LossmartError(
            f"{output} was built by a newer Lossmart. Upgrade, or choose another --output."
        )
    return readable if version else None


def _look_into(database: Path) -> tuple[int | None, bool]:
    with connect(database, read_only=True) as session:
        if version := format_version(session):
            return version, False
        stored = session.sql("""
            select table_name from information_schema.tables
            union all select function_name from duckdb_functions() where not internal
        """)
        return None, not stored.fetchall()
