"""The reader on a large telematics file, beside DuckDB's own typed `read_csv`."""

import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import duckdb

from benchmarks.timing import Comparison, best_of
from lossmart.catalog.inputs.fleet import TELEMATICS
from lossmart.intake.reading import read_input
from lossmart.intake.supply import files_of_input
from lossmart.intake.values import SQL_TYPES

_KM_IN_A_MILE = 1.609344
_TOTALS = "select count(*), max(recorded_at), round(avg(speed_mph), 6) from readings"


@dataclass(frozen=True)
class _Form:
    """How a file writes its times and speeds."""

    described: str
    target: float
    time_format: str | None = None
    is_metric: bool = False


_PLAIN = _Form("CSV", 0.8)
_AMERICAN = _Form("CSV with US times and km/h", 0.5, "%-m/%-d/%Y %-I:%M:%S %p", is_metric=True)


def comparisons(fleet_csv: Path) -> Iterator[Comparison]:
    """Read the fleet's file in two forms.

    Both sides end with a table in memory, in miles an hour. DuckDB is told the types, the format
    and the unit. Lossmart finds them, checksums the file, checks the rows and marks duplicates.
    """
    for form in (_PLAIN, _AMERICAN):
        with tempfile.TemporaryDirectory() as folder:
            path = fleet_csv
            if form is not _PLAIN:
                _rewrite(fleet_csv, path := Path(folder, "telematics.csv"), form)
            yield _compare(path, form)


def _rewrite(fleet_csv: Path, path: Path, form: _Form) -> None:
    rows = duckdb.read_csv(str(fleet_csv), all_varchar=True)
    if form.time_format:
        time = f"strftime(recorded_at::timestamp, '{form.time_format}')"
        rows = rows.select(f"* replace ({time} as recorded_at)")
    if form.is_metric:
        rows = rows.select(
            f"* replace (round(speed_mph::double * {_KM_IN_A_MILE}, 1) as speed_mph)"
        )
        rows = rows.select('* rename (speed_mph as "Speed (km/h)")')
    rows.write_csv(str(path))


def _compare(path: Path, form: _Form) -> Comparison:
    with path.open(encoding="utf-8") as file:
        headers = file.readline().strip().replace('"', "").split(",")
    types = {column.name: SQL_TYPES[column.kind] for column in TELEMATICS.columns}
    names = [header if header in types else "speed_mph" for header in headers]
    converted = f"* replace (speed_mph / {_KM_IN_A_MILE} as speed_mph)" if form.is_metric else "*"
    timed = f", timestampformat = '{form.time_format}'" if form.time_format else ""

    def peer() -> list[tuple[int]]:
        with duckdb.connect() as session:
            session.execute(
                f"create table readings as select {converted} "
                f"from read_csv(?, columns = ?, header = true, auto_detect = false{timed})",
                [str(path), {name: types[name] for name in names}],
            )
            return session.sql(_TOTALS).fetchall()

    def ours() -> list[tuple[int]]:
        with duckdb.connect() as session:
            files = files_of_input(TELEMATICS.name, path.parent, path.parent)
            read_input(session, TELEMATICS, files, "readings", max_rejected_share=0)
            return session.sql(_TOTALS).fetchall()

    (peer_seconds, expected), (our_seconds, found) = best_of(3, peer), best_of(3, ours)
    assert found == expected
    task = f"Reading {found[0][0] / 1e6:.1f} million rows of {form.described}"
    return Comparison(
        task, f"DuckDB {duckdb.__version__} read_csv, typed", peer_seconds, our_seconds, form.target
    )
