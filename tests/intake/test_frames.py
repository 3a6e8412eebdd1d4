"""Frames, Arrow tables and DuckDB relations as inputs."""

import datetime as dt
import subprocess
import sys
from decimal import Decimal

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from lossmart import LossmartError
from lossmart.catalog.inputs import INPUTS
from lossmart.intake import tables
from lossmart.intake.reading import read_input
from lossmart.intake.supply import file_of_rows, files_of_input
from tests.support.files import write
from tests.support.forms import SAMPLES, columns_of

TABLE = '"my db"."a.b"."Rows"'
KINDS = {
    "arrow": lambda table: table,
    "reader": lambda table: table.to_reader(max_chunksize=1),
    "pandas": lambda table: table.to_pandas(),
    "objects": lambda table: table.to_pandas().astype(object),
    "categories": lambda table: table.to_pandas().astype("category"),
    "polars": pl.from_arrow,
    "lazy": lambda table: pl.from_arrow(table).lazy(),
    "duckdb": lambda table: duckdb.connect().from_arrow(table),
}


@pytest.fixture
def session():
    with duckdb.connect() as session:
        session.execute("""attach ':memory:' as "my db"; create schema "my db"."a.b" """)
        yield session


@pytest.fixture
def read(session, tmp_path):
    def kept_rows(name, rows, columns, config="", share=0.0):
        folder = write(tmp_path, {"lossmart.yml": config})
        file = file_of_rows(name, rows, "the frame", tmp_path / "scratch", folder)
        (layout,) = read_input(session, INPUTS[name], [file], TABLE, share)
        assert (layout.file, layout.format, layout.origin) == ("the frame", "table", "user")
        return session.sql(f"select {columns} from {TABLE} where status = 'kept'").fetchall()

    return kept_rows


def sample(name):
    names = [column.name for column in columns_of(name)]
    return pa.table(list(map(list, zip(*SAMPLES[name], strict=True))), names=names)


def accidents(costs):
    times = pd.date_range("2024-05-06 08:30", periods=len(costs), freq="h")
    names = [column.name for column in columns_of("accidents")]
    return pd.DataFrame(dict(zip(names, ["car", times, costs], strict=True)))


COST = columns_of("accidents")[2].name


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("name", ["schedule_p", "telematics", "state_page"])
def test_every_kind_of_table_gives_the_same_rows(read, name, kind):
    table = sample(name)
    assert read(name, KINDS[kind](table), ", ".join(table.column_names)) == SAMPLES[name]


def test_equal_rows_have_one_checksum_and_a_changed_cell_another(tmp_path, monkeypatch):
    monkeypatch.setattr(tables, "BATCH_ROWS", 3)
    table = pa.concat_tables([sample("schedule_p")] * 4)
    copies = [make(table) for kind, make in KINDS.items() if kind != "objects"]
    digests = {file_of_rows("schedule_p", rows, "x", tmp_path).checksum for rows in copies}
    assert len(digests) == 1
    changed = table.to_pandas()
    changed.loc[7, "paid_loss"] = 0.01
    assert file_of_rows("schedule_p", changed, "x", tmp_path).checksum not in digests


@pytest.mark.parametrize("drop", [True, False])
def test_a_named_index_is_data(read, drop):
    frame = sample("schedule_p").to_pandas().set_index(["insurer_id", "line"], drop=drop)
    assert read("schedule_p", frame, "insurer_id, line") == [("007", "Homeowners"), ("12", "Fire")]


@pytest.mark.parametrize("values", ["net_premiums_written", ["net_premiums_written"]])
def test_a_pivoted_frame_has_a_column_a_year(read, values):
    table = sample("net_premiums")
    key, year, line, _ = table.column_names
    frame = table.to_pandas().pivot(index=[key, line], columns=year, values=values)
    rows = read("net_premiums", frame, ", ".join(table.column_names))
    assert sorted(rows) == sorted(SAMPLES["net_premiums"])


@pytest.mark.parametrize(("mark", "text"), [(".", "1,234.5"), (",", "1.234,5")])
def test_objects_of_mixed_types_keep_their_values(read, mark, text):
    costs = [1.234, np.float32(2.125), 7, text, Decimal("1E+3"), Decimal("0.125"), np.nan, pd.NA]
    config = f'inputs: {{accidents: {{decimal_mark: "{mark}"}}}}'
    rows = read("accidents", accidents(costs), COST, config)
    assert [cost for (cost,) in rows] == [1.234, 2.125, 7, 1234.5, 1000, 0.125, None, None]


