"""Keep dbt's parse of the project from one build to the next. dbt checks it against the files."""

import os
import shutil
from contextlib import suppress
from pathlib import Path

_NAME = "partial_parse.msgpack"
# Beside the compiled kernels. An install that is read-only parses anew each time.
_KEPT = Path(__file__).with_name("__pycache__") / _NAME


def restore_parse(target: Path) -> None:
    with suppress(OSError):
        target.mkdir(exist_ok=True)
        shutil.copyfile(_KEPT, target / _NAME)


def keep_parse(target: Path) -> None:
    draft = _KEPT.with_suffix(f".{os.getpid()}")
    with suppress(OSError):
        try:
            _KEPT.parent.mkdir(exist_ok=True)
            shutil.copyfile(target / _NAME, draft)
            draft.replace(_KEPT)
        finally:
            draft.unlink(missing_ok=True)
