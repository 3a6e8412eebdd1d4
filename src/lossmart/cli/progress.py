"""A build's progress, on the error stream."""

from typing import Self

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

from lossmart.warehouse.request import Listener

_PLAIN_LINES = 10


class ProgressBar(Listener):
    """A bar on a terminal, and a few plain lines in a log."""

    def __init__(self) -> None:
        self._console = Console(stderr=True, highlight=False, markup=False, soft_wrap=True)
        columns = ("Building", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
        self._bar = Progress(
            *columns,
            "{task.description:.40}",
            console=self._console,
            transient=True,
            disable=not self._console.is_terminal,
        )
        self._task = self._bar.add_task("", total=None)

    def __enter__(self) -> Self:
        self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if not self._bar.disable:
            self._bar.stop()

    def on_step(self, name: str, done: int, total: int) -> None:
        self._bar.update(self._task, description=name, completed=done, total=total)
        if self._bar.disable and done * _PLAIN_LINES % total < _PLAIN_LINES:
            self._console.print(f"Building: {done} of {total} steps done")

    def on_warning(self, text: str) -> None:
        self._console.print(text)
