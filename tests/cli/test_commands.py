import subprocess

import pytest

from tests.support.commands import LOSSMART, refusal, run, succeeds
from tests.support.files import HEADER, small_input, write


def test_a_build_prints_findings_with_their_origin_and_its_place(demo):
    ((hindsight,),) = demo.rows(
        "select median(hindsight_beta) from reserves.reserve_hindsight where scope = 'industry'"
    )
    first = " ".join(demo.printed.strip().split("\n\n")[0].split())
    assert first.startswith("Reserves (public data) At 2007-12-31, unpaid claims are")
    assert "claims cost" not in first
    assert str(demo.database) in demo.printed

    verbose = succeeds(LOSSMART, "build", "--verbose", cwd=demo.database.parent)
    assert f"claims cost ${hindsight:.2f} for each dollar" in " ".join(verbose.split())
    assert "is up to date" in verbose


def test_query_prints_every_digit_and_takes_markup_as_text(demo):
    sql = "select '[b]a' || chr(10) as t, 1234567.890123::double as n, null as missing"
    assert succeeds(LOSSMART, "query", sql, cwd=demo.database.parent).splitlines() == [
        "t                    n  missing",
        "------  --------------  -------",
        "[b]a\\n  1234567.890123  NULL",
    ]


@pytest.mark.parametrize(
    ("sql", "message"),
    [
        ("from reserves.reserve_bais", "reserve_bias"),
        ("drop table core.schedule_p", "read-only"),
        (" ", "empty"),
    ],
)
def test_a_wrong_query_gets_a_message(demo, sql, message):
    assert message in refusal("query", sql, "--database", demo.database)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["query", "select 1"], "There is no database"),
        (["query", "select 1", "--database", "notes.csv"], "not a DuckDB database"),
        (["build", "--input", "nowhere"], "nowhere does not exist"),
        (["build", "--input", "notes.csv"], "is a file"),
        (["build", "--input", ""], "--input is empty"),
        (["build", "--set", "sead=1"], 'Did you mean "seed"'),
        (["build", "--set", "seed"], "KEY=VALUE"),
        (["build", "--set", "seed={{ 1 }}"], "seed"),
        (["build", "--only", "reserve"], 'Did you mean "reserves"'),
        (["build", "--output", "."], "is a folder"),
        (["build", "--output", "/"], "is a folder"),
        (["build", "--output", "notes.csv"], "not a Lossmart database"),
        (["build", "--output", "notes.csv/a.duckdb"], "cannot be written"),
        (["export", "out"], "There is no database"),
        (["export", ""], "DIR is empty"),
        (["export", "out", "--format", "xls"], "xlsx"),
        (["check", "--input", "."], "holds no input"),
        (["demo-data", "notes.csv"], "notes.csv"),
    ],
)
def test_a_mistake_gets_a_message_and_changes_nothing(tmp_path, arguments, message):
    write(tmp_path, {"notes.csv": "a,b\n1,2\n"})
    assert message in refusal(*arguments, cwd=tmp_path)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {
        "notes.csv": "a,b\n1,2\n"
    }


def test_check_says_how_a_file_was_read_and_what_it_passed_over(tmp_path):
    write(small_input(tmp_path), {"schedule-p 2.csv": "x"})
    printed = " ".join(succeeds(LOSSMART, "check", "--input", tmp_path).split())
    assert (
        "schedule_p.csv: schedule_p, user data encoding utf-8 separator comma header row 1"
        in printed
    )
    assert "paid_loss <- paid_loss, in dollars" in printed
    assert "Part of no input: schedule-p 2.csv" in printed
    assert sorted(path.name for path in tmp_path.iterdir()) == [
        "schedule-p 2.csv",
        "schedule_p.csv",
    ]


def test_check_leads_with_the_problem_and_names_absent_inputs_in_one_line(tmp_path):
    write(small_input(tmp_path), {"policy_years.csv": "policy_id,year\n1,2020"})
    command = [LOSSMART, "check", "--input", tmp_path]
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    lines = done.stdout.splitlines()
    assert lines[0].startswith("Error: policy_years.csv, line 1: no column gives claim_count")
    assert "schedule_p.csv: schedule_p, user data" in lines
    (absent,) = [line for line in lines if "telematics" in line]
    assert "state_page" in absent
    assert (lines[-1], done.returncode) == ("Not ready to build: see the errors at the top.", 1)


def test_check_finds_the_faults_of_every_file(tmp_path):
    unreadable = HEADER + "\n1,A,year,2000,1,1,1" * 25
    write(tmp_path, {"schedule_p/a.csv": "", "schedule_p/b.csv": unreadable})
    done = run(LOSSMART, "check", "--input", tmp_path)
    assert done.returncode == 1
    assert "a.csv: it is empty" in done.stderr
    assert "25 of 25 rows are unreadable" in done.stderr
    assert done.stdout.count("is not a year") == 20
    assert run(LOSSMART, "check", "--input", tmp_path, "--all").stdout.count("is not a year") == 25