def test_odd_columns_that_are_not_used_do_no_harm(read):
    frame = accidents([1.0, 2.0]).assign(
        band=pd.cut([1, 9], 2), things=[[1], {"a": object()}], month=pd.Period("2024-05"), z=1j
    )
    frame = pd.concat([frame, frame[["z"]]], axis=1)
    assert read("accidents", frame, COST) == [(1.0,), (2.0,)]


def test_a_time_with_a_zone_is_read_in_utc(read):
    frame = accidents([1.0])
    time = frame.columns[1]
    frame[time] = frame[time].dt.tz_localize("America/New_York").dt.as_unit("ns")
    assert read("accidents", frame, time) == [(dt.datetime(2024, 5, 6, 12, 30),)]


def test_a_bad_cell_is_named_by_its_row(read):
    with pytest.raises(LossmartError, match=f'the frame, row 2, {COST}: "inf" is not a number'):
        read("accidents", accidents([1.0, np.inf]), COST)


@pytest.mark.parametrize("kind", KINDS)
def test_a_table_without_rows_is_read(read, kind):
    assert read("schedule_p", KINDS[kind](sample("schedule_p")[:0]), "*") == []


@pytest.mark.parametrize("rows", [None, "a.csv", [1], {"a": [1]}, pd.Series([1]), pl.Series([1])])
def test_what_is_no_table_is_refused(read, rows):
    with pytest.raises(LossmartError, match=r"the frame is of type \w+, which is not a table"):
        read("schedule_p", rows, "*")


def test_a_lazy_frame_that_fails_is_named(read):
    with pytest.raises(LossmartError, match=r"the frame cannot be read: .*nowhere"):
        read("schedule_p", pl.LazyFrame({"a": [1]}).select("nowhere"), "*")


def test_no_files_give_an_empty_table(session):
    assert read_input(session, INPUTS["telematics"], [], TABLE, 0) == []
    assert session.sql(f"select status, speed_mph from {TABLE}").fetchall() == []


def test_the_faults_of_all_files_are_raised_together(session, tmp_path):
    write(tmp_path, {"accidents/a.csv": "", "accidents/b.csv": "x,y\n1,2"})
    files = files_of_input("accidents", tmp_path, tmp_path)
    with pytest.raises(LossmartError, match=r"(?s)a\.csv: it is empty.*b\.csv, line 1"):
        read_input(session, INPUTS["accidents"], files, TABLE, 0)


def test_warnings_about_speeds_are_among_the_notes(session, tmp_path):
    times = pd.date_range("2024-05-06", periods=300, freq="s")
    frame = pd.DataFrame({"device_id": "a", "recorded_at": times, "speed_mph": 120, "accel_x": 0})
    file = file_of_rows("telematics", frame, "fleet", tmp_path)
    (layout,) = read_input(session, INPUTS["telematics"], [file], TABLE, 0)
    assert "Are its speeds in km/h?" in layout.notes[-1]


def test_finding_files_loads_no_heavy_library():
    heavy = "{'pandas', 'numba', 'pyarrow'}"
    code = f"import sys, lossmart.intake.supply; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.parametrize("column", ["net_premiums_written", "net_premiums_written 2014"])
def test_a_stored_number_ignores_the_decimal_mark_of_text(read, column):
    frame = pd.DataFrame({"company_code": [1], "line": ["4"], column: [1.234]})
    if "2014" not in column:
        frame["year"] = 2014
    config = """
        inputs:
          net_premiums: {decimal_mark: ",", columns: {net_premiums_written: {aliases: {"-": 0}}}}
    """
    assert read("net_premiums", frame, "net_premiums_written", config) == [(1.234,)]


def test_an_infinite_time_is_a_rejected_row(read):
    rows = duckdb.connect().sql(f"""
        select 'a' as device_id, unnest(['infinity', '2024-05-06 08:00']::timestamp[])
            as {columns_of("accidents")[1].name}
    """)
    assert read("accidents", rows, "source_line", share=0.5) == [(2,)]
