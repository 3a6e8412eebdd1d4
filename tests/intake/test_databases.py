"""Tables and queries in DuckDB, SQLite and a real Postgres as inputs."""

import datetime as dt
import json
import os
import re
import sqlite3
import sys
import traceback
from contextlib import closing
from urllib.parse import quote

import adbc_driver_postgresql.dbapi
import duckdb
import pytest

from lossmart import LossmartError
from lossmart.catalog.inputs import INPUTS
from lossmart.cli.check import run_check
from lossmart.intake import databases
from lossmart.intake.config import load_config
from lossmart.intake.discovery import find_files
from tests.support.files import Read, write
from tests.support.forms import columns_of
from tests.support.postgres import PASSWORD, USER, free_port, running_postgres

_, TIME, COST = (column.name for column in columns_of("accidents"))
CLAIMS = f"""
    create table claims (device_id text, {TIME} timestamp, {COST} double precision);
    insert into claims values
        ('Café', '2024-05-06 08:30:15', 0.30000000000000004), ('007', '2024-05-07 09:00:00', null),
        ('007', '2024-05-07 09:00:00', null), (null, '2024-05-08 10:00:00', 1.234)
"""
KEPT = [
    ("Café", dt.datetime(2024, 5, 6, 8, 30, 15), 0.30000000000000004),
    ("007", dt.datetime(2024, 5, 7, 9), None),
]
ONE_ROW = f"select 'a' as device_id, '2024-05-06 08:00' as {TIME}"
SECRETS = re.findall(r"\w{4}", PASSWORD)


class Database:
    def __init__(self, kind, folder, name):
        self.kind, self.folder, self.name = kind, folder, name

    def execute(self, script):
        if self.kind == "postgres":
            url = f"{self.name}?client_encoding=UTF8"
            connection = adbc_driver_postgresql.dbapi.connect(url, autocommit=True)
        elif self.kind == "sqlite":
            connection = sqlite3.connect(self.folder / self.name, isolation_level=None)
        else:
            connection = duckdb.connect(self.folder / self.name)
        with closing(connection), closing(connection.cursor()) as cursor:
            for statement in script.split(";"):
                cursor.execute(statement)

    def read(self, **keys):
        return read(self.folder, **{"database": self.name} | keys)


def read(folder, **keys):
    config = json.dumps({"inputs": {"accidents": keys}})
    return Read(folder, {"lossmart.yml": config}, declared=INPUTS["accidents"])


@pytest.fixture(scope="module")
def port():
    with running_postgres() as port:
        yield port


@pytest.fixture
def database(request, tmp_path, monkeypatch):
    for name in [name for name in os.environ if name.startswith("PG")]:
        monkeypatch.delenv(name)
    if request.param == "postgres":
        monkeypatch.setenv("PGPASSWORD", PASSWORD)
        url = f"postgresql://{USER}@127.0.0.1:{request.getfixturevalue('port')}/postgres"
        database = Database("postgres", tmp_path, url)
        database.execute("drop schema public cascade; create schema public")
    else:
        (tmp_path / "données").mkdir()
        database = Database(request.param, tmp_path, "données/100% #1.db")
    database.execute(CLAIMS)
    return database


def on(*kinds):
    return pytest.mark.parametrize("database", kinds, indirect=True)


everywhere = on("duckdb", "sqlite", "postgres")


@everywhere
@pytest.mark.parametrize(
    "keys",
    [
        {"table": "claims"},
        {"table": "claims", "decimal_mark": ","},
        {"query": "-- All.\nwith a as (select * from claims) select * from a -- Of them.\n;"},
    ],
)
def test_every_row_is_accounted_for(database, keys):
    found = database.read(**keys)
    assert found.kept("device_id", TIME, COST) == KEPT
    ((label, counts),) = found.counts.items()
    assert (counts.read, counts.duplicate, counts.rejected) == (4, 1, 1)
    assert found.rejections[0].startswith(f"{label}, row 4, device_id")
    assert found.layouts[0].format == "table"


@everywhere
def test_the_checksum_changes_only_with_the_rows(database):
    first, second = (database.read(table="claims").layouts[0].checksum for _ in range(2))
    database.execute(f"update claims set {COST} = 5 where device_id = '007'")
    assert first == second != database.read(table="claims").layouts[0].checksum


