"""One small triangle, beside the least that dbt can do: a project of one model."""

import sys
from collections.abc import Iterator, Mapping
from pathlib import Path

from benchmarks.timing import Comparison, measure_command
from tests.support.commands import CHECKOUT, DBT
from tests.support.files import write

RUNS = 3
ONE_MODEL = {
    "dbt_project.yml": "{name: one, profile: one, flags: {send_anonymous_usage_stats: false}}",
    "profiles.yml": "one: {target: dev, outputs: {dev: {type: duckdb, path: one.duckdb}}}",
    "models/one.sql": "select 1 as one",
}


def comparisons(folder: Path, environment: Mapping[str, str]) -> Iterator[Comparison]:
    def seconds_of(*command: str) -> float:
        return measure_command(command, folder, environment).seconds

    def from_nothing() -> float:
        (folder / "lossmart.duckdb").unlink(missing_ok=True)
        return seconds_of(*build)

    write(folder, ONE_MODEL)
    triangle = CHECKOUT / "examples/warehouse/files"
    build = sys.executable, "-m", "lossmart", "build", "--input", str(triangle)
    # The first of each parses its project, and compiles what it needs.
    dbt = min(seconds_of(DBT, "build") for _ in range(1 + RUNS))
    whole = min(from_nothing() for _ in range(1 + RUNS))
    unchanged = min(seconds_of(*build) for _ in range(RUNS))
    peer = "dbt build, one model"
    yield Comparison("Building one triangle of 55 cells", peer, dbt, whole)
    yield Comparison("The same, with nothing changed", peer, dbt, unchanged)
