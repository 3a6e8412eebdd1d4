"""Whole builds, beside those of the first release on the same files.

Both run as commands on this environment's libraries. Today's build also makes every table that the
release lacked. The release is taken from the checkout's git history.
"""

import io
import shutil
import subprocess
import sys
import tarfile
from collections.abc import Iterator, Mapping
from pathlib import Path

from benchmarks.timing import Comparison, Run, measure_command
from tests.support.commands import CHECKOUT

RELEASE = "42521dce0aa4bacadaa3b14e079537524abaa7f3"
_PROJECT = ("src", "macros", "models", "python_models", "seeds", "tests/dbt")


class Rivals:
    """A copy of the release and one of today's code. Neither has compiled anything at first."""

    def __init__(
        self, folder: Path, environment: Mapping[str, str], builds: dict[str, Run]
    ) -> None:
        self._folder, self._environment, self._builds = folder, environment, builds
        self._is_warm = False
        packed = subprocess.run(
            ["git", "archive", RELEASE], cwd=CHECKOUT, capture_output=True, check=True
        )
        with tarfile.open(fileobj=io.BytesIO(packed.stdout)) as archive:
            archive.extractall(folder / "release", filter="data")
        for name in _PROJECT:
            uncompiled = shutil.ignore_patterns("__pycache__")
            shutil.copytree(CHECKOUT / name, folder / "today" / name, ignore=uncompiled)
        for name in ("dbt_project.yml", "profiles.yml", "pyproject.toml"):
            shutil.copy(CHECKOUT / name, folder / "today")

    def demo(self) -> Iterator[Comparison]:
        yield self._compare("The demo, on first use", 1.5)
        self._is_warm = True
        yield self._compare("The demo, again", 2)

    def analysis(self, task: str, name: str, inputs: Path) -> Comparison:
        """Build one analysis from a folder. `database` then holds today's tables."""
        if not self._is_warm:
            self._compare("The demo, on first use", None)
            self._is_warm = True
        return self._compare(task, 2.5, "--only", name, "--input", str(inputs))

    @property
    def database(self) -> Path:
        return self._folder / "today.duckdb"

    def _compare(self, task: str, target: float | None, *arguments: str) -> Comparison:
        released, today = (self._build(side, *arguments) for side in ("release", "today"))
        self._builds[task] = today
        return Comparison(
            task, f"Lossmart at {RELEASE[:7]}", released.seconds, today.seconds, target
        )

    def _build(self, side: str, *arguments: str) -> Run:
        (output := self._folder / f"{side}.duckdb").unlink(missing_ok=True)
        own = {
            "PYTHONPATH": str(self._folder / side / "src"),
            "XDG_CACHE_HOME": str(self._folder / f"{side}_cache"),
        }
        command = [sys.executable, "-m", "lossmart", "build", "--output", str(output), *arguments]
        return measure_command(command, self._folder, {**self._environment, **own})
