"""Measure a function's time, and a command's time and memory."""

import subprocess
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import psutil

_Result = TypeVar("_Result")


@dataclass(frozen=True)
class Comparison:
    task: str
    peer: str
    peer_seconds: float
    our_seconds: float
    #: The least ratio that the project aims for.
    target: float | None = None

    @property
    def ratio(self) -> float:
        return self.peer_seconds / self.our_seconds


@dataclass(frozen=True)
class Run:
    seconds: float
    peak_bytes: int
    printed: str


def best_of(runs: int, function: Callable[[], _Result]) -> tuple[float, _Result]:
    """The shortest time, which leaves out compilation and the machine's other work."""
    seconds = []
    for _ in range(runs):
        started = time.perf_counter()
        result = function()
        seconds.append(time.perf_counter() - started)
    return min(seconds), result


def measure_command(command: Sequence[str], folder: Path, environment: Mapping[str, str]) -> Run:
    """Memory is the resident size of the command and its children together, sampled at 50 Hz."""
    started, peak = time.perf_counter(), 0
    process = psutil.Popen(
        command, cwd=folder, env=environment, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    )
    family, listed_at = [process], 0.0
    while process.poll() is None:
        with suppress(psutil.NoSuchProcess):
            # Listing the children takes long enough to slow the command.
            if time.perf_counter() - listed_at > 1:
                family, listed_at = [process, *process.children(True)], time.perf_counter()
            peak = max(peak, sum(one.memory_info().rss for one in family if one.is_running()))
        time.sleep(0.02)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return Run(time.perf_counter() - started, peak, process.stdout.read().decode())
