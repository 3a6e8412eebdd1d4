"""The reader on a large telematics file, beside DuckDB's own typed `read_csv`."""

from collections.abc import Iterator
from pathlib import Path

import duckdb

from benchmarks.timing import Comparison, best_of
from lossmart.catalog.inputs.fleet import TELEMATICS
from lossmart.intake.reading import read_input
from lossmart.intake.supply import files_of_input
from lossmart.intake.values import SQL_TYPES


def comparisons(fleet_csv: Path) -> Iterator[Comparison]:
    """Both end with a table in memory. Lossmart also checksums and checks the rows."""
    with fleet_csv.open(encoding="utf-8") as file:
        headers = file.readline().strip().replace('"', "").split(",")
    types = {column.name: SQL_TYPES[column.kind] for column in TELEMATICS.columns}
    totals = "select count(*), max(recorded_at), round(sum(speed_mph)) from {}"

    def peer() -> list[tuple[int]]:
        with duckdb.connect() as session:
            session.execute(
                "create table readings as "
                "from read_csv(?, columns = ?, header = true, auto_detect = false)",
                [str(fleet_csv), {header: types[header] for header in headers}],
            )
            return session.sql(totals.format("readings")).fetchall()

    def ours() -> list[tuple[int]]:
        with duckdb.connect() as session:
            files = files_of_input(TELEMATICS.name, fleet_csv.parent, fleet_csv.parent)
            read_input(session, TELEMATICS, files, "readings", max_rejected_share=0)
            return session.sql(totals.format("readings")).fetchall()

    (peer_seconds, expected), (our_seconds, found) = best_of(3, peer), best_of(3, ours)
    assert found == expected
    task = f"Reading {found[0][0] / 1e6:.1f} million rows of CSV"
    yield Comparison(
        task, f"DuckDB {duckdb.__version__} read_csv, typed", peer_seconds, our_seconds
    )
