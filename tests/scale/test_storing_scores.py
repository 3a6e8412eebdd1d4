"""How scores reach the database: all or none, in place if it is free, and by a copy if not."""

import os
import resource
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, nullcontext
from pathlib import Path

import duckdb
import pytest

from lossmart import LossmartError
from lossmart.warehouse.database import DatabaseBusyError, open_built, sign_of_storing
from lossmart.warehouse.existing import log_of
from lossmart.warehouse.scoring import pipeline
from lossmart.warehouse.scoring.destination import Destination
from lossmart.warehouse.workspace import workspace
from tests.support.commands import LOSSMART, refusal, run, succeeds
from tests.support.desks import PRICES, Desk
from tests.support.driving import readings_of
from tests.support.fleets import READINGS

# Tuesday's file finishes Monday's last trip, so that it removes a stored row too.
MONDAY, TUESDAY = READINGS[:600], READINGS[600:1200]


def contents(desk):
    """All that scoring keeps, but for the times and stamps of its files."""
    tables = [*PRICES, "_scoring.readings", "_scoring.devices"]
    tables.append("(select file from telematics.scored_files natural join _scoring.files)")
    return [
        desk.frame(f"from {table} order by all").to_csv(float_format="%.8g") for table in tables
    ]


def names_beside(desk):
    return sorted(path.name for path in desk.database.parent.iterdir())


@pytest.fixture(scope="module")
def days(fleet, tmp_path_factory):
    """The database after Monday, and its contents after Monday and after Tuesday."""
    desk = Desk.of(fleet, tmp_path_factory.mktemp("days"))
    desk.put(monday=MONDAY).score()
    monday = Desk(shutil.copy(desk.database, desk.database.with_name("monday.duckdb")))
    desk.put(tuesday=TUESDAY).score()
    assert [seconds for _, seconds in monday.spans()] == [400, 200]
    assert [seconds for _, seconds in desk.spans()] == [400, 400, 400]
    return monday, contents(monday), contents(desk)


@pytest.fixture
def desk(days, tmp_path):
    """Monday is scored, and Tuesday's file has come."""
    return Desk.of(days[0], tmp_path / "desk").put(tuesday=TUESDAY)


@contextmanager
def held(database, read_only):
    """By another process."""
    script = f"import duckdb; s = duckdb.connect({str(database)!r}, {read_only}); print(); input()"
    command = [sys.executable, "-uc", script]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        assert holder.stdout.readline()
        try:
            yield
        finally:
            holder.communicate(b"\n")


def test_a_free_database_is_not_copied_and_can_be_read_while_trips_are_priced(
    days, desk, monkeypatch
):
    def price_beside_a_reader(*arguments):
        with held(desk.database, read_only=True):
            return price(*arguments)

    with duckdb.connect(desk.database) as session:
        session.execute("create unique index mine on telematics.scored_trips (trip_id)")
    price, file = pipeline.price_trips, desk.database.stat().st_ino
    monkeypatch.setattr(pipeline, "price_trips", price_beside_a_reader)
    desk.score()
    assert desk.database.stat().st_ino == file
    assert names_beside(desk) == ["lossmart.duckdb", "telematics"]
    assert contents(desk) == days[2]
    assert trips_in_duckdb_1_1(desk) == 3


def trips_in_duckdb_1_1(desk):
    old = Path(sys.prefix, "old-duckdb")
    if not old.is_dir() and os.environ.get("CI") != "true":
        pytest.skip("`make install` provides DuckDB 1.1, on Python 3.13 or earlier.")
    script = """
import duckdb, sys
session = duckdb.connect(sys.argv[1], read_only=True)
print(duckdb.__version__, *(len(session.sql(f"from {name}").fetchall()) for name in sys.argv[2:]))
"""
    tables, environment = (*PRICES, "_scoring.readings"), os.environ | {"PYTHONPATH": str(old)}
    printed = succeeds(sys.executable, "-c", script, desk.database, *tables, env=environment)
    version, *counts = printed.split()
    assert version == "1.1.3"
    assert counts == [str(len(desk.rows(f"from {table}"))) for table in tables]
    return int(counts[0])


def test_a_reader_keeps_its_database_while_scoring_publishes(days, desk):
    with duckdb.connect(desk.database, read_only=True) as reader:
        succeeds(LOSSMART, "score", "--input", ".", cwd=desk.database.parent)
        assert len(reader.sql("from telematics.scored_trips").fetchall()) == 2
    assert contents(desk) == days[2]
    assert names_beside(desk) == ["lossmart.duckdb", "telematics"]


