"""`lossmart dashboard`."""

from pathlib import Path

import duckdb

from lossmart.cli.outputs import check_output, replace_file
from lossmart.errors import LossmartError
from lossmart.export.dashboard.bundle import build_bundle
from lossmart.export.dashboard.connection import Connection
from lossmart.export.dashboard.importing import import_bundle
from lossmart.warehouse.database import open_built


def run_dashboard(
    database: Path,
    output: Path | None = None,
    path_on_server: str | None = None,
    superset: str | None = None,
    owner: str | None = None,
) -> None:
    """Import the database's dashboard into Superset, or with `output` only write its zip file."""
    for flag, value in (("--superset", superset), ("--owner", owner)):
        if value is not None and output is not None:
            raise LossmartError(f"--output only writes a file, so {flag} has no use. Drop one.")
        if value == "":
            raise LossmartError(f"{flag} is empty. Give a name.")
    if output is not None:
        check_output(output, "dashboard.zip")
        if output.suffix.lower() != ".zip":
            raise LossmartError(f"--output must name a .zip file, and {output} is none.")
    with open_built(database) as session:
        path = str(database.resolve()) if path_on_server is None else path_on_server
        connection = Connection(path)
        try:
            bundle = build_bundle(session, connection)
        except duckdb.Error as error:
            raise LossmartError(f"{database} cannot be read: {error}") from None
    if output is None:
        import_bundle(bundle.content, superset or "superset", owner or "admin")
        print(f"Imported the dashboard. Open /superset/dashboard/{connection.slug}/ in Superset.")
    else:
        replace_file(output, bundle.content)
        print(f"Wrote {output.absolute()}. Import it on Superset's page of dashboards.")
    print(f"It reads {path}, and shows each new build when its page is reloaded.")
    if bundle.left_out:
        print(
            f"Left out, since the database lacks their tables: {', '.join(bundle.left_out)}. "
            "To add them, build without --only and run this again."
        )
