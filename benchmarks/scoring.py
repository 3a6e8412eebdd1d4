"""Scoring a day onto 365 stored days, beside scoring it onto 30.

Ten days are really scored. The days before them are copies of those, moved back in time and written
straight into the database, with their files in the folder as a user would leave them.
"""

import resource
import shutil
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import nullcontext
from pathlib import Path

import duckdb
import pandas as pd

from benchmarks.timing import Comparison, measure_command
from lossmart.demo.files import CRASH_FLEET_INPUTS, write_demo_inputs
from lossmart.intake.origins import mark_origins
from lossmart.warehouse.database import connect
from lossmart.warehouse.scoring.ledger import stamp_of
from tests.support.commands import Built

SHORT, LONG = 30, 365
#: The fleet's own days, and those that are added one by one.
SCORED, ADDED = 10, 4
#: Each unit is 80 devices, with 115,000 readings a day.
SCALE = 1

# The fit is not timed.
_QUICK_FIT = {
    "max_hidden_states": 3,
    "hmm_starts": 1,
    "hmm_max_iterations": 3,
    "max_trip_classes": 3,
    "max_risk_classes": 2,
    "min_risk_classes": 2,
    "loss_hmm_starts": 1,
    "validation_folds": 2,
}


def comparisons(
    folder: Path, environment: Mapping[str, str], scale: float = SCALE
) -> Iterator[Comparison]:
    """A `scale` of 0.1 gives a quick run."""

    def timed(place: Path, *arguments: str) -> tuple[float, float]:
        """Seconds on the clock, and of the processors."""
        command = [sys.executable, "-m", "lossmart", *arguments]
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        seconds = measure_command(command, place, environment).seconds
        return seconds, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before

    def scoring(place: Path, days: Sequence[Path]) -> tuple[float, float]:
        (place / "telematics").mkdir(parents=True, exist_ok=True)
        links = [Path(shutil.copy(day, place / "telematics")) for day in days]
        mark_origins(place, dict.fromkeys(links, "synthetic"))
        return timed(place, "score", "--input", ".")

    days, readings = _write_days(folder, scale)
    quick_fit = [f"--set={name}={value}" for name, value in _QUICK_FIT.items()]
    timed(folder, "build", "--input", "model", "--only", "telematics", *quick_fit)
    places = {stored: folder / f"{stored}" for stored in (SHORT, LONG)}
    (at_once := folder / "at_once").mkdir()
    shutil.copy(folder / "lossmart.duckdb", at_once)
    scoring(at_once, days[:SCORED])
    for stored, place in places.items():
        shutil.copytree(at_once, place)
        _add_history(place, stored)

    runs: dict[int, list[tuple[float, float]]] = {SHORT: [], LONG: []}
    for day in days[SCORED:]:
        for stored, place in places.items():
            has_reader = day == days[-1]
            with (
                connect(place / "lossmart.duckdb", read_only=True) if has_reader else nullcontext()
            ):
                runs[stored].append(scoring(place, [day]))
    shutil.copy(folder / "lossmart.duckdb", at_once)
    all_seconds, _ = scoring(at_once, days[SCORED:])
    for place in places.values():
        _assert_same_trips(place, at_once, days[1].stem)

    best = {
        stored: [min(kind) for kind in zip(*found[:-1], strict=True)]
        for stored, found in runs.items()
    }
    megabytes = (places[LONG] / "lossmart.duckdb").stat().st_size / 1e6
    print(
        f"Scoring: {len(days)} days at once, {readings:,} readings, took {all_seconds:.1f} s. "
        f"{LONG} days fill {megabytes:,.0f} MB.\n"
    )
    task = f"Scoring a day of {readings // len(days):,} readings onto {LONG}"
    peer = f"Lossmart, onto {SHORT}"
    yield Comparison(task, peer, best[SHORT][0], best[LONG][0], target=1 / 1.2)
    yield Comparison(f"{task}, in CPU seconds", peer, best[SHORT][1], best[LONG][1])
    yield Comparison(
        f"{task}, while a reader holds it", peer, runs[SHORT][-1][0], runs[LONG][-1][0]
    )


