"""`lossmart report`."""

import os
from pathlib import Path

import duckdb

from lossmart.errors import LossmartError
from lossmart.report.html.assembly import assemble
from lossmart.report.html.rendering import render
from lossmart.warehouse.database import is_duckdb_file, open_built


def run_report(database: Path, output: Path) -> None:
    """Write a database's report as one HTML file."""
    with open_built(database) as session:
        _check_output(output)
        try:
            report = assemble(session, database.name)
        except duckdb.Error as error:
            raise LossmartError(f"{database} cannot be read: {error}") from None
    page = render(report).encode("utf-8", errors="replace")
    _replace(output, page)
    print(f"Wrote {output.absolute()} ({len(page) / 1e6:.1f} MB). Open it in a browser.")


def _check_output(output: Path) -> None:
    if output.is_dir():
        raise LossmartError(f"{output} is a folder. Name a file, such as {output / 'report.html'}.")
    if output.exists() and not output.is_file():
        raise LossmartError(f"{output} is not an ordinary file. Choose another --output.")
    if is_duckdb_file(output):
        raise LossmartError(
            f"{output} is a DuckDB database, and the report would destroy it. "
            "Choose another --output."
        )
    if not output.parent.is_dir():
        raise LossmartError(f"There is no folder {output.parent}. Make it, or change --output.")


def _replace(output: Path, page: bytes) -> None:
    """Replace the file in one rename, so that a failure leaves the last report whole."""
    target = Path(os.path.realpath(output))
    draft = target.with_name(f".lossmart-report-{os.getpid()}.tmp")
    try:
        draft.write_bytes(page)
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    except OSError as error:
        raise LossmartError(f"{output} cannot be written: {error.strerror or error}.") from None
    finally:
        if draft.exists():
            draft.unlink()
