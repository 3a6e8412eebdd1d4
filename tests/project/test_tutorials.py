"""The tutorials and the README's first steps work as printed.

A page's `sh` blocks run in order, and a `text` block must be part of what the block before it
printed. A block that follows "Save this as `PATH`:" is written to that file.
"""

import os
import re
import shlex
import shutil
import sys
from pathlib import Path

import pytest

from tests.support.commands import CHECKOUT, succeeds

TUTORIALS = sorted((CHECKOUT / "docs/tutorials").glob("*.md"))
BLOCK = re.compile(r"(?:Save this as `([^`]+)`:\n\n)?```(\w+)\n(.*?)```", re.DOTALL)


@pytest.fixture
def clone(tmp_path):
    shutil.copytree(CHECKOUT / "examples", tmp_path / "examples")
    return tmp_path


def in_shell(commands, folder):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    return succeeds("sh", "-ec", commands, cwd=folder, env=os.environ | {"PATH": path})


def words(text):
    return " ".join(text.split())


@pytest.mark.parametrize("page", TUTORIALS, ids=lambda page: page.stem)
def test_a_tutorial_prints_what_it_quotes(page, clone):
    printed, quotes = "", 0
    for file, language, text in BLOCK.findall(page.read_text("utf-8")):
        if file:
            (clone / file).write_text(text)
        elif language == "sh":
            printed = in_shell(text, clone)
        else:
            assert words(text) in words(printed)
            quotes += 1
    assert quotes >= 3


def test_the_readme_gets_from_a_spreadsheet_to_a_range_in_three_commands(clone):
    blocks = BLOCK.findall((CHECKOUT / "README.md").read_text("utf-8"))
    (_, _, commands), (_, _, quoted) = blocks[:2]
    install, build, report = commands.splitlines()

    # The dependencies are here already. The other two commands use this environment's Lossmart,
    # since a new copy would first compile everything. test_installation.py builds with such a copy.
    offline = ["--no-deps", "--no-index", "--no-build-isolation", "--no-compile"]
    arguments = [*shlex.split(install, comments=True), *offline, "--target", clone / "installed"]
    succeeds(sys.executable, "-m", *arguments, cwd=CHECKOUT)
    assert (clone / "installed/bin/lossmart").exists()

    assert "90% range" in quoted
    assert words(quoted) in words(in_shell(build, clone))
    in_shell(report, clone)
    assert (clone / "lossmart.html").exists()
