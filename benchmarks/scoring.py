"""Scoring one day onto 30, beside scoring all 31 at once."""

import shutil
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path

import duckdb

from benchmarks.timing import Comparison, measure_command
from lossmart.demo.files import CRASH_FLEET_INPUTS, write_demo_inputs
from lossmart.intake.origins import mark_origins
from tests.support.commands import Built, assert_same_table

DAYS = 31
SCALE = 3


def comparisons(folder: Path, environment: Mapping[str, str]) -> Iterator[Comparison]:
    def seconds_of(*arguments: str) -> float:
        command = [sys.executable, "-m", "lossmart", *arguments]
        return measure_command(command, folder, environment).seconds

    def scoring(database: str) -> float:
        return seconds_of("score", "--input", "days", "--database", database)

    write_demo_inputs(folder / "model", ["telematics", "accidents"], inputs=CRASH_FLEET_INPUTS)
    seconds_of("build", "--input", "model", "--only", "telematics", "--output", "daily.duckdb")
    shutil.copy(folder / "daily.duckdb", folder / "at_once.duckdb")
    last, readings = _write_days(folder)
    held_back = last.rename(folder / last.name)
    scoring("daily.duckdb")
    held_back.rename(last)
    one_day, all_days = scoring("daily.duckdb"), scoring("at_once.duckdb")
    # With nothing new, the command only starts.
    start_up = min(scoring("daily.duckdb") for _ in range(3))
    both = Built(folder / "daily.duckdb"), Built(folder / "at_once.duckdb")
    for table in ("scored_trips", "scored_devices"):
        assert_same_table(*both, f"telematics.{table}")
    yield Comparison(
        f"Scoring one day onto {DAYS - 1}, beyond {start_up:.1f} s of start-up",
        f"Lossmart, all {readings / 1e6:.1f} million readings at once",
        all_days - start_up,
        one_day - start_up,
    )


def _write_days(folder: Path) -> tuple[Path, int]:
    """The fleet's ten days over and over, and so late that trips cross midnight."""
    (fleet,) = write_demo_inputs(
        folder / "fleet", ["telematics"], SCALE, CRASH_FLEET_INPUTS
    ).values()
    (days := folder / "days" / "telematics").mkdir(parents=True)
    session = duckdb.connect()
    session.read_csv(str(fleet)).create("fleet")
    session.execute("""
        create table month as
        select fleet.* replace (recorded_at + to_hours(8 + 240 * round) as recorded_at)
        from fleet, range(4) as rounds (round)
    """)
    dates = session.sql("select distinct recorded_at::date from month order by 1").fetchall()
    paths, readings = [], 0
    for (date,) in dates[:DAYS]:
        rows = session.sql(f"from month where recorded_at::date = '{date}'")
        paths.append(days / f"{date}.csv")
        rows.write_csv(str(paths[-1]))
        readings += len(rows)
    mark_origins(days.parent, dict.fromkeys(paths, "synthetic"))
    return paths[-1], readings
