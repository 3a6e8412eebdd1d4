"""Have dbt compile the project, and keep the result until a file of the project changes."""

import hashlib
import json
import os
import shutil
import subprocess
import sys
import tempfile
import uuid
from collections.abc import Iterable
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

import platformdirs

from lossmart.catalog.project import PACKAGE_DIR, PROJECT_DIR
from lossmart.errors import LossmartError

_FOLDERS = ("macros", "models", "python_models", "seeds", "tests/dbt")
_FIELDS = {
    *("name", "database", "schema", "resource_type", "language", "original_file_path", "access"),
    *("compiled_code", "depends_on", "description", "columns", "config"),
}
_COMPILED, _PARSED = "compiled_project.json", "partial_parse.msgpack"

# The first is beside the compiled kernels. The second serves an install that is read-only.
_CACHES = (PACKAGE_DIR / "__pycache__", platformdirs.user_cache_path("lossmart"))


def digest_of_files(paths: Iterable[Path]) -> str:
    """Return a digest of the files' names and bytes."""
    digest = hashlib.sha256()
    for path in sorted(paths):
        digest.update(path.name.encode() + path.read_bytes())
    return digest.hexdigest()


def compiled_project() -> dict[str, Any]:
    """Return the `nodes` of dbt's manifest, with their SQL compiled, and the project's `digest`."""
    files = [PROJECT_DIR / "dbt_project.yml", PROJECT_DIR / "profiles.yml"]
    for folder in _FOLDERS:
        found = (PROJECT_DIR / folder).rglob("*.*")
        files += [path for path in found if "__pycache__" not in path.parts]
    digest = f"{digest_of_files(files)} {version('dbt-core')} {version('dbt-duckdb')}"
    for cache in _CACHES:
        with suppress(OSError, ValueError):
            kept: dict[str, Any] = json.loads((cache / _COMPILED).read_bytes())
            if kept["digest"] == digest:
                return kept
    with tempfile.TemporaryDirectory(prefix="lossmart-", ignore_cleanup_errors=True) as name:
        target = Path(name, "target")
        compiled = {"digest": digest, "nodes": _compile(target)}
        (target / _COMPILED).write_text(json.dumps(compiled), encoding="utf-8")
        _keep(target / _PARSED)
        _keep(target / _COMPILED)
    return compiled


def _compile(target: Path) -> dict[str, Any]:
    target.mkdir()
    for cache in reversed(_CACHES):
        with suppress(OSError):
            shutil.copyfile(cache / _PARSED, target / _PARSED)
    # dbt makes millions of objects and few cycles, so looking for those only costs time.
    script = "import gc; gc.disable(); from dbt.cli.main import cli; cli()"
    command = [sys.executable, "-c", script, "--quiet", "--no-use-colors", "compile"]
    command += ["--project-dir", str(PROJECT_DIR), "--profiles-dir", str(PROJECT_DIR)]
    command += ["--target-path", str(target), "--log-path", str(target)]
    command += ["--log-level-file", "none", "--no-populate-cache", "--threads", "1"]
    # The user's dbt variables are meant for the user's own projects.
    environment = {key: text for key, text in os.environ.items() if not key.startswith("DBT_")}
    done = subprocess.run(
        command,
        cwd=target,
        env=environment | {"DO_NOT_TRACK": "1", "PYTHONUTF8": "1"},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )
    if done.returncode:
        said = (done.stdout + done.stderr).strip()
        raise LossmartError(f"dbt could not compile the project in {PROJECT_DIR}:\n{said}")
    manifest = json.loads((target / "manifest.json").read_bytes())
    entries = manifest["nodes"] | manifest["sources"]
    return {key: {k: v for k, v in entry.items() if k in _FIELDS} for key, entry in entries.items()}


def _keep(file: Path) -> None:
    """Copy a file into the first cache that takes it. Another process may be reading there."""
    for cache in _CACHES:
        draft = cache / f"{uuid.uuid4().hex}.draft"
        try:
            cache.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, draft)
            draft.replace(cache / file.name)
            return
        except OSError:
            with suppress(OSError):
                draft.unlink()
