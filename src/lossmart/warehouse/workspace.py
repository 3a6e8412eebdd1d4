"""A folder beside the output to build in, and the rename that publishes from it."""

import os
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import filelock

from lossmart.errors import LossmartError
from lossmart.warehouse.database import DatabaseBusyError, connect
from lossmart.warehouse.existing import Stamp, log_of

# On Windows a virus scanner or an indexer holds a new file for a moment.
_RENAME_SECONDS = 3


@contextmanager
def workspace(output: Path) -> Iterator[Path]:
    """Yield an empty folder on the output's file system. One build at a time gets one."""
    prefix = f".{output.name}.build-"
    lock = filelock.FileLock(output.with_name(f".{output.name}.lock"), blocking=False)
    try:
        output.parent.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except filelock.Timeout:
        raise LossmartError(
            f"Another build or score is writing {output}. Wait for it to end."
        ) from None
    except OSError as error:
        raise LossmartError(f"{output} cannot be written: {error.strerror}.") from None
    try:
        for left_by_a_killed_build in output.parent.iterdir():
            if left_by_a_killed_build.name.startswith(prefix):
                shutil.rmtree(left_by_a_killed_build, ignore_errors=True)
        with tempfile.TemporaryDirectory(
            prefix=prefix, dir=output.parent, ignore_cleanup_errors=True
        ) as folder:
            yield Path(folder)
    finally:
        # Safe while it is held: filelock starts again if it locked a file that is gone. Windows
        # refuses, and there filelock removes the file itself.
        with suppress(OSError):
            Path(lock.lock_file).unlink()
        lock.release()


def publish(draft: Path, output: Path, before: Stamp) -> None:
    """Replace the output with the draft, if no program has written to it since `before`.

    A program that holds the old file open for writing would go on to write a log beside the new
    one, and DuckDB would replay that log into it. So a writer stops the publishing.
    """
    with draft.open("r+b") as file:
        os.fsync(file.fileno())
    if output.exists():
        shutil.copymode(output, draft)
    deadline = time.monotonic() + _RENAME_SECONDS
    with _without_writers(output):
        refuse_changed(output, before)
        with suppress(PermissionError):
            return _replace(draft, output)
    # Windows renames nothing over an open file, not even over the one that was opened just above.
    while time.monotonic() < deadline:
        with suppress(PermissionError):
            return _replace(draft, output)
        time.sleep(0.1)
    finished = output.with_name(f"{output.stem}-{time.strftime('%Y%m%d-%H%M%S')}{output.suffix}")
    draft.replace(finished)
    raise LossmartError(
        f"{output} cannot be replaced while another program has it open. The finished database is "
        f"{finished.name}, beside it. Close that program, and rename it to {output.name}."
    )


def refuse_changed(output: Path, before: Stamp) -> None:
    """Raise an error if a program has written to the database since `before`."""
    if Stamp.of(output) != before:
        raise LossmartError(
            f"Another program wrote to {output} in the meantime, and its work would be lost. "
            "Run the command again."
        )


@contextmanager
def _without_writers(database: Path) -> Iterator[None]:
    """Hold a reader's lock, which keeps writers out."""
    with ExitStack() as stack:
        try:
            stack.enter_context(connect(database, read_only=True))
        except DatabaseBusyError:
            raise
        except LossmartError:
            pass  # No program can write to a file that is absent or does not open.
        yield


def _replace(draft: Path, output: Path) -> None:
    log, aside = log_of(output), draft.with_name("earlier.wal")
    # The draft has the log's changes already, and DuckDB would replay them once more.
    if log.exists():
        log.replace(aside)
    try:
        draft.replace(output)
    except OSError:
        if aside.exists():
            aside.replace(log)
        raise
