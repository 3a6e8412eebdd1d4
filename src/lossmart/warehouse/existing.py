"""What is at the output's path before a build replaces it."""

import shutil
from pathlib import Path

from lossmart.errors import LossmartError
from lossmart.warehouse.database import (
    FORMAT_VERSION,
    DatabaseBusyError,
    connect,
    format_version,
    is_duckdb_file,
)
from lossmart.warehouse.scoring.tables import has_scores, only_copies


def holds_an_earlier_build(output: Path, scratch: Path) -> bool:
    """Raises if the output holds anything else, which a build would destroy."""
    if not output.exists() or (output.is_file() and not output.stat().st_size):
        return False
    refusal = LossmartError(
        f"{output} exists and is not a Lossmart database. Choose another --output, or move it."
    )
    if not is_duckdb_file(output):
        raise refusal
    try:
        version, is_empty = _look_into(output)
    except LossmartError as error:
        # A copy escapes a writer's lock, and any log that a writer left of an older file.
        try:
            version, is_empty = (
                _look_into(shutil.copyfile(output, scratch / "held.duckdb"))[0],
                False,
            )
        except LossmartError:
            raise LossmartError(f"{error}\nMove it, or choose another --output.") from None
    # A plain `dbt build` that failed at once leaves a database with nothing in it.
    if version is None and not is_empty:
        raise refusal
    if version and version > FORMAT_VERSION:
        raise LossmartError(
            f"{output} was built by a newer Lossmart. Upgrade, or choose another --output."
        )
    return version is not None


def has_a_writer(database: Path) -> bool:
    try:
        connect(database, read_only=True).close()
    except LossmartError as error:
        return isinstance(error, DatabaseBusyError)
    return False


def may_lose_scores(database: Path) -> bool:
    """Whether it has any. Raises if they could not be made again."""
    try:
        with connect(database, read_only=True) as session:
            if not has_scores(session):
                return False
            lost = only_copies(session)
    except LossmartError:
        return False
    if lost:
        raise LossmartError(
            f"{database} holds scored readings of {lost[0]}, which has since been moved or "
            "overwritten. A build would lose them. Choose another --output, or move the database."
        )
    return True


def _look_into(database: Path) -> tuple[int | None, bool]:
    with connect(database, read_only=True) as session:
        return format_version(session), not session.sql("from information_schema.tables").fetchall()
