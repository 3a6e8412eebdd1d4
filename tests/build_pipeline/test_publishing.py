"""The last good database stays whole, whatever happens to the next build."""

import math
import os
import shutil
import signal
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from itertools import count
from pathlib import Path

import duckdb
import pytest

from lossmart import LossmartError
from lossmart.catalog.analyses import ANALYSES
from lossmart.warehouse import build as warehouse
from lossmart.warehouse import workspace
from lossmart.warehouse.existing import Stamp
from lossmart.warehouse.request import Listener, Request
from tests.support.commands import LOSSMART, Built, build, refusal, succeeds
from tests.support.files import HEADER, small_input, write

QUICKLY = ["--input", "mine", "--only", "reserves"]


@pytest.fixture
def earlier(tmp_path, demo):
    """The demo database in a folder that also has a small input, `mine`."""
    small_input(tmp_path / "mine", insurer_id="mine")
    return Built(Path(shutil.copy(demo.database, tmp_path)))


@pytest.fixture
def public(earlier):
    """The same without the mark of its synthetic data, so that a quick `--only` may rebuild it."""
    with duckdb.connect(earlier.database) as session:
        session.execute("delete from audit.inputs where origin = 'synthetic'")
    return earlier


def names_in(folder):
    return sorted(path.name for path in folder.iterdir())


def insurers(built):
    return built.rows("select count(distinct insurer_id) from core.schedule_p")[0][0]


@contextmanager
def held_open(database, read_only):
    """Another process with the database open. Yields a function that counts insurers there."""
    script = f"""
import duckdb, sys
session = duckdb.connect(sys.argv[1], read_only={read_only})
if not {read_only}:
    session.execute("create table main.scribble as select 1")
for _ in sys.stdin:
    print(*session.sql("select count(distinct insurer_id) from core.schedule_p").fetchall()[0])
"""
    command = [sys.executable, "-u", "-c", script, database]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as holder:

        def ask():
            print(file=holder.stdin, flush=True)
            return int(holder.stdout.readline())

        try:
            assert ask() == 379
            yield ask
        finally:
            holder.kill()


def test_a_rebuild_succeeds_while_a_reader_holds_the_file(tmp_path, public):
    public.database.chmod(0o640)
    with held_open(public.database, read_only=True) as count_there:
        rebuilt = build(tmp_path, *QUICKLY)
        assert insurers(rebuilt) == 1
        assert count_there() == 379
    assert names_in(tmp_path) == ["lossmart.duckdb", "mine"]
    assert rebuilt.database.stat().st_mode & 0o777 == 0o640


def test_a_writer_stops_a_rebuild_and_what_it_logged_survives_the_next(tmp_path, public):
    with held_open(public.database, read_only=False):
        assert "open for writing" in refusal("build", *QUICKLY, cwd=tmp_path)
    assert "lossmart.duckdb.wal" in names_in(tmp_path)
    rebuilt = build(tmp_path, *QUICKLY)
    assert (insurers(rebuilt), rebuilt.rows("from main.scribble")) == (1, [(1,)])
    assert names_in(tmp_path) == ["lossmart.duckdb", "mine"]


class AtTheFirstStep(Listener):
    def __init__(self, action):
        self.action = action

    def on_step(self, name, done, total):
        if done == 1:
            self.action()


def rebuild_reserves(folder, listener):
    overrides = {"input_dir": str(folder / "mine")}
    request = Request(output=folder / "lossmart.duckdb", overrides=overrides, only=["reserves"])
    return warehouse.build(request, listener)


def test_a_writer_that_arrives_in_mid_build_cannot_leave_a_late_log(tmp_path, public):
    with ExitStack() as stack:
        arrive = AtTheFirstStep(lambda: stack.enter_context(held_open(public.database, False)))
        with pytest.raises(LossmartError, match="open for writing"):
            rebuild_reserves(tmp_path, arrive)
    assert (insurers(public), public.rows("from main.scribble")) == (379, [(1,)])


def test_what_is_written_in_mid_build_is_not_lost(tmp_path, public):
    def write_and_leave():
        with duckdb.connect(public.database) as session:
            session.execute("create table notes as select 1")

    with pytest.raises(LossmartError, match="its work would be lost"):
        rebuild_reserves(tmp_path, AtTheFirstStep(write_and_leave))
    assert public.rows("from notes") == [(1,)]


