"""Write a command's one file, and destroy nothing."""

import os
from pathlib import Path

from lossmart.errors import LossmartError
from lossmart.warehouse.database import is_duckdb_file


def check_output(output: Path, usual_name: str) -> None:
    """Raise an error unless a file can be put there."""
    if output.is_dir():
        raise LossmartError(f"{output} is a folder. Name a file, such as {output / usual_name}.")
    if output.exists() and not output.is_file():
        raise LossmartError(f"{output} is not an ordinary file. Choose another --output.")
    if is_duckdb_file(output):
        raise LossmartError(
            f"{output} is a DuckDB database, and would be destroyed. Choose another --output."
        )
    if not output.parent.is_dir():
        raise LossmartError(f"There is no folder {output.parent}. Make it, or change --output.")


def replace_file(output: Path, content: bytes) -> None:
    """Replace the file in one rename, so that a failure leaves the last one whole."""
    target = Path(os.path.realpath(output))
    draft = target.with_name(f".lossmart-report-{os.getpid()}.tmp")
    try:
        draft.write_bytes(content)
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    except OSError as error:
        raise LossmartError(f"{output} cannot be written: {error.strerror or error}.") from None
    finally:
        if draft.exists():
            draft.unlink()
