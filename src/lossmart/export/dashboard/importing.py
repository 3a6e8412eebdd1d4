"""Hand a bundle to Superset's own command line."""

import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from lossmart.errors import LossmartError

_LAST_LINES = 5
_EXCEPTION = re.compile(r"^[\w.]*(?:Error|Exception): .*", re.MULTILINE)


def import_bundle(content: bytes, program: str, owner: str) -> None:
    """Import it into the Superset that the program and this process's environment name."""
    found = shutil.which(program)
    if found is None:
        raise LossmartError(
            f'There is no program "{program}". Name the one in Superset\'s environment with '
            "--superset, or write a zip file with --output and import that in Superset's pages."
        )
    with tempfile.TemporaryDirectory(prefix="lossmart-") as folder:
        bundle = Path(folder) / "dashboard.zip"
        bundle.write_bytes(content)
        done = subprocess.run(
            [found, "import-dashboards", "--path", str(bundle), "--username", owner],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
        )
    if done.returncode:
        raise LossmartError(f"{found} did not import the dashboard. {_cause(done.stdout, owner)}")


def _cause(log: str, owner: str) -> str:
    """Find the cause in Superset's log, where it lies among tracebacks."""
    if "insecure SECRET_KEY" in log:
        return "It found no configuration. Set SUPERSET_CONFIG_PATH as for Superset's server."
    if "no such table" in log or "UndefinedTable" in log:
        return (
            "Its own database is not set up. Check SUPERSET_CONFIG_PATH, or run "
            "`superset db upgrade` and `superset init`."
        )
    if "sqlalchemy.dialects:duckdb" in log:
        return "It has no DuckDB driver. Run `pip install duckdb-engine` in its environment."
    if "have permission" in log or "'NoneType' object has no attribute 'is_anonymous'" in log:
        return (
            f'It has no user "{owner}" who may add databases. Name an administrator with --owner.'
        )
    lines = list(dict.fromkeys(_EXCEPTION.findall(log))) or log.strip().splitlines()
    return "It said:\n" + "\n".join(lines[-_LAST_LINES:]) if lines else "It gave no reason."