@pytest.mark.parametrize("refusals", [2, math.inf])
def test_where_an_open_file_cannot_be_replaced_the_finished_one_is_kept(
    tmp_path, monkeypatch, refusals
):
    """Windows refuses so, for a moment or for as long as a reader stays."""
    draft, output = tmp_path / "draft.duckdb", tmp_path / "out.duckdb"
    for path in (draft, output):
        with duckdb.connect(path) as session:
            session.execute(f"create table {path.stem}_rows as select 1")
    replace, attempts = Path.replace, count()

    def refusing(self, target):
        if target == output and next(attempts) < refusals:
            raise PermissionError(13, "Access is denied")
        return replace(self, target)

    monkeypatch.setattr(Path, "replace", refusing)
    monkeypatch.setattr(workspace, "_RENAME_SECONDS", 1)
    if refusals == math.inf:
        with pytest.raises(LossmartError, match="The finished database is out-"):
            workspace.publish(draft, output, Stamp.of(output))
        assert Built(output).tables() == ["main.out_rows"]
        (output,) = tmp_path.glob("out-*.duckdb")
    else:
        workspace.publish(draft, output, Stamp.of(output))
    assert Built(output).tables() == ["main.draft_rows"]


def test_a_failed_build_explains_itself_and_changes_nothing(tmp_path, earlier):
    before = earlier.database.read_bytes()
    write(tmp_path, {"mine/schedule_p.csv": f'{HEADER}\n1,A,2000,2000,"1,2,3",1,1\n'})
    assert refusal("build", "--input", "mine", cwd=tmp_path).splitlines()[-3:] == [
        'Error: schedule_p.csv, line 2, incurred_loss: "1,2,3" is not a number.',
        "1 of 1 rows is unreadable (the limit is 1%). `lossmart check --all` lists them all.",
        "Nothing was changed.",
    ]
    assert earlier.database.read_bytes() == before
    assert names_in(tmp_path) == ["lossmart.duckdb", "mine"]


def test_a_folder_without_inputs_does_not_empty_a_good_database(tmp_path, earlier):
    (tmp_path / "mine/schedule_p.csv").rename(tmp_path / "mine/schedule-p.csv")
    assert "Part of no input: schedule-p.csv" in refusal("build", "--input", "mine", cwd=tmp_path)
    assert insurers(earlier) == 379


def test_a_log_left_by_a_writer_of_an_older_file_does_not_stop_a_rebuild(tmp_path, public):
    script = """
import duckdb, os
session = duckdb.connect("older.duckdb")
session.execute("create table gone as select 1; checkpoint; insert into gone values (2)")
os._exit(0)
"""
    succeeds(sys.executable, "-c", script, cwd=tmp_path)
    (tmp_path / "older.duckdb.wal").rename(tmp_path / "lossmart.duckdb.wal")
    assert "cannot be opened" in refusal("query", "select 1", cwd=tmp_path)
    assert insurers(build(tmp_path, *QUICKLY)) == 1
    assert "lossmart.duckdb.wal.rejected" in names_in(tmp_path)


def test_a_killed_build_blocks_others_only_while_it_lives(tmp_path, public):
    before = public.database.read_bytes()
    with subprocess.Popen(
        [LOSSMART, "build", *QUICKLY], cwd=tmp_path, stderr=subprocess.PIPE
    ) as first:
        assert first.stderr.readline().startswith(b"Building")
        assert "Another build or score is writing" in refusal("build", cwd=tmp_path)
        first.send_signal(signal.SIGKILL)
    assert public.database.read_bytes() == before
    assert len(names_in(tmp_path)) > 2

    assert insurers(build(tmp_path, *QUICKLY)) == 1
    assert names_in(tmp_path) == ["lossmart.duckdb", "mine"]


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("create table mine as select 1", "not a Lossmart database"),
        ("create schema audit; create table audit.build as select 99 as format_version", "newer"),
    ],
)
def test_another_database_is_not_overwritten(tmp_path, statement, message):
    with duckdb.connect(tmp_path / "other.duckdb") as session:
        session.execute(statement)
    assert message in refusal("build", "--output", "other.duckdb", cwd=tmp_path)


def add_another_analysis(built):
    with duckdb.connect(built.database) as session:
        session.execute("""
            create schema other;
            create table other.results as select 42 as answer;
            comment on column other.results.answer is 'Kept.';
            update audit.build set analyses = 'diversification, other, reserves';
            delete from audit.inputs where origin = 'synthetic';
            delete from audit.exclusions where input <> 'schedule_p' or sample like 'divers%';
            delete from audit.skipped where analysis <> 'reserves';
            insert into audit.inputs (input, file, origin) values ('extra', 'extra.csv', 'user');
            insert into audit.skipped values ('other', 'part', 'input', 'extra', 'A reason.');
            insert into audit.exclusions (analysis, input, rule) values ('core', 'extra', 'odd');
        """)


