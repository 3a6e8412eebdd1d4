"""`lossmart report` writes one file, and destroys nothing."""

import shutil
from pathlib import Path

import duckdb
import pytest
from hatchling.builders.wheel import WheelBuilder

from lossmart.cli.report import run_report
from lossmart.errors import LossmartError
from tests.support.commands import CHECKOUT, LOSSMART, succeeds


@pytest.fixture
def database(tmp_path, demo):
    """One with no analysis in it."""
    path = tmp_path / "lossmart.duckdb"
    with duckdb.connect(path) as session:
        session.register("builds", demo.frame("from audit.build"))
        session.execute("create schema audit; create table audit.build as from builds")
    return path


def test_the_report_lands_in_the_working_folder(demo, tmp_path):
    printed = succeeds(LOSSMART, "report", "--database", demo.database, cwd=tmp_path)

    (written,) = tmp_path.iterdir()
    assert written.name == "lossmart.html"
    assert str(written) in printed
    assert written.stat().st_size < 8e6


def test_a_database_without_results_gives_a_page_that_says_so(database, tmp_path):
    run_report(database, tmp_path / "out.html")

    assert "Reserves: It has no findings or charts" in (tmp_path / "out.html").read_text("utf-8")


@pytest.mark.parametrize("make", [None, shutil.copyfile, lambda path, new: new.symlink_to(path)])
def test_a_database_is_never_overwritten(database, tmp_path, make):
    output = tmp_path / "other.html" if make else database
    if make:
        make(database, output)
    before = output.read_bytes()

    with pytest.raises(LossmartError, match="is a DuckDB database"):
        run_report(database, output)
    assert output.read_bytes() == before


@pytest.mark.parametrize(("output", "message"), [(".", "is a folder"), ("no/a.html", "no folder")])
def test_an_impossible_output_is_explained(database, tmp_path, output, message):
    with pytest.raises(LossmartError, match=message):
        run_report(database, tmp_path / output)


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        ("drop table audit.build", "not a Lossmart database"),
        ("update audit.build set format_version = 99", "newer Lossmart"),
    ],
)
def test_a_foreign_database_is_refused(database, tmp_path, edit, message):
    with duckdb.connect(database) as session:
        session.execute(edit)

    with pytest.raises(LossmartError, match=message):
        run_report(database, tmp_path / "out.html")
    assert list(tmp_path.iterdir()) == [database]


def test_a_full_disk_leaves_the_last_report_whole(database, tmp_path, monkeypatch):
    output = tmp_path / "out.html"
    output.write_text("the last report")

    def write_a_little(path, _):
        path.write_text("<!doc")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", write_a_little)
    with pytest.raises(LossmartError, match=r"out\.html cannot be written: No space"):
        run_report(database, output)
    assert output.read_text("utf-8") == "the last report"
    assert sorted(tmp_path.iterdir()) == [database, output]


def test_the_wheel_carries_the_template_styles_and_scripts():
    assets = set((CHECKOUT / "src/lossmart/report/html/assets").iterdir())
    carried = {Path(file.path) for file in WheelBuilder(str(CHECKOUT)).recurse_included_files()}

    assert {path.suffix for path in assets} == {".html", ".css", ".js"}
    assert assets <= carried
