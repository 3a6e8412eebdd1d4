"""A folder beside the output to build in, and the rename that publishes from it."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import filelock

from lossmart.errors import LossmartError


@contextmanager
def workspace(output: Path) -> Iterator[Path]:
    """An empty folder on the output's file system. One build at a time gets one."""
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
        # Safe while it is held: filelock starts again if it locked a file that is gone.
        with suppress(OSError):
            Path(lock.lock_file).unlink()
        lock.release()


def publish(draft: Path, output: Path) -> None:
    with draft.open("r+b") as file:
        os.fsync(file.fileno())
    if output.exists():
        shutil.copymode(output, draft)
    # DuckDB would replay the old file's log into the new one.
    output.with_name(f"{output.name}.wal").unlink(missing_ok=True)
    draft.replace(output)
