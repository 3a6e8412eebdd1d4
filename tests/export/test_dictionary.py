"""Which tables an export holds, and what its dictionary says of them."""

import pandas as pd
import pyarrow.parquet as pq
import pytest

from lossmart.catalog.inputs import INPUTS
from tests.support.commands import LOSSMART, succeeds


def listed(folder, name="tables"):
    rows = pd.read_parquet(folder / f"dictionary.{name}.parquet")
    return rows.set_index(rows.table_schema + "." + rows.table_name)


@pytest.fixture(scope="module")
def exported(demo, tmp_path_factory):
    folder = tmp_path_factory.mktemp("exported")
    succeeds(LOSSMART, "export", folder, "--format", "parquet", "--database", demo.database)
    return folder


def test_the_dictionary_describes_every_public_table_and_its_file(exported, demo):
    tables, columns = listed(exported), listed(exported, "columns")
    assert sorted(tables.index) == demo.tables()
    counts = " union all ".join(f"select '{name}', count(*) from {name}" for name in tables.index)
    assert tables.row_count.to_dict() == dict(demo.rows(counts))
    for name, table in tables.iterrows():
        stored = pq.read_metadata(exported / table.file)
        assert stored.num_rows == table.row_count
        assert stored.schema.names == list(columns.column_name[[name]])
    assert tables.description.notna().all()
    assert columns[["data_type", "description"]].notna().all(axis=None)


def test_the_demos_synthetic_tables_stay_marked(exported):
    tables = listed(exported)
    # The demo has no loss run, and a table without a source must be empty.
    assert not tables.row_count[tables.origin.isna()].any()
    origins = tables.origin.dropna()
    assert {name for name in origins.index if "synthetic" not in origins[name]} == {
        "law.law_adoptions",
        "core.triangles",
        *(name for name in origins.index if name.startswith("reserves.") or "schedule_p" in name),
    }
    assert origins["reserves.reserve_bias"] == "public"
    assert origins["discounts.overall_discount"] == "public and synthetic"


def test_every_core_table_has_a_known_input(demo):
    assert {f"core.{name}" for each in INPUTS.values() for name in each.core_tables} == {
        table for table in demo.tables() if table.startswith("core.")
    }


def test_simulated_results_are_marked_even_on_the_users_data(export, out):
    export(
        "parquet",
        """
        update audit.inputs set origin = 'user';
        create table telematics.rates as select true as is_simulated;
        create table telematics.trips as select false as is_simulated;
        """,
    )
    origins = listed(out).origin
    assert list(origins[["telematics.rates", "telematics.trips"]]) == ["user and simulated", "user"]


@pytest.mark.parametrize("file_format", ["parquet", "csv", "xlsx"])
def test_a_database_without_inputs_exports(export, file_format):
    empty = "delete from audit.inputs; create table reserves.t (x int, is_simulated bool)"
    assert "Exported 3 tables" in export(file_format, empty)


def test_a_seed_marks_only_a_table_that_it_filled(export, out):
    export(
        "parquet",
        """
        create schema law; create table law.law_adoptions as select 'GA' as state;
        create schema discounts; create table discounts.overall_discount (scenario varchar);
        """,
    )
    origins = listed(out).origin
    assert origins["law.law_adoptions"] == "public"
    assert pd.isna(origins["discounts.overall_discount"])


def test_only_takes_an_analysis_with_its_inputs_and_the_audit(export, out):
    tables = ["reserves.a", "core.schedule_p", "telematics.b", "core.accidents", "main.mine"]
    export(
        "parquet", "".join(f"create table {name} (x int);" for name in tables), only=["reserves"]
    )
    assert list(listed(out).index) == [*tables[:2], "audit.build", "audit.inputs"]