def test_only_keeps_other_analyses_and_their_audit_rows(tmp_path, earlier):
    add_another_analysis(earlier)
    built = build(tmp_path, "--input", "mine", "--only", "reserves", "--set", "seed=7")

    assert insurers(built) == 1
    assert "diversification was kept, and still rests on the earlier schedule_p." in built.printed
    assert built.rows("from other.results") == [(42,)]
    assert built.rows("select comment from duckdb_columns() where schema_name = 'other'") == [
        ("Kept.",)
    ]
    assert built.rows("select analyses, seed from audit.build order by built_at") == [
        ("diversification, other", 1),
        ("reserves", 7),
    ]
    assert built.rows("select input, origin from audit.inputs order by 1") == [
        ("extra", "user"),
        ("schedule_p", "user"),
    ]
    assert built.rows("select analysis from audit.skipped") == [("other",)]
    assert built.rows(
        "select distinct input from audit.exclusions where analysis = 'core' order by 1"
    ) == [("claims",), ("extra",), ("policies",), ("schedule_p",)]
    assert not any(table.startswith("earlier") for table in built.tables())


def test_a_kept_analysis_stays_synthetic_though_its_input_is_read_anew(tmp_path, public):
    with duckdb.connect(public.database) as session:
        session.execute("update audit.inputs set origin = 'synthetic' where input = 'schedule_p'")
    assert "never holds both" in refusal("build", *QUICKLY, cwd=tmp_path)


def test_synthetic_data_never_joins_a_users(tmp_path, earlier):
    assert "never holds both" in refusal(
        "build", "--input", "mine", "--only", "reserves", cwd=tmp_path
    )
    assert insurers(earlier) == 379


def test_an_absent_input_gives_empty_tables_and_a_reason(tmp_path, demo):
    built = build(tmp_path, "--input", ".")
    assert built.tables() == demo.tables()
    filled = [table for table in built.tables() if built.rows(f"from {table}")]
    assert filled == ["audit.build", "audit.exclusions", "audit.skipped"]
    skipped = built.rows("select analysis, scope_id from audit.skipped")
    assert {analysis for analysis, _ in skipped} == set(ANALYSES)
    assert {("diversification", "state_page"), ("discounts", "policy_years")} <= set(skipped)
    described = "select schema_name, table_name, column_name, data_type, comment"
    described += " from duckdb_columns() where not internal order by all"
    assert built.rows(described) == demo.rows(described)
    assert "Some inputs are absent" in built.printed


def test_odd_paths_stay_text_and_settings_take_effect(tmp_path):
    odd = 'it\'s; {{ 1/0 }} {% x %} [a]* "é😀"'
    small_input(tmp_path / odd)
    with (tmp_path / odd / "schedule_p.csv").open("a") as file:
        file.write("x,oops,2000,1,1,1,1\n")
    write(tmp_path / odd, {"lossmart.yml": "settings: {max_revision_lag: 4, kink_year: 1993}"})
    output = tmp_path / odd / "new" / "reserves.db"
    flags = [
        "--input",
        odd,
        "--output",
        output,
        "--set",
        "kink_year=1996",
        "--set",
        "icm_scales=[2]",
        "--only=reserves",
    ]
    foreign = os.environ | {"DBT_TARGET": "production", "DBT_PROFILES_DIR": "/nowhere"}
    printed = build(tmp_path, *flags, env=foreign).printed
    assert "Unreadable rows: 1" in printed
    assert "with the schema reserves" in printed

    built = Built(shutil.copy(output, tmp_path / "copy.duckdb"))
    assert built.rows(
        "select max(report_year - accident_year) from reserves.reserve_revisions"
    ) == [(4,)]
    assert built.rows("select min(kink_year), max(kink_year) from reserves.reserve_fits") == [
        (1996, 1996)
    ]
    assert built.rows(
        "select distinct test from reserves.reserve_tests where test like 'icm%'"
    ) == [("icm_2",)]
    assert built.rows("select line, column_name, value from audit.rejected_rows") == [
        (110, "accident_year", "oops")
    ]
    assert built.rows("select settings ->> 'input_dir' from audit.build") == [
        (str(tmp_path / odd),)
    ]
    assert "1996" in succeeds(LOSSMART, "query", "from reserves.reserve_fits", "--database", output)


def test_duckdb_1_1_reads_every_table_under_another_name(tmp_path, demo):
    old = Path(sys.prefix, "old-duckdb")
    if not old.is_dir() and os.environ.get("CI") != "true":
        pytest.skip("`make install` provides DuckDB 1.1, on Python 3.13 or earlier.")
    script = """
import duckdb, sys
session = duckdb.connect(sys.argv[1], read_only=True)
print(duckdb.__version__, *(len(session.sql(f"from {name}").fetchall()) for name in sys.argv[2:]))
"""
    renamed = shutil.copy(demo.database, tmp_path / "shared copy.db")
    environment = os.environ | {"PYTHONPATH": str(old)}
    printed = succeeds(sys.executable, "-c", script, renamed, *demo.tables(), env=environment)
    counts = [str(demo.rows(f"select count(*) from {table}")[0][0]) for table in demo.tables()]
    assert printed.split() == ["1.1.3", *counts]
