"""`lossmart workbook`."""

import os
from pathlib import Path

import duckdb

from lossmart.cli.outputs import check_output, replace_file
from lossmart.errors import LossmartError
from lossmart.report.workbook.writing import reserve_workbook
from lossmart.warehouse.database import open_built


def run_workbook(database: Path, output: Path, insurer: str | None) -> None:
    """Write one insurer's reserve workbook, unless that would replace a file."""
    with open_built(database) as session:
        if output.suffix.lower() != ".xlsx":
            raise LossmartError(f"--output must name an .xlsx file, and {output} is none.")
        check_output(output, "reserves.xlsx")
        if os.path.lexists(output):
            raise LossmartError(
                f"{output} exists, and may hold someone's selections. Move it, or change --output."
            )
        try:
            workbook = reserve_workbook(session, insurer)
        except duckdb.Error as error:
            raise LossmartError(f"{database} cannot be read: {error}") from None
    replace_file(output, workbook)
    print(f"Wrote {output.absolute()}.")
    print("To build on its selections, save it in your input folder as selections.xlsx.")
