"""`lossmart build`: progress on the error stream, then the findings."""

import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

from lossmart.cli.failures import changing_nothing
from lossmart.report.findings import summary_lines
from lossmart.warehouse.database import connect
from lossmart.warehouse.dbt_run import OnProgress
from lossmart.warehouse.pipeline import build

_PLAIN_PROGRESS_LINES = 10


def run_build(
    output: Path, overrides: Mapping[str, Any], only: Sequence[str], scheduler: str | None
) -> None:
    started = time.monotonic()
    with changing_nothing(), _progress() as on_progress:
        notices = build(output, overrides, only, on_progress, scheduler)

    with connect(output, read_only=True) as session:
        print(*summary_lines(session), *notices, sep="\n")
    print(f"Built {output.absolute()} in {time.monotonic() - started:.0f} s.")


@contextmanager
def _progress() -> Iterator[OnProgress]:
    console = Console(stderr=True, highlight=False)
    columns = ("Building", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
    with Progress(
        *columns,
        "{task.description:.40}",
        console=console,
        transient=True,
        disable=not console.is_terminal,
    ) as bar:
        task = bar.add_task("", total=None)

        def on_progress(node: str, done: int, total: int) -> None:
            bar.update(task, description=node, completed=done, total=total)
            # A log gets a few plain lines in place of the bar.
            if bar.disable and done * _PLAIN_PROGRESS_LINES % total < _PLAIN_PROGRESS_LINES:
                console.print(f"Building: {done} of {total} steps done")

        yield on_progress
