"""Lossmart installed away from the checkout. The dependencies are borrowed, to need no network."""

import os
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from tests.support.commands import CHECKOUT, Built, succeeds
from tests.support.files import small_input

PIP_OPTIONS = ["--quiet", "--no-deps", "--no-build-isolation", "--no-index"]


def files_in(folder):
    return {
        path: path.read_bytes()
        for path in folder.rglob("*")
        if path.is_file() and "__pycache__" not in path.parts
    }


def wheel(folder):
    succeeds(sys.executable, "-m", "pip", "wheel", *PIP_OPTIONS, "--wheel-dir", folder, CHECKOUT)
    return next(folder.glob("*.whl"))


def repository(_):
    if not (CHECKOUT / ".git").exists():
        pytest.skip("This copy is not a git repository.")
    return f"git+{CHECKOUT.as_uri()}"


@pytest.mark.parametrize("source", [wheel, repository])
def test_an_installed_copy_builds_and_leaves_itself_unchanged(tmp_path, source):
    environment = tmp_path / "environment"
    venv.create(environment)
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": environment}))
    # A path in a .pth file is searched, but its own .pth files, the checkout's among them, are not.
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    python = environment / "bin/python"
    succeeds(python, "-m", "pip", "install", *PIP_OPTIONS, "--ignore-installed", source(tmp_path))
    installed = files_in(packages / "lossmart")
    for folder in ("macros", "models", "python_models", "seeds", "tests/dbt") * (source is wheel):
        wanted = {path.relative_to(CHECKOUT) for path in files_in(CHECKOUT / folder)}
        assert {packages / "lossmart/_dbt" / path for path in wanted} <= installed.keys()

    empty, home = tmp_path / "empty", tmp_path / "home"
    empty.mkdir()
    home.mkdir()
    # The demo is the slower path and the one that needs more from the package, so once will do.
    flags = (
        ["--set", "bootstrap_draws=99"]
        if source is wheel
        else ["--input", small_input(tmp_path / "mine")]
    )
    variables = os.environ | {"HOME": str(home)}
    succeeds(
        environment / "bin/lossmart", "build", "--only=reserves", *flags, cwd=empty, env=variables
    )

    assert Built(empty / "lossmart.duckdb").rows("from reserves.reserve_bias")
    assert [path.name for path in empty.iterdir()] == ["lossmart.duckdb"]
    assert files_in(packages / "lossmart") == installed
    assert list(home.iterdir()) == []