@everywhere
def test_odd_names_are_quoted_and_columns_are_mapped(database):
    schema = "main" if database.kind == "sqlite" else '"fy.2024"'
    if database.kind != "sqlite":
        database.execute(f"create schema if not exists {schema}")
    database.execute(f'create table {schema}."Order Lines" as {ONE_ROW}, 2 as "Paid ($000)"')
    found = database.read(table=f"{schema}.Order Lines", columns={COST: "Paid ($000)"})
    assert found.kept(COST) == [2000]


@everywhere
def test_a_result_without_rows_is_read(database):
    assert database.read(query="select * from claims where 1 = 0").rows == []


@everywhere
def test_two_columns_of_one_name_are_not_guessed_between(database):
    with pytest.raises(LossmartError, match=f"could both be {COST}"):
        database.read(query=f"{ONE_ROW}, 1 as {COST}, 2 as {COST}")


@everywhere
def test_a_missing_table_is_named(database):
    with pytest.raises(LossmartError, match=r"\[rows\] cannot be read: .*rows") as raised:
        database.read(table="rows")
    assert "lossmart_rows" not in str(raised.value)


@everywhere
@pytest.mark.parametrize(
    "query",
    [
        "delete from claims returning *",
        "select * from claims; delete from claims",
        "with gone as (delete from claims returning *) select * from gone",
        "with a as (select 1) delete from claims returning *",
    ],
)
def test_a_query_cannot_write(database, query):
    with pytest.raises(LossmartError, match=r"SELECT|syntax error|data-modifying"):
        database.read(query=query)
    assert len(database.read(table="claims").rows) == 4


@on("duckdb", "postgres")
def test_a_select_cannot_write_either(database):
    database.execute("create sequence numbers")
    with pytest.raises(LossmartError, match="read-only"):
        database.read(query=f"{ONE_ROW}, nextval('numbers') as {COST}")


@on("duckdb", "postgres")
def test_a_time_with_a_zone_becomes_utc(database):
    query = f"select 'a' as device_id, timestamptz '2024-05-06 08:30:15.25-04' as {TIME}"
    assert database.read(query=query).kept(TIME) == [dt.datetime(2024, 5, 6, 12, 30, 15, 250000)]


@on("postgres")
@pytest.mark.parametrize("mark", [".", ","])
@pytest.mark.parametrize(
    ("cell", "amounts"),
    [
        ("1234.567::numeric(12, 3)", [1234.567]),
        ("1e10::numeric", [1e10]),
        ("(-1234.56)::money", [-1234.56]),
        ("1.125::real", [1.125]),
        ("'NaN'::numeric", [None]),
        ("'Infinity'::numeric", [None]),
    ],
)
def test_postgres_amounts_keep_their_value(database, cell, amounts, mark):
    query = f"{ONE_ROW}, {cell} as {COST}, gen_random_uuid(), array[1], interval '1 day'"
    assert database.read(query=query, decimal_mark=mark).kept(COST) == amounts


@on("sqlite")
def test_a_sqlite_column_may_change_type_in_any_batch(database, monkeypatch):
    monkeypatch.setattr(databases, "BATCH_ROWS", 2)
    cells = ["null", "null", "1", "2", "2.5", "'$1,000'", "'lost'", "x'ff'", "1e999", "17.1"]
    rows = ", ".join(f"({i}, '2024-05-06 08:00', {cell})" for i, cell in enumerate(cells))
    database.execute(f"create table t (device_id, {TIME}, {COST}); insert into t values {rows}")
    found = database.read(table="t")
    assert found.kept(COST) == [None, None, 1, 2, 2.5, 1000, None, None, None, 17.1]
    assert [re.search(r"row (\d+)", cell)[1] for cell in found.unreadable_cells] == ["7", "8", "9"]


@on("duckdb")
def test_a_duckdb_file_may_be_open_here_and_is_left_free_to_replace(database):
    path = database.folder / database.name
    with duckdb.connect(path) as notebook:
        assert len(database.read(table="claims").rows) == 4
        notebook.execute("delete from claims where device_id is null")
    assert len(database.read(table="claims").rows) == 3
    with pytest.raises(LossmartError):
        database.read(table="nowhere")
    # DuckDB would refuse another configuration if a connection were still open.
    duckdb.connect(path, config={"threads": 1}).close()


@everywhere
def test_check_reads_a_table_and_scoring_finds_no_file(database, capsys):
    database.read(query="select * from claims where device_id is not null")
    assert run_check(database.folder, {}, None)
    printed = capsys.readouterr().out
    assert "3 read, 1 duplicate, 0 unreadable" in printed
    assert "Part of no input" not in printed
    write(database.folder, {"accidents.csv": ""})
    config = load_config(database.folder).of("accidents")
    assert find_files(database.folder, "accidents", config) == []


