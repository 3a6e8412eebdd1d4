"""`lossmart.build`, as a notebook calls it."""

import duckdb
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import lossmart
from tests.support.files import small_input


@pytest.fixture(scope="module")
def from_files(tmp_path_factory):
    folder = small_input(tmp_path_factory.mktemp("files"))
    return lossmart.build(output=folder / "files.duckdb", input_dir=folder, only="reserves")


@pytest.fixture
def frame(from_files):
    return pd.read_csv(from_files.path.with_name("schedule_p.csv"))


def test_each_kind_of_frame_gives_what_the_file_gives_in_one_process(tmp_path, from_files, frame):
    expected = from_files.table("reserve_bias")
    assert len(expected)
    for convert in (pd.DataFrame, pl.from_pandas, pa.Table.from_pandas):
        inputs = {"schedule_p": convert(frame)}
        result = lossmart.build(inputs=inputs, output=tmp_path / "a.duckdb", only="reserves")
        pd.testing.assert_frame_equal(result["reserves.reserve_bias"], expected, rtol=1e-9)
        assert result.findings == from_files.findings
    assert {(found.analysis, found.origins) for found in result.findings} == {
        ("reserves", ("user",))
    }


def test_an_unchanged_frame_is_kept_and_a_changed_one_is_not(tmp_path, frame):
    def build(rows):
        return lossmart.build({"schedule_p": rows}, tmp_path / "a.duckdb")

    assert build(frame).kept == ()
    # A notebook often leaves such a connection open.
    with duckdb.connect(tmp_path / "a.duckdb", read_only=True):
        assert "reserves" in build(frame.copy()).kept
        shorter = build(frame[frame.report_year < frame.report_year.max()])
        assert "reserves" not in shorter.kept
        assert len(shorter["core.schedule_p"]) < len(frame)
    with duckdb.connect(shorter.path), pytest.raises(lossmart.LossmartError, match="for writing"):
        build(frame)


def test_tables_come_as_any_frame(from_files):
    assert isinstance(from_files.table("audit.inputs", "polars"), pl.DataFrame)
    assert isinstance(from_files.table("audit.inputs", "arrow"), pa.Table)
    assert "Reserves (user data)" in repr(from_files)
    with pytest.raises(lossmart.LossmartError, match=r'Did you mean "reserves\.reserve_bias"'):
        from_files.table("reserves.reserve_bais")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"inputs": {}}, "inputs is empty"),
        ({"inputs": pd.DataFrame()}, "must map names to tables"),
        ({"inputs": {"schedulep": pd.DataFrame()}}, 'Did you mean "schedule_p"'),
        ({"inputs": {"schedule_p": None}}, "schedule_p"),
        ({"inputs": {"schedule_p": pd.DataFrame({"a": [1]})}}, "accident_year"),
        ({"input_dir": ""}, "input_dir"),
        ({"settings": {"sead": 1}}, 'Did you mean "seed"'),
    ],
)
def test_a_mistake_is_named_and_leaves_no_file(tmp_path, arguments, message):
    with pytest.raises(lossmart.LossmartError, match=message):
        lossmart.build(output=tmp_path / "a.duckdb", **arguments)
    assert not list(tmp_path.iterdir())
