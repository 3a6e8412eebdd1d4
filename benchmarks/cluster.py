"""A large fleet on two workers that share only a bucket, beside one machine.

`python -m benchmarks.cluster [MILLIONS]` takes 100 million readings unless told otherwise. One
worker is killed in mid-build, and the tables must still equal the single machine's. The fleet is
copies of the synthetic crash fleet under new device codes, in a CSV file for each copy.
"""

import os
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import duckdb
import pandas as pd
import psutil

from benchmarks.timing import Run, measure_command
from lossmart.demo.files import CRASH_FLEET_INPUTS, write_demo_inputs
from lossmart.intake.origins import mark_origins
from lossmart.warehouse.database import literal
from tests.support.buckets import BUCKET, running_server
from tests.support.clusters import Processes, running_cluster

# The fits are smaller than by default, which leaves the coordinator a larger share of the work.
SETTINGS = {
    "memory_limit": "4GB",
    "store_trip_seconds": "false",
    "max_hidden_states": 4,
    "hmm_starts": 2,
    "max_risk_classes": 3,
    "loss_hmm_starts": 1,
}


def main(millions: float) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for size in (1, millions / 10, millions):  # The first only compiles the kernels.
            readings = _write_fleet(inputs := folder / f"fleet_{size}", size)
            alone = _build(folder, "alone.duckdb", os.environ, "--input", str(inputs))
            _say(f"One machine, {readings:,} readings", alone)
        with running_server(folder / "server") as server:
            url, environment = server.upload(inputs, "fleet"), server.environment()
            shutil.rmtree(inputs)
            with running_cluster(folder / "cluster", environment) as cluster:
                _on_cluster(folder, cluster, environment, url, kill_after=alone.seconds / 2)
        tables = _compare(folder / "alone.duckdb", folder / "shared.duckdb")
        print(f"All {tables} tables equal the single machine's.")


def _write_fleet(folder: Path, millions: float) -> int:
    (folder / "telematics").mkdir(parents=True)
    written = write_demo_inputs(folder / ".one", ["telematics", "accidents"], 1, CRASH_FLEET_INPUTS)
    session = duckdb.connect()
    for name, path in written.items():
        session.read_csv(str(path), all_varchar=True).create(name)
    shutil.rmtree(folder / ".one")
    rows = len(session.table("telematics"))
    copies = max(1, round(millions * 1e6 / rows))
    for copy in range(copies):
        renamed = session.table("telematics").select(
            f"* replace ('{copy}-' || device_id as device_id)"
        )
        renamed.write_csv(str(folder / "telematics" / f"{copy:04}.csv"))
    session.sql(f"""
        select accidents.* replace (copy || '-' || device_id as device_id)
        from accidents, range({copies}) as copies (copy)
    """).write_csv(str(folder / "accidents.csv"))
    mark_origins(folder, dict.fromkeys(folder.rglob("*.csv"), "synthetic"))
    return copies * rows


def _command(output: str, *arguments: str) -> list[str]:
    settings = [f"--set={name}={value}" for name, value in SETTINGS.items()]
    build = [sys.executable, "-m", "lossmart", "build", "--only", "telematics", "--output", output]
    return [*build, *settings, *arguments]


def _build(folder: Path, output: str, environment: dict[str, str], *arguments: str) -> Run:
    (folder / output).unlink(missing_ok=True)
    return measure_command(_command(output, *arguments), folder, environment)


def _say(title: str, run: Run) -> None:
    print(f"{title}: {run.seconds:.0f} s, {run.peak_bytes / 1e9:.2f} GB", flush=True)


def _on_cluster(
    folder: Path, cluster: Processes, environment: dict[str, str], url: str, kill_after: float
) -> None:
    """Build, with one worker killed and replaced, and print who used the processors."""
    options = "--input", url, "--scheduler", cluster.address
    command = _command("shared.duckdb", *options, "--shard-storage", f"s3://{BUCKET}/shards")
    started = time.perf_counter()
    with subprocess.Popen(command, cwd=folder, env=environment, stdout=subprocess.DEVNULL) as build:
        time.sleep(kill_after)
        assert build.poll() is None, "The build ended before a worker was killed."
        killed = cluster.started[-1]
        of_killed = _processor_seconds(killed)
        killed.kill()
        killed.wait()
        cluster.add_worker()
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        peak = 0
        while build.poll() is None:
            peak = max(peak, psutil.Process(build.pid).memory_info().rss)
            time.sleep(0.2)
    assert build.returncode == 0
    own = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
    _say("The cluster; the coordinator's memory", Run(time.perf_counter() - started, peak, ""))
    living = [one for one in cluster.started[1:] if one is not killed]
    workers = of_killed + sum(map(_processor_seconds, living))
    scheduler = _processor_seconds(cluster.scheduler)
    print(
        f"Processor seconds: workers {workers:.0f}, scheduler {scheduler:.0f}, coordinator "
        f"{own:.0f}. The coordinator's share is {own / (own + scheduler + workers):.1%}.",
        flush=True,
    )


def _processor_seconds(process: subprocess.Popen[bytes]) -> float:
    return sum(psutil.Process(process.pid).cpu_times()[:2])


def _compare(alone: Path, shared: Path) -> int:
    session = duckdb.connect()
    session.execute(f"attach {literal(alone)} as alone; attach {literal(shared)} as shared")
    names = session.sql("""
        select schema_name || '.' || table_name from duckdb_tables()
        where database_name = 'alone' and schema_name in ('core', 'telematics', 'audit')
            and table_name <> 'build'
    """).fetchall()
    differences = []
    for (name,) in names:
        one, other = (
            session.sql(f"from {side}.{name} order by all").df() for side in ("alone", "shared")
        )
        try:
            pd.testing.assert_frame_equal(one, other, rtol=1e-9, atol=1e-12, obj=name)
        except AssertionError as error:
            differences.append(str(error)[-1000:])
    assert not differences, "\n\n".join(differences)
    return len(names)


if __name__ == "__main__":
    main(float(sys.argv[1]) if sys.argv[1:] else 100)
