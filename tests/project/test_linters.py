"""No tracked Python or SQL file escapes its linter, as `make lint` runs them."""

import re
import sys
import tomllib
from pathlib import Path

import pytest
from sqlfluff.core.linter.discovery import paths_from_path

from tests.support.commands import CHECKOUT, succeeds


def tracked(pattern):
    if not (CHECKOUT / ".git").exists():
        pytest.skip("This copy is not a git repository.")
    names = succeeds("git", "ls-files", pattern, cwd=CHECKOUT).splitlines()
    assert names
    return {CHECKOUT / name for name in names}


def test_ruff_sees_every_python_file():
    listed = succeeds(sys.executable, "-m", "ruff", "check", "--show-files", ".", cwd=CHECKOUT)
    assert tracked("*.py") - set(map(Path, listed.splitlines())) == set()


def test_mypy_sees_all_the_source():
    config = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["tool"]["mypy"]
    folders = {path.relative_to(CHECKOUT).parts[0] for path in tracked("*.py")}
    assert folders - {"tests", "benchmarks"} == set(config["files"])
    assert "exclude" not in config


def test_sqlfluff_sees_every_sql_file():
    (folders,) = re.findall(r"^SQL_FOLDERS := (.*)", (CHECKOUT / "Makefile").read_text(), re.M)
    seen = {
        Path(name)
        for folder in folders.split()
        for name in paths_from_path(str(CHECKOUT / folder), working_path=str(CHECKOUT))
    }
    assert tracked("*.sql") - seen == set()
    # sqlfluff passes over a larger file with only a warning.
    assert [path for path in seen if path.stat().st_size > 20_000] == []