@on("postgres")
@pytest.mark.parametrize(
    "form", ["{user}:${{SECRET}}@{rest}", "{user}@{rest}?password=${{SECRET}}"]
)
def test_a_password_comes_from_a_variable_and_is_not_recorded(database, monkeypatch, form):
    user, rest = database.name.split("@")
    monkeypatch.delenv("PGPASSWORD")
    monkeypatch.setenv("SECRET", PASSWORD)
    found = database.read(database=form.format(user=user, rest=rest), table="claims")
    assert list(found.counts) == [f"postgresql://{rest} [claims]"]
    assert not any(secret in repr(found.layouts) for secret in SECRETS)


@on("postgres")
@pytest.mark.parametrize(
    ("url", "message"),
    [
        ("postgresql://{user}:{escaped}x@{server}", "password authentication failed"),
        ("postgresql://{user}:{escaped}@{server}x", 'database "postgresx" does not exist'),
        ("postgresql://{user}:{escaped}@127.0.0.1:{closed}/x", "refused"),
        ("postgresql://{user}:{raw}@{server}", "write @ as %40"),
        ("postgresql://{user}:Tb9c%Rd5n@{server}", "malformed"),
        ("postgresql://{user}@{server}?password=Xq7v&Zk4w", "malformed"),
        ("mysql://{user}:{escaped}@{server}", "neither a file nor a URL"),
        ("password=Xq7v", "neither a file nor a URL"),
    ],
)
def test_no_failure_shows_a_password(database, monkeypatch, capfd, url, message):
    parts = {"user": USER, "server": database.name.split("@")[1], "closed": free_port()}
    monkeypatch.delenv("PGPASSWORD")
    monkeypatch.setenv("URL", url.format(raw=PASSWORD, escaped=quote(PASSWORD, safe=""), **parts))
    with pytest.raises(LossmartError, match=message) as raised:
        database.read(database="${URL}", table="claims")
    frames = raised.tb.tb_next
    report = traceback.TracebackException(raised.type, raised.value, frames, capture_locals=True)
    shown = "".join([*report.format(), *capfd.readouterr()])
    assert raised.value.__context__ is None
    assert not any(secret in shown for secret in SECRETS)


@pytest.mark.parametrize(
    "keys",
    [
        "{table: t, database: 'postgresql://me:Xq7v@host/db'}",
        "{table: t, database: 'postgresql://me:Xq7v${A}@host/db'}",
        "{table: t, database: 'postgresql://me@corp:Xq7v@host/db'}",
        "{table: t, database: 'postgresql://host/db?password=Xq7v'}",
        "{table: t, database: host=a password = Xq7v}",
        "{table: t, database: {host: a, password: Xq7v}}",
        "{files: ['postgresql://me:Xq7v@host/db']}",
        "postgresql://me:Xq7v@host/db",
    ],
)
def test_a_written_password_is_refused_and_not_repeated(tmp_path, keys):
    with pytest.raises(LossmartError, match="PGPASSWORD") as raised:
        load_config(write(tmp_path, {"lossmart.yml": f"inputs:\n  accidents: {keys}"}))
    assert "Xq7v" not in "".join(traceback.format_exception(raised.value))


@on("sqlite")
@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, 'either "table:" or "query:"'),
        ({"table": "a", "query": "select 1"}, 'either "table:" or "query:"'),
        ({"table": "a", "database": None}, 'needs "database:"'),
        ({"table": "a", "files": "a.csv"}, "describes files"),
        ({"table": 'a"b'}, "is not a name"),
        ({"table": "a", "database": "absent.duckdb"}, "there is no file"),
        ({"table": "a", "database": "lossmart.yml"}, "neither a DuckDB nor a SQLite"),
        ({"table": "a", "database": "${LOSSMART_UNSET}"}, "LOSSMART_UNSET is not set"),
        ({"table": "claims", "columns": {"device_id": {"from_path": "folder"}}}, "has no path"),
    ],
)
def test_a_mistake_in_the_keys_is_explained(database, keys, message):
    with pytest.raises(LossmartError, match=message):
        database.read(**keys)
    assert not (database.folder / "absent.duckdb").exists()


@on("sqlite")
def test_a_missing_driver_names_the_extra(database, monkeypatch):
    monkeypatch.setitem(sys.modules, "adbc_driver_sqlite.dbapi", None)
    with pytest.raises(LossmartError, match=r"pip install '\.\[databases\]'"):
        database.read(table="claims")
