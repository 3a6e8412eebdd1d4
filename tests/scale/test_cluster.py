"""Builds and scores on Dask workers that the tests start on loopback."""

import os
import re
import shutil
import signal
import socket
import sys
from contextlib import nullcontext
from itertools import count

import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster

import lossmart
from lossmart import LossmartError
from lossmart.warehouse.buckets import checked_url
from lossmart.warehouse.inputs import Supply
from lossmart.warehouse.manifest import SHARDED, load_project
from lossmart.warehouse.sharding import cluster as our_cluster
from lossmart.warehouse.sharding.joining import current_dispatch, on_cluster
from lossmart.warehouse.sharding.store import Store
from tests.support.commands import LOSSMART, Built, assert_same_table, refusal, run, succeeds
from tests.support.driving import readings_of, wandering_fleet
from tests.support.fleets import build_fleet
from tests.support.models import Models

READ = ["inputs", "rejected_rows", "unreadable_cells", "telematics_exclusions", "positions"]
READ += ["devices", "device_readings"]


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


def read(folder, client, names=READ, **settings):
    """Return those models of the folder's readings, or the error. With no client, read here."""
    (work := folder / ("there" if client else "here")).mkdir()
    with on_cluster(client.scheduler.address, work, is_lazy=True) if client else nullcontext():
        files = Supply(folder, {}, work, False).files("telematics")
        models = Models({"readings_per_shard": 1000, **settings}, work, {"telematics": files})
        try:
            found = {name: models.ref(name).order("all").df() for name in names}
        except LossmartError as error:
            return str(error)
        if client:
            assert len(current_dispatch().parts) > 1
            held = models["input_telematics"]
            assert (held.rejection.notna() | held.unreadable_cells.notna()).all()
        return found


def write(folder, **files):
    (folder / "telematics").mkdir()
    for name, rows in files.items():
        text = rows if isinstance(rows, str) else rows.to_csv(index=False)
        (folder / "telematics" / f"{name}.csv").write_text(text)


def read_alike(folder, client, **settings):
    here, there = (read(folder, one, **settings) for one in (None, client))
    for name in READ:
        pd.testing.assert_frame_equal(here[name], there[name], check_exact=True, obj=name)
    return here


@pytest.mark.parametrize("do_workers_see_the_files", [True, False])
def test_workers_account_for_every_row_as_one_machine_does(
    client, tmp_path, monkeypatch, do_workers_see_the_files
):
    if not do_workers_see_the_files:
        monkeypatch.setattr(our_cluster.Cluster, "sees", lambda *_: False)
    rows = wandering_fleet(6, 2).reset_index(drop=True).astype({"heading_degrees": object})
    rows.loc[[7, 3000], "speed_mph"] = [-1, 900]
    rows.loc[20, "heading_degrees"] = "north"
    mixed = rows[:4000].sample(frac=1, random_state=0)
    sparse = readings_of([130] * 6000, "sparse")[::5]
    write(
        tmp_path,
        a=mixed[:2500].to_csv(index=False)
        + "car0,never,3,4\nragged\n"
        + rows[:3].to_csv(None, header=False, index=False),
        b=mixed[2000:],
        c=rows[4000:],
        d=sparse,
        e=sparse,
        f=rows[:0],
    )
    found = read_alike(tmp_path, client)
    files = found["inputs"]
    assert files.rows_read.tolist() == [2505, 2000, 800, 1200, 1200, 0]
    assert (files.rows_duplicate.sum(), files.rows_rejected.sum()) == (3 + 500 + 1200, 2)
    assert re.search("5 seconds apart.*km/h", files.notes[3])
    assert pd.isna(files.notes[4])
    assert len(found["unreadable_cells"]) >= 1
    assert found["telematics_exclusions"].rows_excluded.sum() == 2


@pytest.mark.parametrize("store_positions", [True, False])
def test_workers_derive_speeds_from_a_track_that_spans_files(client, tmp_path, store_positions):
    rows = wandering_fleet(2, 1, seconds=1500)
    north = rows.groupby("device_id").speed_mph.cumsum() / 3600 / 69
    rows = rows[["device_id", "recorded_at"]].assign(latitude=41 + north, longitude=-87.123456)
    is_early = np.arange(len(rows)) % 1500 < 700
    slipped = "car0,41.123456,-87.123456,\n"
    write(
        tmp_path,
        a=rows[is_early].to_csv(index=False) + slipped + rows[:1].to_csv(header=False, index=False),
        b=rows[~is_early].round({"latitude": 4, "longitude": 4}),
    )
    found = read_alike(tmp_path, client, store_positions=store_positions)
    assert len(found["positions"]) == 3000 * store_positions
    assert ("41.123456" in found["rejected_rows"].to_csv()) == store_positions
    assert "4 decimals" in found["inputs"].notes[1]


