"""Plain dbt in a copy of the checkout, and the promises that every public table makes."""

import json
import re
import shutil

import duckdb
import pytest

from lossmart import LossmartError
from lossmart.warehouse.database import connect, literal
from lossmart.warehouse.manifest import load_project
from lossmart.warehouse.runner import Runner
from tests.support.commands import (
    CHECKOUT,
    DBT,
    Built,
    assert_same_table,
    copy_project,
    run,
    succeeds,
)
from tests.support.files import small_input, write

PLAIN_TYPES = {"VARCHAR", "INTEGER", "BIGINT", "DOUBLE", "BOOLEAN", "DATE", "TIMESTAMP"}


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    folder = copy_project(tmp_path_factory.mktemp("checkout"))
    succeeds(DBT, "build", cwd=folder)
    shutil.copy(folder / "target/run_results.json", folder / "build_results.json")
    return folder


@pytest.fixture
def nodes(checkout):
    return json.loads((checkout / "target/manifest.json").read_text())["nodes"]


def broken_promises(nodes, built):
    models = {
        f"{node['schema']}.{node['alias']}": node
        for node in nodes.values()
        if node["resource_type"] == "model" and node["database"] == "lossmart"
    }
    comments = dict(
        built.rows("select schema_name || '.' || table_name, comment from duckdb_tables()")
    )
    for table in built.tables():
        model = models[table]
        tests = {
            node["test_metadata"]["name"]
            for node in nodes.values()
            if node.get("attached_node") == model["unique_id"]
        }
        columns = built.rows(
            "select column_name, data_type, comment from duckdb_columns() "
            "where schema_name || '.' || table_name = ?",
            table,
        )
        kept = {
            "a contract": model["config"]["contract"]["enforced"],
            "a key test": "unique_key" in tests,
            "a test for NaN": "finite_numbers" in tests or all(c[1] != "DOUBLE" for c in columns),
            "a stated grain": "One row" in (comments.get(table) or ""),
            **{f"a plain type for {name}": kind in PLAIN_TYPES for name, kind, _ in columns},
            **{f"a comment on {name}": comment for name, _, comment in columns},
        }
        yield from (f"{table} lacks {promise}" for promise, is_kept in kept.items() if not is_kept)


def test_every_public_table_has_a_contract_a_key_test_and_comments(nodes, demo):
    assert list(broken_promises(nodes, demo)) == []


def test_a_table_without_them_is_caught(tmp_path, nodes, demo):
    built = Built(shutil.copy(demo.database, tmp_path))
    with duckdb.connect(built.database) as session:
        session.execute("comment on column audit.build.seed is null")
    nodes["model.lossmart.build"]["config"]["contract"]["enforced"] = False
    untested = {k: n for k, n in nodes.items() if n.get("attached_node") != "model.lossmart.build"}
    assert set(broken_promises(untested, built)) == {
        "audit.build lacks a contract",
        "audit.build lacks a key test",
        "audit.build lacks a comment on seed",
    }


def test_plain_dbt_build_runs_the_unit_tests_and_equals_the_command(checkout, demo):
    results = json.loads((checkout / "build_results.json").read_text())["results"]
    assert {r["status"] for r in results if r["unique_id"].startswith("unit_test.")} == {"pass"}
    built = Built(checkout / "lossmart.duckdb")
    assert built.tables() == demo.tables()
    for table in set(demo.tables()) - {"audit.build"}:
        assert_same_table(built, demo, table)


def test_scorings_models_are_in_the_lineage(nodes):
    parents = nodes["model.lossmart.priced_trips"]["depends_on"]["nodes"]
    assert {"model.lossmart.class_rates", "model.lossmart.trip_totals"} <= set(parents)


def test_dbt_docs_describe_every_model(checkout, nodes):
    succeeds(DBT, "docs", "generate", cwd=checkout)
    catalog = json.loads((checkout / "target/catalog.json").read_text())["nodes"]
    models = {key: node for key, node in nodes.items() if node["resource_type"] != "test"}
    unstored = ("ephemeral", "lossmart_scoring_step", "lossmart_table_macro")
    stored = {key for key, node in models.items() if node["config"]["materialized"] not in unstored}
    assert catalog.keys() == stored
    assert [key for key, node in models.items() if not node["description"]] == []


