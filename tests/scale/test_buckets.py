"""Inputs and shards in a bucket of a real server. `make test-buckets` runs these."""

import shutil
import sys

import pytest

from tests.support.buckets import BUCKET, KEY, SECRET, free_ports, running_server
from tests.support.clusters import running_cluster
from tests.support.commands import LOSSMART, Built, assert_same_table, build, run, succeeds
from tests.support.fleets import READINGS

pytestmark = pytest.mark.bucket

SHARDS = f"s3://{BUCKET}/shards"
ACCIDENTS = "device_id,occurred_at\ncar,2024-01-01 08:00\n"
# The command, which also writes down all that it sends to the workers.
RECORDING = """
import pickle
from lossmart.warehouse.sharding.cluster import Cluster
real = Cluster._finished
def finished(self, step, items):
    with open("sent", "ab") as file:
        pickle.dump((step, [item for item in items if "Future" not in repr(item)]), file)
    return real(self, step, items)
Cluster._finished = finished
import lossmart.__main__
"""


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with running_server(tmp_path_factory.mktemp("server")) as running:
        yield running


@pytest.fixture(scope="module")
def cluster(server, tmp_path_factory):
    with running_cluster(tmp_path_factory.mktemp("cluster"), server.environment()) as processes:
        yield processes


def refused(environment, folder, *arguments):
    done = run(LOSSMART, "build", *arguments, cwd=folder, env=environment)
    assert done.returncode
    assert done.stderr.startswith("Error: ")
    assert KEY not in done.stderr
    assert SECRET not in done.stderr
    return done.stderr


def test_workers_that_share_only_the_bucket_give_the_tables_of_one_machine(
    server, cluster, fleet, tmp_path
):
    inputs = shutil.copytree(fleet.database.with_name("in"), tmp_path / "in")
    (inputs / "telematics.csv").unlink()
    (inputs / "telematics").mkdir()
    for hour, rows in READINGS.groupby(READINGS.recorded_at.dt.hour // 8):
        rows.to_csv(inputs / "telematics" / f"from [{hour}].csv", index=False)
    READINGS[:50].to_parquet(inputs / "telematics" / "resent.parquet", index=False)
    (here := tmp_path / "here").mkdir()
    alone = build(here, "--input", inputs, "--only", "telematics")

    arguments = "--input", server.upload(inputs, "in"), "--only", "telematics"
    arguments += "--scheduler", cluster.address, "--shard-storage", SHARDS
    (there := tmp_path / "there").mkdir()
    options = {"cwd": there, "env": server.environment()}
    printed = succeeds(sys.executable, "-c", RECORDING, "build", *arguments, **options)
    shared = Built(there / "lossmart.duckdb")
    assert shared.rows("select sum(rows_duplicate) from audit.inputs") == [(50,)]
    for table in set(alone.tables()) - {"audit.build"}:
        assert_same_table(alone, shared, table)

    sent = (there / "sent").read_bytes()
    assert SHARDS.encode() in sent
    assert bytes(tmp_path) not in sent
    # SeaweedFS lists an empty folder as an object of its own.
    assert set(server.files().find(SHARDS)) <= {f"{BUCKET}/shards"}
    succeeds(LOSSMART, "report", **options)
    texts = [printed, cluster.logs(), (there / "lossmart.html").read_text(), repr(sent)]
    texts += [repr(shared.rows(f"from {name}")) for name in shared.tables() if "audit." in name]
    assert not any(word in text for text in texts for word in (KEY, SECRET))


def test_one_machine_reads_a_bucket_as_it_reads_a_folder(server, tmp_path):
    (inputs := tmp_path / "car 7").mkdir()
    (inputs / "crashes.csv").write_text("occurred_at\n2024-01-01 08:00\n")
    (inputs / "stray.csv").write_text("a,b\n")
    rules = "{files: crashes.csv, columns: {device_id: {from_path: folder}}}"
    (inputs / "lossmart.yml").write_text(f"inputs: {{accidents: {rules}}}\nsettings: {{seed: 5}}")
    url, environment = server.upload(inputs, "car 7"), server.environment()
    built = build(tmp_path, "--input", f"{url}/", env=environment)
    assert built.rows("select device_id from core.accidents") == [("car 7",)]
    assert built.rows("select seed, settings->>'input_dir' from audit.build") == [(5, url)]
    assert "Part of no input: stray.csv" in built.printed
    assert "is up to date" in build(tmp_path, "--input", url, env=environment).printed
    assert "Ready to build" in succeeds(LOSSMART, "check", "--input", url, env=environment)


def test_a_fault_names_the_url_and_never_a_key(server, tmp_path):
    environment, files = server.environment(), server.files()
    files.pipe_file(f"{BUCKET}/wrong/lossmart.yml", b"inputs: {accidents: {files: none.csv}}")
    said = refused(environment, tmp_path, "--input", f"s3://{BUCKET}/wrong")
    assert f'no file matches "none.csv" from s3://{BUCKET}/wrong.' in said
    for url in (f"s3://{BUCKET}/absent", "s3://no-such-bucket/in"):
        assert url in refused(environment, tmp_path, "--input", url)

    files.pipe_file(f"{BUCKET}/right/accidents.csv", ACCIDENTS.encode())
    (closed,) = free_ports(1)
    for change in (
        {"AWS_SECRET_ACCESS_KEY": f"{SECRET}x"},
        {"AWS_ACCESS_KEY_ID": f"{KEY}\nx"},
        {"AWS_ENDPOINT_URL": f"http://{KEY}:{KEY}@127.0.0.1:{closed}"},
    ):
        said = refused(environment | change, tmp_path, "--input", f"s3://{BUCKET}/right")
        assert f"s3://{BUCKET}/right cannot be used" in said
    assert not list(tmp_path.iterdir())


def test_a_worker_with_the_wrong_key_is_named_before_any_work(server, tmp_path):
    wrong = server.environment() | {"AWS_SECRET_ACCESS_KEY": f"{SECRET}x"}
    with running_cluster(tmp_path / "cluster", wrong, workers=1) as locked_out:
        arguments = "--scheduler", locked_out.address, "--shard-storage", SHARDS
        assert "On the worker tcp://" in refused(server.environment(), tmp_path, *arguments)
        assert SECRET not in locked_out.logs()
