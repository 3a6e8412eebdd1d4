"""`lossmart report`."""

from pathlib import Path

import duckdb

from lossmart.cli.outputs import check_output, replace_file
from lossmart.errors import LossmartError
from lossmart.report.html.assembly import assemble, assemble_insurer
from lossmart.report.html.rendering import render
from lossmart.warehouse.database import open_built


def run_report(database: Path, output: Path, insurer: str | None = None) -> None:
    """Write a database's report, or one insurer's page, as one HTML file."""
    with open_built(database) as session:
        check_output(output, "report.html")
        try:
            if insurer is None:
                report = assemble(session, database.name)
            else:
                report = assemble_insurer(session, database.name, insurer)
        except duckdb.Error as error:
            raise LossmartError(f"{database} cannot be read: {error}") from None
    page = render(report).encode("utf-8", errors="replace")
    replace_file(output, page)
    print(f"Wrote {output.absolute()} ({len(page) / 1e6:.1f} MB). Open it in a browser.")