def exposed_tables(checkout, exposure):
    manifest = json.loads((checkout / "target/manifest.json").read_text())
    parents = manifest["exposures"][f"exposure.lossmart.{exposure}"]["depends_on"]["nodes"]
    return {"{schema}.{alias}".format_map(manifest["nodes"][key]) for key in parents}


def test_the_bi_exposure_holds_every_public_table(checkout, demo):
    assert exposed_tables(checkout, "bi_tables") == set(demo.tables())


def test_the_reports_exposure_holds_the_tables_that_it_names(checkout, demo):
    source = "".join(path.read_text() for path in (CHECKOUT / "src/lossmart/report").rglob("*.py"))
    named = set(re.findall(r"\w+\.\w+", source)) & set(demo.tables())
    assert "reserves.reserve_bias" in named
    assert exposed_tables(checkout, "report") >= named


def test_one_analysis_builds_alone_from_a_folder_and_its_settings(tmp_path):
    write(small_input(copy_project(tmp_path) / "mine"), {"lossmart.yml": "settings: {seed: 3}"})
    succeeds(DBT, "build", "--select", "+tag:reserves", "--vars", "{input_dir: mine}", cwd=tmp_path)
    built = Built(tmp_path / "lossmart.duckdb")
    assert built.rows("select analyses, seed from audit.build") == [("reserves", 3)]
    assert built.rows("select count(*) from reserves.reserve_fits where scope = 'insurer'") == [
        (3,)
    ]


def failing_in_the_runner(folder):
    with connect(folder / "lossmart.duckdb", read_only=True) as session:
        session.execute(f"attach {literal(folder / 'lossmart_work.duckdb')} as work (read_only)")
        runner = Runner(session, load_project())
        for test in runner.project.tests:
            try:
                runner.test(test)
            except LossmartError:
                yield test.name


def test_the_data_tests_fail_on_damaged_tables(tmp_path, checkout):
    shutil.copytree(checkout, tmp_path, dirs_exist_ok=True)
    with duckdb.connect(tmp_path / "lossmart.duckdb") as session:
        session.execute("""
            delete from core.schedule_p where report_year = 1995;
            delete from reserves.reserve_revisions where report_year = 1995;
            delete from reserves.reserve_bias where scope = 'insurer';
            update reserves.reserve_fits set theta1 = 'nan';
            update reserves.reserve_scopes set scope_id = 'same' where scope = 'line';
            insert into telematics.trips (trip_id, seconds) values ('lost', 300);
            insert into telematics.hmm_states (state, initial_probability) values (99, 0.5);
            insert into telematics.accident_matches (device_id, occurred_at, trip_id)
            values ('car', '2024-01-01', 'lost');
            insert into diversification.risk_contributions
            values ('G1', 2000, 'WI', 'Surety', 1, 1, 1, 0.5);
        """)
    assert run(DBT, "test", "--exclude-resource-type", "unit_test", cwd=tmp_path).returncode == 1
    results = json.loads((tmp_path / "target/run_results.json").read_text())["results"]
    failed = sorted(r["unique_id"].split(".")[2] for r in results if r["status"] != "pass")
    assert failed == sorted(failing_in_the_runner(tmp_path))
    assert failed == [
        "adds_up_to_one_hmm_states_initial_probability",
        "adds_up_to_one_risk_contributions__insurer_id_year___euler_share__True",
        "every_accident_counts_for_its_device",
        "every_matched_accident_is_in_the_sample",
        "every_scope_is_estimated_or_skipped",
        "every_second_is_in_one_trip_and_state",
        "finite_numbers_reserve_fits_",
        "reserve_funnels_end_at_their_samples",
        "rows_are_accounted_for_schedule_p_schedule_p",
        "unique_key_reserve_scopes_scope__scope_id",
    ]


def test_an_unknown_var_is_an_error(tmp_path):
    done = run(
        DBT, "run", "--select", "+settings", "--vars", "{sead: 1}", cwd=copy_project(tmp_path)
    )
    assert done.returncode == 1
    assert 'Did you mean "seed"' in done.stdout
