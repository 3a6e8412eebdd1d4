"""Builds and scores on Dask workers that the tests start on loopback."""

import os
import shutil
import signal
import socket
import sys
import time
from itertools import count

import pytest
from distributed import Client, LocalCluster

from lossmart import LossmartError
from lossmart.warehouse.sharding import cluster as our_cluster
from tests.support.commands import LOSSMART, Built, assert_same_table, refusal, run, succeeds
from tests.support.driving import readings_of
from tests.support.fleets import build_fleet


def on_loopback(workers):
    return LocalCluster(
        n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    )


@pytest.fixture(scope="module")
def client():
    with on_loopback(2) as cluster, Client(cluster, set_as_default=False) as connected:
        yield connected


def test_two_workers_give_the_tables_of_one_machine_though_one_dies_in_mid_fit(
    client, fleet, tmp_path
):
    def die_in_mid_fit():
        from lossmart.telematics import baum_welch

        passes, real = count(), baum_welch.expectations

        def expectations(*arguments):
            # Whichever worker gets there first is the only one to die.
            if next(passes) == 20 and not (tmp_path / "died").exists():
                (tmp_path / "died").write_text(str(os.getpid()))
                os.kill(os.getpid(), signal.SIGKILL)
            return real(*arguments)

        baum_welch.expectations = expectations
        return os.getpid()

    workers = client.run(die_in_mid_fit).values()
    built = build_fleet(tmp_path, "--scheduler", client.scheduler.address)
    assert int((tmp_path / "died").read_text()) in workers
    assert len(built.rows("from telematics.device_premiums")) == 12
    for table in set(fleet.tables()) - {"audit.build"}:
        assert_same_table(fleet, built, table)


def test_scores_are_the_same_on_workers(client, fleet, tmp_path):
    here, there = (Built(shutil.copy(fleet.database, tmp_path / name)) for name in "ab")
    scoring = LOSSMART, "score", "--input", fleet.database.with_name("in"), "--database"
    succeeds(*scoring, here.database)
    before = client.run_on_scheduler(lambda dask_scheduler: dask_scheduler.n_tasks)
    succeeds(*scoring, there.database, "--scheduler", client.scheduler.address)
    assert client.run_on_scheduler(lambda dask_scheduler: dask_scheduler.n_tasks) > before
    assert_same_table(here, there, "telematics.scored_trips")


def test_a_refusal_on_a_worker_reads_as_it_does_here(client, fleet, tmp_path):
    database = shutil.copy(fleet.database, tmp_path)
    endless = readings_of([30] * 21_000)
    endless.recorded_at += (endless.recorded_at - endless.recorded_at.min()) * 28
    endless.to_csv(tmp_path / "telematics.csv", index=False)
    arguments = "--database", database, "--scheduler", client.scheduler.address
    said = refusal("score", "--input", tmp_path, *arguments)
    assert said.startswith("Error: telematics: device car drives for 169 hours")


def test_an_unreachable_scheduler_is_named_within_half_a_minute(tmp_path):
    # Bound but not listening, so that nothing else can answer there.
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address, started = f"tcp://127.0.0.1:{closed.getsockname()[1]}", time.monotonic()
        said = refusal("build", "--scheduler", address, cwd=tmp_path)
    assert time.monotonic() - started < 30
    assert f"No Dask scheduler answers at {address}" in said
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("address", ["", "nonsense://here", "tcp://127.0.0.1:port"])
def test_a_malformed_address_is_refused(tmp_path, address):
    assert "scheduler" in refusal("build", "--scheduler", address, cwd=tmp_path)


def test_what_listens_but_is_no_scheduler_is_refused(client, monkeypatch):
    monkeypatch.setattr(our_cluster, "_CONNECT_SECONDS", 1)
    with (
        socket.create_server(("127.0.0.1", 0)) as silent,
        pytest.raises(LossmartError, match="no reply"),
    ):
        our_cluster.Cluster(f"127.0.0.1:{silent.getsockname()[1]}")
    with pytest.raises(LossmartError, match="a worker does"):
        our_cluster.Cluster(min(client.nthreads()))


def test_without_dask_the_extra_is_named(tmp_path):
    script = "import sys; sys.modules['distributed'] = None; import lossmart.__main__"
    done = run(sys.executable, "-c", script, "build", "--scheduler", "127.0.0.1:1", cwd=tmp_path)
    assert "pip install '.[cluster]'" in done.stderr


def test_workers_must_have_this_version_and_see_the_folder(client, tmp_path, monkeypatch):
    cluster = our_cluster.Cluster(client.scheduler.address)
    cluster.check(tmp_path)
    version = our_cluster.__version__
    for answer, fault in (
        (("0", True), "does not run Lossmart"),
        ((version, False), "does not see"),
    ):
        monkeypatch.setattr(our_cluster, "_inspected", lambda _, answer=answer: answer)
        with pytest.raises(LossmartError, match=fault):
            cluster.check(tmp_path)


def test_work_does_not_wait_for_ever_on_workers_or_a_scheduler(tmp_path, monkeypatch):
    for name in ("_CONNECT_SECONDS", "_WITHOUT_WORKERS_SECONDS", "_POLL_SECONDS"):
        monkeypatch.setattr(our_cluster, name, 1)
    with on_loopback(0) as empty:
        cluster = our_cluster.Cluster(empty.scheduler_address)
        with pytest.raises(LossmartError, match="has no worker"):
            cluster.check(tmp_path)
        with pytest.raises(LossmartError, match="lost all its workers"):
            cluster.results(abs, [1])
    with pytest.raises(LossmartError, match="has gone away"):
        cluster.results(abs, [1])
