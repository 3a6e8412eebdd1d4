"""A Dask scheduler and workers on loopback, each a process with a folder and a log of its own."""

import subprocess
import sys
from contextlib import contextmanager

from distributed import Client

from tests.support.buckets import free_ports

_ON_LOOPBACK = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"


class Processes:
    def __init__(self, folder, environment):
        self._folder, self._environment = folder, environment
        self.started = []
        (port,) = free_ports(1)
        self.address = f"tcp://127.0.0.1:{port}"
        self.scheduler = self._start("scheduler", "--port", str(port))

    def add_worker(self):
        options = "--nthreads", "1", "--no-nanny", "--memory-limit", "0", "--local-directory", "."
        return self._start("worker", self.address, *options)

    def logs(self):
        return "".join(path.read_text() for path in self._folder.glob("*/log"))

    def _start(self, kind, *arguments):
        (own := self._folder / f"{kind}_{len(self.started)}").mkdir(parents=True)
        command = [sys.executable, "-m", "dask", kind, *arguments, *_ON_LOOPBACK]
        environment = self._environment | {"TMPDIR": str(own)}
        with (own / "log").open("w") as log:
            process = subprocess.Popen(command, cwd=own, env=environment, stdout=log, stderr=log)
        self.started.append(process)
        return process


@contextmanager
def running_cluster(folder, environment, workers=2):
    processes = Processes(folder, environment)
    try:
        for _ in range(workers):
            processes.add_worker()
        with Client(processes.address, timeout=120, set_as_default=False) as client:
            client.wait_for_workers(workers, timeout=120)
        yield processes
    finally:
        for process in processes.started:
            process.kill()
            process.wait()
