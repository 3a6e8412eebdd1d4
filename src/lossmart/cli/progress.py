"""A build's progress, on the error stream."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskID

from lossmart.warehouse.request import Listener

_PLAIN_LINES = 10
# A step's own progress shows after so many seconds, and a log gets a line of it only so often.
_LONG_STEP = 3
_BETWEEN_LINES = 15
# The least work to tell a pace from, and the size of a first piece that tells one by itself.
_LEAST_SHARE, _COARSE_SHARE = 0.02, 0.2


@dataclass
class _Loop:
    started: float
    last_line: float
    row: TaskID | None = None
    #: The time and the share of its first news. Until then it may have waited for other steps.
    first: tuple[float, float] | None = None

    def seconds_left(self, now: float, share: float) -> float | None:
        self.first = self.first or (now, share)
        since, before = self.first
        if share - before >= _LEAST_SHARE:
            return (now - since) * (1 - share) / (share - before)
        is_coarse = before >= _COARSE_SHARE
        return (now - self.started) * (1 - share) / share if is_coarse else None


class ProgressBar(Listener):
    """Bars on a terminal, and a few plain lines in a log. A long step shows the time left."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._console = Console(stderr=True, highlight=False, markup=False, soft_wrap=True)
        self._bar = Progress(
            "{task.description:.30}",
            BarColumn(),
            "{task.fields[status]}",
            console=self._console,
            transient=True,
            disable=not self._console.is_terminal,
        )
        self._steps = self._bar.add_task("Building", total=None, status="")
        self._clock = clock
        self._loops: dict[str, _Loop] = {}
        self._lock = threading.Lock()

    def __enter__(self) -> Self:
        self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if not self._bar.disable:
            self._bar.stop()

    def on_step(self, name: str, done: int, total: int) -> None:
        with self._lock:
            self._end_loop(name)
        status = f"{done} of {total} steps done"
        self._bar.update(self._steps, completed=done, total=total, status=status)
        if self._bar.disable and done * _PLAIN_LINES % total < _PLAIN_LINES:
            self._console.print(f"Building: {status}")

    def on_progress(self, name: str, share: float) -> None:
        now = self._clock()
        with self._lock:
            if share == 0:
                self._end_loop(name)
            loop = self._loops.setdefault(name, _Loop(started=now, last_line=now))
            seconds = loop.seconds_left(now, share) if 0 < share < 1 else None
            if seconds is None or now - loop.started < _LONG_STEP:
                return
            left = _in_words(seconds)
            step, status = name.replace("_", " "), f"{share:.0%} done, about {left} left"
            if loop.row is None:
                loop.row = self._bar.add_task(f"  {step}", total=1, status=status)
            self._bar.update(loop.row, completed=share, status=status)
            if self._bar.disable and now - loop.last_line >= _BETWEEN_LINES:
                loop.last_line = now
                self._console.print(f"  {step}: {status}")

    def on_warning(self, text: str) -> None:
        self._console.print(text)

    def _end_loop(self, name: str) -> None:
        loop = self._loops.pop(name, None)
        if loop and loop.row is not None:
            self._bar.remove_task(loop.row)


def _in_words(seconds: float) -> str:
    if seconds < 100:
        return f"{max(seconds, 1):.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"
