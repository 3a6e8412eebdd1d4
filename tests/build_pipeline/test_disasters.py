"""Kills, a full disk, and a machine on which nothing can be written or reached."""

import os
import random
import resource
import shutil
import signal
import subprocess
import sys
import time

import pandas as pd
import pytest

from tests.support.commands import CHECKOUT, LOSSMART, Built, build, copy_project
from tests.support.files import small_input

BUILD = [LOSSMART, "build", "--only", "reserves", "--input"]


@pytest.fixture(scope="module")
def first_build(tmp_path_factory):
    folder = tmp_path_factory.mktemp("first")
    small_input(folder / "old", "old")
    small_input(folder / "new", "new")
    started = time.monotonic()
    build(folder, *BUILD[2:], "old")
    return folder, time.monotonic() - started


@pytest.fixture
def earlier(tmp_path, first_build):
    shutil.copytree(first_build[0], tmp_path, dirs_exist_ok=True)
    return Built(tmp_path / "lossmart.duckdb")


def contents(built):
    counts = " union all ".join(f"select '{t}', count(*) from {t}" for t in built.tables())
    return dict(built.rows(counts))


def insurer(built):
    ((found,),) = built.rows("select distinct insurer_id from core.schedule_p")
    return found


@pytest.mark.simulation
def test_the_database_is_whole_after_each_of_20_kills(tmp_path, earlier, first_build):
    rng, whole, kills = random.Random(0), contents(earlier), 0
    inputs = (tmp_path / "new/schedule_p.csv").read_bytes()
    while kills < 20:
        before = earlier.database.read_bytes()
        with subprocess.Popen(
            [*BUILD, "new"], cwd=tmp_path, stderr=subprocess.PIPE, start_new_session=True
        ) as process:
            # Every fifth falls among the last steps and the publishing.
            if kills % 5 == 4:
                next(line for line in process.stderr if len(set(line.split()[1:4:2])) == 1)
            time.sleep(rng.uniform(0, 0.2 if kills % 5 == 4 else 0.8 * first_build[1]))
            rng.choice([os.kill, os.killpg])(process.pid, signal.SIGKILL)
        assert process.returncode in (0, -signal.SIGKILL)
        kills += process.returncode != 0
        assert earlier.database.read_bytes() == before or insurer(earlier) == "new"
        assert contents(earlier) == whole

    assert insurer(build(tmp_path, *BUILD[2:], "new")) == "new"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["lossmart.duckdb", "new", "old"]
    assert (tmp_path / "new/schedule_p.csv").read_bytes() == inputs


@pytest.mark.parametrize("room", [0.5, 1.05])
def test_a_full_disk_changes_nothing(tmp_path, earlier, room):
    """A limit on the size of files stands for it: one is met in copying, and one in DuckDB."""
    before = earlier.database.read_bytes()
    # The new input must outgrow the room that the old tables leave.
    book = pd.read_csv(tmp_path / "new/schedule_p.csv")
    market = pd.concat(book.assign(insurer_id=insurer_id) for insurer_id in range(30))
    market.to_csv(tmp_path / "new/schedule_p.csv", index=False)
    most = int(room * len(before))
    done = subprocess.run(
        [*BUILD, "new"],
        cwd=tmp_path,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (most, most)),
        capture_output=True,
        text=True,
    )
    assert "File too large" in done.stderr
    assert done.stderr.endswith("Nothing was changed.\n")
    assert "Traceback" not in done.stderr
    assert earlier.database.read_bytes() == before
    assert sorted(path.name for path in tmp_path.iterdir()) == ["lossmart.duckdb", "new", "old"]


# Permissions do not bind root, so Python's audit hook refuses in their place.
SEALED = """
import os, sys

def guard(event, arguments):
    if event in ("socket.connect", "socket.getaddrinfo", "socket.sendto"):
        print(event, arguments, file=open(os.environ["SEEN"], "a"), flush=True)
        raise OSError("There is no network.")
    is_writing = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)
    if (is_writing or event == "os.mkdir") and not isinstance(arguments[0], int):
        path = os.path.abspath(arguments[0]) + "/"
        if path.startswith(tuple(os.environ["SEALED"].split(":"))):
            raise PermissionError(13, "Permission denied", arguments[0])

print("started", file=open(os.environ["SEEN"], "a"), flush=True)
sys.addaudithook(guard)
"""


def test_a_build_needs_no_network_no_home_and_no_writable_install(tmp_path, earlier):
    (tmp_path / "sitecustomize.py").write_text(SEALED)
    home, seen = tmp_path / "home", tmp_path / "seen.txt"
    kept = {k: v for k, v in os.environ.items() if not k.startswith(("NUMBA_", "XDG_"))}
    # The copy has no compiled project, so dbt must run too.
    installed = copy_project(tmp_path / "installed")
    ignored = shutil.ignore_patterns("__pycache__")
    shutil.copytree(CHECKOUT / "src", installed / "src", ignore=ignored)
    environment = kept | {
        "PYTHONPATH": os.pathsep.join(map(str, [tmp_path, installed / "src"])),
        "HOME": str(home),
        "SEALED": ":".join(f"{folder}/" for folder in (installed, CHECKOUT, home, sys.prefix)),
        "SEEN": str(seen),
        # Every kernel is compiled anew, and runs on a few rows.
        "NUMBA_OPT": "0",
    }
    assert insurer(build(tmp_path, *BUILD[2:], "new", env=environment)) == "new"
    events = seen.read_text().splitlines()
    assert set(events) == {"started"}
    assert len(events) >= 2, "The hook must reach dbt's process too."
    assert not home.exists()