@pytest.mark.parametrize(
    ("ending", "fault"),
    [
        ("car0,never,3,4\n" * 50, "50 of 1,251 rows are unreadable"),
        ("car0,2024-01-01 01:00:00,3,north\n" * 50, "unreadable in 50"),
        ("speed_mph,device_id,recorded_at,heading_degrees\n", "another header"),
        ('car0,"open,3,4\ncar0,2024-01-01 01:00:00",3,4\n', "quotation mark"),
    ],
)
def test_workers_refuse_files_in_the_words_of_one_machine(client, tmp_path, ending, fault):
    rows = wandering_fleet(3, 1)
    faulty = rows.to_csv(index=False) + ending + rows[:1].to_csv(header=False, index=False)
    write(tmp_path, a=rows, b=faulty, c="who,when\n1,2\n", d=faulty)
    here, there = (read(tmp_path, one, ["input_telematics"]) for one in (None, client))
    assert fault in here
    assert "c.csv" in here
    assert there == here


def test_no_model_on_the_machine_that_builds_reads_every_reading_or_second():
    """There, the readings' table holds only faulty rows, and seconds would have to be fetched."""
    models, large = load_project().models, {"input_telematics", "telematics_screened", "readings"}
    large |= {f"{kind}_seconds" for kind in ("filled", "driven", "symbol", "decoded", "state")}
    large.add("device_readings")
    found = {
        name
        for name, node in models.items()
        if any(models[parent].relation in node.sql for parent in large & set(node.parents))
        and node.materialized != SHARDED
        and not {"by_device", "needs_shards_if"} & node.config.get("meta", {}).keys()
    }
    assert found - large == {"inputs", "rejected_rows", "unreadable_cells"}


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


def test_an_unreachable_scheduler_is_named_before_any_work(tmp_path, monkeypatch):
    monkeypatch.setattr(our_cluster, "_CONNECT_SECONDS", 1)
    # Bound but not listening, so that nothing else can answer there.
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        with pytest.raises(LossmartError, match=f"No Dask scheduler answers at {address}"):
            lossmart.build(input_dir=tmp_path / "absent", output=tmp_path / "db", scheduler=address)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("address", ["", "nonsense://here", "tcp://127.0.0.1:port"])
def test_a_malformed_address_is_refused(tmp_path, address):
    with pytest.raises(LossmartError, match="scheduler"):
        lossmart.build(input_dir=tmp_path / "absent", output=tmp_path / "db", scheduler=address)


@pytest.mark.parametrize(
    "url", ["", "s3://", "s3://key:hidden/x@b/in", "s3://b/in?key=hidden", "gs://b", "s3://b//in"]
)
def test_a_malformed_url_is_refused_and_not_repeated(url):
    with pytest.raises(LossmartError, match="s3://BUCKET/FOLDER") as refused:
        checked_url(url, "--input")
    assert "hidden" not in str(refused.value)


def test_shard_storage_needs_a_scheduler(tmp_path):
    with pytest.raises(LossmartError, match="Give --scheduler too"):
        lossmart.build(output=tmp_path / "db", shard_storage="s3://fleet/shards")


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
    cluster.check(Store(str(tmp_path)))
    version = our_cluster.__version__
    for answer, fault in (
        (("0", None), "does not run Lossmart"),
        ((version, "No such file"), "does not see"),
    ):
        monkeypatch.setattr(our_cluster, "_inspected", lambda _, answer=answer: answer)
        with pytest.raises(LossmartError, match=fault):
            cluster.check(Store(str(tmp_path)))


def test_work_does_not_wait_for_ever_on_workers_or_a_scheduler(tmp_path, monkeypatch):
    for name in ("_CONNECT_SECONDS", "_WITHOUT_WORKERS_SECONDS", "_POLL_SECONDS"):
        monkeypatch.setattr(our_cluster, name, 1)
    with on_loopback(0) as empty:
        cluster = our_cluster.Cluster(empty.scheduler_address)
        with pytest.raises(LossmartError, match="has no worker"):
            cluster.check(Store(str(tmp_path)))
        with pytest.raises(LossmartError, match="lost all its workers"):
            cluster.results(abs, [1])
    with pytest.raises(LossmartError, match="has gone away"):
        cluster.results(abs, [1])