def _write_days(folder: Path, scale: float) -> tuple[list[Path], int]:
    """The fleet's ten days over and over, and so late that trips cross midnight."""
    write_demo_inputs(folder / "model", ["telematics", "accidents"], inputs=CRASH_FLEET_INPUTS)
    fleet = folder / "model" / "telematics.csv"
    (days := folder / "days").mkdir()
    session = duckdb.connect()
    session.read_csv(str(fleet)).create("fleet")
    session.execute(f"""
        create table devices as
        select device_id, device_id || '-' || copy as name
        from (select distinct device_id from fleet), range({int(scale) + 1}) as copies (copy)
        order by copy, hash(device_id) limit {round(80 * scale)};

        create table readings as
        select fleet.* replace (
            name as device_id, recorded_at + to_hours(8 + 240 * round) as recorded_at
        )
        from fleet join devices using (device_id), range(2) as rounds (round)
    """)
    dates = session.sql("select distinct recorded_at::date from readings order by 1").fetchall()
    paths, readings = [], 0
    for (date,) in dates[: SCORED + ADDED]:
        rows = session.sql(f"from readings where recorded_at::date = '{date}'")
        paths.append(days / f"{date}.csv")
        rows.write_csv(str(paths[-1]))
        readings += len(rows)
    return paths, readings


def _add_history(place: Path, stored: int) -> None:
    """Put copies of the scored days before them, until there are `stored` days in all."""
    with connect(place / "lossmart.duckdb", read_only=False) as session:
        for table in ("_scoring.readings", "telematics.scored_trips", "telematics.scored_files"):
            name = table.partition(".")[2]
            session.execute(f"create temp table own_{name} as from {table}; truncate {table}")
        ((rules,),) = session.sql("select distinct reading_rules from _scoring.files").fetchall()
        session.execute("truncate _scoring.files; checkpoint; begin")
        for back in reversed(range(0, stored, SCORED)):
            earlier = f"- to_days({back})"
            number = f"file_number + {stored - SCORED - back}"
            name = f"replace(file, '.csv', '-{back}.csv')" if back else "file"
            session.execute(f"""
                insert into _scoring.readings
                select * replace ({number} as file_number, recorded_at {earlier} as recorded_at)
                from own_readings where {number} > 0;

                insert into telematics.scored_files
                select * replace (
                    {number} as file_number, {name} as file,
                    first_reading_at {earlier} as first_reading_at,
                    last_reading_at {earlier} as last_reading_at
                )
                from own_scored_files where {number} > 0;

                insert into telematics.scored_trips
                select * replace (
                    trip_id || '{f" less {back} days" if back else ""}' as trip_id,
                    started_at {earlier} as started_at
                )
                from own_scored_trips
                where started_at {earlier}
                    >= (select min(first_reading_at) from telematics.scored_files)
            """)
        listed = session.sql("select file_number, file from telematics.scored_files").fetchall()
        assert len(listed) == stored
        for file_number, file in listed:
            # A file whose stamp is known is never opened, so these can be empty.
            if not (path := place / file).exists():
                path.touch()
            row = [file_number, str(path.resolve()), stamp_of(path), rules]
            session.execute("insert into _scoring.files values (?, ?, ?, ?)", row)
        session.execute("commit; checkpoint")


def _assert_same_trips(place: Path, at_once: Path, since: str) -> None:
    query = f"from telematics.scored_trips where started_at >= '{since}' order by all"
    found, expected = (Built(one / "lossmart.duckdb").frame(query) for one in (place, at_once))
    assert len(expected)
    pd.testing.assert_frame_equal(found, expected, rtol=1e-9, atol=1e-12)
