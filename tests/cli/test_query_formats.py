"""`lossmart query` as CSV and JSON."""

import csv
import io
import json
import subprocess
import threading
from decimal import Decimal

import duckdb
import pytest

from lossmart import LossmartError
from lossmart.cli.query import run_query
from tests.support.commands import LOSSMART


@pytest.fixture(scope="module")
def database(tmp_path_factory):
    path = tmp_path_factory.mktemp("query") / "small.duckdb"
    with duckdb.connect(path) as session:
        session.execute("create table t as select range as x from range(25000)")
    return path


@pytest.fixture
def query(database, capsysbinary):
    def run(sql, text_format):
        run_query(database, sql, text_format)
        return capsysbinary.readouterr().out.decode()

    return run


def strict_json(text):
    return json.loads(text, parse_float=Decimal, parse_constant=pytest.fail)


def test_json_holds_each_value_exactly(query):
    values = {
        "0.1::double + 0.2::double": Decimal("0.30000000000000004"),
        "12345678901234567890.123456789": Decimal("12345678901234567890.123456789"),
        "-0.5::decimal(1, 1)": Decimal("-0.5"),
        "(1::hugeint << 100) + 1": 2**100 + 1,
        "['nan'::double, 'inf', '-inf', null]": ["NaN", "Infinity", "-Infinity", None],
        "{'a': [{'b': 'nan'::float}], 'c': []::int[]}": {"a": [{"b": "NaN"}], "c": []},
        "map {1: true}": {"1": True},
        "date '2024-02-29'": "2024-02-29",
        "timestamp_ns '2024-02-29 01:02:03.123456789'": "2024-02-29T01:02:03.123456789",
        "interval 1 month": "1 month",
        """'=é"' || chr(10)""": '=é"\n',
        """'{"a": "nan"}'::json""": {"a": "nan"},
        "'[NaN]'::json": "[NaN]",
        "null": None,
    }
    (row,) = strict_json(query(f"select {', '.join(values)}", "json"))
    assert list(row.values()) == list(values.values())


def test_every_type_gives_valid_json_and_csv(query):
    objects = strict_json(query("from test_all_types()", "json"))
    header, *rows = csv.reader(io.StringIO(query("from test_all_types()", "csv"), newline=""))
    assert [list(row) for row in objects] == [header] * 3
    assert [len(row) for row in rows] == [len(header)] * 3
    assert set(objects[2].values()) == {None}


def test_a_table_shows_each_value_as_csv_does(query):
    sql = "select * exclude (varchar, double) from test_all_types() limit 2"
    _, *rows = csv.reader(io.StringIO(query(sql, "csv"), newline=""))
    lines = query(sql, "table").splitlines()[2:]
    for row, line in zip(rows, lines, strict=True):
        assert [text for text in row if text.isprintable() and text.lstrip("'") not in line] == []


def test_a_table_rounds_doubles_to_15_digits_and_aligns_numbers(query):
    sql = """
        select unnest([0.1::double + 0.2::double, 1, 1e20, 1 / 3, null, 'nan']) as x,
            unnest(['a' || chr(10), 'b']) as x, true as yes
    """
    header, _, *lines = query(sql, "table").splitlines()
    assert header.split() == ["x", "x", "yes"]
    assert lines[0] == "              0.3  a\\n   true"
    shown = [line.split()[0] for line in lines[1:]]
    assert shown == ["1", "1e+20", "0.333333333333333", "NULL", "nan"]


@pytest.mark.parametrize("sql", ["describe t", "show tables", "explain from t", "summarize t"])
def test_statements_that_describe_the_database_print_a_table(query, sql):
    assert len(query(sql, "table").splitlines()) >= 3


def test_columns_of_one_name_are_all_kept(query):
    sql = "select 1 as a, 2 as a, 3 as a_1"
    assert strict_json(query(sql, "json")) == [{"a": 1, "a_2": 2, "a_1": 3}]
    assert query(sql, "csv") == "a,a,a_1\n1,2,3\n"


def test_csv_follows_the_rules_of_an_export(query):
    sql = "select -0.1::double - 0.2::double as n, '-1' as t, '' as empty, null as missing"
    assert query(sql, "csv") == 'n,t,empty,missing\n-0.30000000000000004,"\'-1","",\n'


def test_rows_keep_their_order_across_batches(query):
    sql = "select 'é'; from t order by x desc; -- Last first."
    expected = list(reversed(range(25000)))
    assert [row["x"] for row in strict_json(query(sql, "json"))] == expected
    assert query(sql, "csv").split() == ["x", *map(str, expected)]


def test_no_rows_are_still_valid(query):
    assert strict_json(query("from t where false", "json")) == []
    assert query("from t where false", "csv") == "x\n"


@pytest.mark.parametrize("text_format", ["table", "csv", "json"])
def test_a_query_cannot_change_the_database(query, database, text_format):
    before = database.read_bytes()
    for sql in ("delete from t returning x", "create table u as from t", "select 1; drop table t"):
        with pytest.raises(LossmartError, match="read-only"):
            query(sql, text_format)
    assert database.read_bytes() == before


@pytest.mark.parametrize(
    ("text_format", "rows"), [("table", 10**5), ("csv", 10**15), ("json", 10**15)]
)
def test_rows_stream_and_a_closed_pipe_ends_them_quietly(database, text_format, rows):
    command = [LOSSMART, "query", f"from range({rows})", "--format", text_format]
    with subprocess.Popen(
        [*command, "--database", database],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
    ) as process:
        deadline = threading.Timer(60, process.kill)
        deadline.start()
        first = process.stdout.read(100)
        process.stdout.close()
        ending = (process.stderr.read(), process.wait())
        deadline.cancel()
    assert b"range" in first
    assert ending == (b"", 0)
