"""A database, a scored fleet and a lossmart.yml that a release wrote open whole today."""

import re
import shutil

import pandas as pd
import pytest

from lossmart.cli.export import run_export
from lossmart.cli.query import run_query
from lossmart.report.findings import findings
from lossmart.report.html.assembly import assemble
from lossmart.report.html.content import Exhibit
from lossmart.report.html.rendering import render
from lossmart.warehouse.database import connect
from tests.release import interface
from tests.support.commands import LOSSMART, Built, build, succeeds

RELEASED_ANALYSES = ["reserves", "telematics", "diversification", "law", "discounts"]


def assert_holds(built, table, expected):
    """The table has exactly the expected rows, in the columns that those have."""
    columns = list(expected.columns)
    found = built.frame(f"from {table}")[columns]
    in_order = [rows.sort_values(columns, ignore_index=True) for rows in (found, expected)]
    pd.testing.assert_frame_equal(*in_order, rtol=1e-9, atol=1e-12, obj=table)


def test_a_query_reads_it(stored, capsys):
    sql = "select count(*) as trips from telematics.scored_trips"
    run_query(stored / "lossmart.duckdb", sql, "table")
    assert capsys.readouterr().out.split() == ["trips", "-----", "2"]


def test_the_report_has_every_analysis(stored):
    with connect(stored / "lossmart.duckdb", read_only=True) as session:
        report, found = assemble(session, "lossmart.duckdb"), findings(session)

    assert {finding.analysis for finding in found} == set(RELEASED_ANALYSES)
    assert [finding.text for finding in found if "not estimated" in finding.text] == []
    sections = {section.name: section for section in report.sections}
    for name in RELEASED_ANALYSES:
        assert any(isinstance(each, Exhibit) for each in sections[name].exhibits.values())
    assert "claims cost $0.92 for each dollar booked" in render(report)


@pytest.mark.parametrize("file_format", ["parquet", "csv", "xlsx"])
def test_an_export_has_the_releases_files(stored, promised, tmp_path, file_format):
    run_export(stored / "lossmart.duckdb", tmp_path, file_format, [])

    assert set(promised["export files"][file_format]) <= {path.name for path in tmp_path.iterdir()}
    if file_format == "parquet":
        for name, columns in promised["export dictionary"].items():
            assert set(columns) <= set(pd.read_parquet(tmp_path / f"dictionary.{name}.parquet"))


def test_its_regressions_can_be_tabulated_for_a_paper(stored, tmp_path):
    run_export(stored / "lossmart.duckdb", tmp_path, "markdown", [])
    assert "| Under the law |" in (tmp_path / "law.baseline.md").read_text()


def test_scoring_a_further_day_and_rebuilding_one_analysis_lose_nothing(stored, promised, tmp_path):
    shutil.copytree(stored, tmp_path, dirs_exist_ok=True)
    released, today = Built(stored / "lossmart.duckdb"), Built(tmp_path / "lossmart.duckdb")
    # The first day's file is gone, so its trips can only come from the stored readings.
    (tmp_path / "daily/telematics/13.csv").unlink()
    shutil.move(tmp_path / "14.csv", tmp_path / "daily/telematics")

    succeeds(LOSSMART, "score", "--input", "daily", cwd=tmp_path)
    build(tmp_path, "--input", "inputs", "--only", "reserves")

    assert interface.broken_promises(promised["tables"], interface.tables(today.database)) == []
    assert interface.broken_promises(promised["macros"], interface.macros(today.database)) == []
    for name in ("scored_trips", "scored_devices"):
        expected = released.frame("from read_parquet(?)", str(stored / f"expected/{name}.parquet"))
        assert_holds(today, f"telematics.{name}", expected)
    assert today.rows("select file from telematics.scored_files order by file") == [
        ("telematics/13.csv",),
        ("telematics/14.csv",),
    ]
    for table in promised["tables"]:
        if not table.startswith(("reserves.", "audit.", "telematics.scored_")):
            assert_holds(today, table, released.frame(f"from {table}"))

    # The rebuild followed lossmart.yml: its file, columns, unit and alias, and its settings.
    for table in ("audit.inputs", "reserves.reserve_hindsight", "reserves.reserve_tests"):
        rows = f"select count(*) from {table}"
        assert today.rows(rows) == released.rows(rows)
    assert today.rows("select seed from audit.build where analyses = 'reserves'") == [(7,)]


def test_the_stored_files_name_no_folder_but_the_neutral_one(stored):
    contents = b"".join(path.read_bytes() for path in stored.rglob("*") if path.is_file())
    folders = set(re.findall(rb"/(?:tmp|home|root|work|Users)/[\w-]{4,}", contents))
    assert folders == {b"/tmp/lossmart-release-1"}