def test_a_reader_in_the_same_process_is_not_written_under(days, desk):
    file = desk.database.stat().st_ino
    with duckdb.connect(desk.database, read_only=True):
        desk.score()
    assert desk.database.stat().st_ino != file
    assert contents(desk) == days[2]


def test_a_writer_stops_a_score_and_only_a_score_makes_a_reader_wait(desk):
    with ThreadPoolExecutor() as pool:
        with held(desk.database, read_only=False):
            with pytest.raises(DatabaseBusyError):
                desk.score()
            sign_of_storing(desk.database).mkdir()
            opening = pool.submit(open_built, desk.database)
            time.sleep(0.2)
            assert not opening.done()
        opening.result().close()


def test_a_failure_leaves_the_database_as_it_was(desk, monkeypatch):
    before = desk.database.read_bytes()
    desk.put(tuesday=readings_of([40] * 100).assign(speed_mph="fast"))
    error = refusal("score", "--input", ".", cwd=desk.database.parent)
    assert 'telematics/tuesday.csv, line 2, speed_mph: "fast"' in error
    assert "Nothing was changed" in error

    desk.put(tuesday=TUESDAY)
    with pytest.raises(LossmartError, match="hard_brake_mph is fixed by the build, at 7"):
        desk.score(hard_brake_mph=3)
    with workspace(desk.database), pytest.raises(LossmartError, match="is writing"):
        desk.score()
    price = pipeline.price_trips
    for fault, has_reader in (
        ("update priced_trips set rate_per_million_seconds = 'nan'", False),
        ("insert into priced_trips from priced_trips", True),
    ):
        monkeypatch.setattr(pipeline, "price_trips", spoiling(price, fault))
        with (
            held(desk.database, read_only=True) if has_reader else nullcontext(),
            pytest.raises(LossmartError, match=r"failed a check.* scored_trips"),
        ):
            desk.score()
    assert desk.database.read_bytes() == before
    assert names_beside(desk) == ["lossmart.duckdb", "telematics"]


def spoiling(price, fault):
    def spoiled(runner, *arguments):
        priced = price(runner, *arguments)
        runner.session.execute(fault)
        return priced

    return spoiled


KILLED = """
import os, sys
from pathlib import Path
from lossmart.warehouse.scoring import destination, pipeline

def die():
    os.kill(os.getpid(), 9)

commit = destination.Destination._commit
destination.Destination._commit = {
    "before": lambda self, writes: commit(self, [*writes, die]),
    "after": lambda self, writes: (commit(self, writes), die()),
}[sys.argv[1]]
pipeline.score(Path("lossmart.duckdb"), Path(), {})
"""


def test_a_run_that_is_killed_before_its_commit_stores_nothing_and_after_it_all(days, desk):
    for moment, expected in (("before", days[1]), ("after", days[2])):
        killed = run(sys.executable, "-c", KILLED, moment, cwd=desk.database.parent)
        assert killed.returncode == -signal.SIGKILL, killed.stderr
        assert contents(desk) == expected
    assert log_of(desk.database).exists()
    assert trips_in_duckdb_1_1(desk) == 3
    assert desk.put(wednesday=READINGS[1200:1600]).score().files == 1
    assert len(desk.spans()) == 4
    assert names_beside(desk) == ["lossmart.duckdb", "telematics"]


def filling_the_disk(store, room):
    """No file may be written beyond its first `room` bytes while the scores are stored."""

    def limited(destination, write):
        limits = resource.getrlimit(resource.RLIMIT_FSIZE)
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, limits[1]))
        try:
            return store(destination, write)
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)

    return limited


def test_a_full_disk_stores_nothing_or_says_that_the_log_has_it_all(days, desk, monkeypatch):
    store = Destination.store
    monkeypatch.setattr(Destination, "store", filling_the_disk(store, 10_000))
    with pytest.raises(duckdb.Error, match="File too large"):
        desk.score()
    assert contents(desk) == days[1]

    # The log fits now, and the database cannot take it in.
    monkeypatch.setattr(Destination, "store", filling_the_disk(store, 200_000))
    assert "stored, but partly in lossmart.duckdb.wal" in desk.score().notices[-1]
    assert contents(desk) == days[2]
