"""Opening a built database."""

import glob
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from lossmart.errors import LossmartError

# Raise it, with a migration, if a stored table changes other than by gaining columns.
FORMAT_VERSION = 1

_CONFIG: dict[str, str | bool | int | float | list[str]] = {
    "storage_compatibility_version": "v1.0.0",
    "autoinstall_known_extensions": False,
}

# What DuckDB says of a writer in another process, and of one in this.
_SIGNS_OF_A_WRITER = ("Could not set lock", "handle conflict")

# How long a reader waits for a score to be stored.
_STORING_SECONDS = 120


class DatabaseBusyError(LossmartError):
    """Another program holds the file open for writing."""

    @classmethod
    def at(cls, path: Path) -> "DatabaseBusyError":
        return cls(
            f"Another program holds {path} open for writing. Close it there, or connect it "
            "read-only."
        )


def literal(text: object, *, is_pattern: bool = False) -> str:
    """Return text as SQL. With `is_pattern`, a function that takes a glob finds that one path."""
    escaped = glob.escape(str(text)) if is_pattern else str(text)
    return "'{}'".format(escaped.replace("'", "''"))


def quoted(*names: str) -> str:
    """Return a name, or the parts of a qualified one, as SQL."""
    return ".".join('"{}"'.format(name.replace('"', '""')) for name in names)


def is_duckdb_file(path: Path) -> bool:
    """Return whether the path is a file that begins as a DuckDB database does."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(12)[8:] == b"DUCK"


def connect(path: Path, *, read_only: bool, name: str = "lossmart") -> duckdb.DuckDBPyConnection:
    """Open a DuckDB file. Under its own name, reserves.duckdb would make `reserves` ambiguous."""
    if not path.is_file():
        raise LossmartError(f"There is no database at {path}. `lossmart build` makes one.")
    session = duckdb.connect(config=_CONFIG)
    try:
        _attach_after_scoring(session, path, read_only, name)
    except LossmartError:
        session.close()
        raise
    session.execute(f"use {quoted(name)}")
    return session


def attach(
    session: duckdb.DuckDBPyConnection, path: Path, *, read_only: bool, name: str = "lossmart"
) -> None:
    """Add a DuckDB file to a session, or raise an error that says why it cannot be opened."""
    try:
        # Without its type, DuckDB would also open a CSV file, or fetch a driver for SQLite.
        options = f"type duckdb, read_only {read_only}"
        session.execute(f"attach {literal(path.absolute())} as {quoted(name)} ({options})")
    except duckdb.Error as error:
        if any(sign in str(error) for sign in _SIGNS_OF_A_WRITER) or _is_withheld(path):
            raise DatabaseBusyError.at(path) from None
        if not is_duckdb_file(path):
            raise LossmartError(f"{path} is not a DuckDB database.") from None
        raise LossmartError(f"{path} cannot be opened: {error}") from None


def sign_of_storing(database: Path) -> Path:
    """Return the folder that exists while `lossmart score` holds the database for writing.

    It is named like a workspace, so the next build or score clears one that a killed run left.
    """
    return database.with_name(f".{database.name}.build-storing")


def _attach_after_scoring(
    session: duckdb.DuckDBPyConnection, path: Path, read_only: bool, name: str
) -> None:
    sign, deadline = sign_of_storing(path.resolve()), time.monotonic() + _STORING_SECONDS
    while True:
        was_storing = sign.exists()
        try:
            return attach(session, path, read_only=read_only, name=name)
        except DatabaseBusyError:
            if not (was_storing or sign.exists()) or time.monotonic() > deadline:
                raise
        time.sleep(0.05)


def _is_withheld(path: Path) -> bool:
    """Windows lets no one else open a writer's file, and words that in the user's language."""
    try:
        path.open("rb").close()
    except PermissionError:
        return os.name == "nt"
    return False


def create_database(path: Path) -> None:
    """Make an empty database in the storage format that DuckDB 1.x can open."""
    with duckdb.connect(config=_CONFIG) as session:
        session.execute(f"attach {literal(path)} as lossmart")


def format_version(session: duckdb.DuckDBPyConnection) -> int | None:
    """Return the format's version, or None if the database is not Lossmart's."""
    try:
        ((version,),) = session.sql("select max(format_version) from audit.build").fetchall()
    except (duckdb.CatalogException, duckdb.BinderException):
        return None
    return version if isinstance(version, int) else None


def open_built(path: Path) -> duckdb.DuckDBPyConnection:
    """Open a database read-only, if a build made it in a format that this Lossmart knows."""
    session = connect(path, read_only=True)
    version = format_version(session)
    if version is not None and version <= FORMAT_VERSION:
        return session
    session.close()
    if version is None:
        raise LossmartError(f"{path} is not a Lossmart database. `lossmart build` makes one.")
    raise LossmartError(f"{path} was built by a newer Lossmart. Upgrade to use it.")


def table_names(session: duckdb.DuckDBPyConnection) -> set[str]:
    """Return the tables of the database `lossmart`, each as SCHEMA.TABLE."""
    listed = session.sql("""
        select schema_name || '.' || table_name from duckdb_tables()
        where database_name = 'lossmart'
    """)
    return {name for (name,) in listed.fetchall()}


def attach_work(session: duckdb.DuckDBPyConnection, folder: Path, in_memory: bool = False) -> None:
    """Add the database `work` for the working tables, in a folder that also takes the spill."""
    session.execute(f"set temp_directory = {literal(folder / 'spill')}")
    session.execute(
        f"attach {literal(':memory:' if in_memory else folder / 'work.duckdb')} as work"
    )


@contextmanager
def changing_nothing() -> Iterator[None]:
    """Word the failure of work on a draft, which leaves the published database as it was."""
    try:
        yield
    except (LossmartError, duckdb.Error) as error:
        cause = str(error).removeprefix("Invalid Input Error: ")
        raise LossmartError(f"{cause}\nNothing was changed.") from None
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        raise LossmartError(f"{place}{error.strerror or error}.\nNothing was changed.") from None
