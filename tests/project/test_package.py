"""Lossmart as a package in a user's own dbt project: the example, with names that could clash."""

import json
import shutil
from datetime import date

import duckdb
import pandas as pd
import pytest
import yaml

import lossmart
from tests.support.commands import CHECKOUT, DBT, Built, run, succeeds
from tests.support.files import write

EXAMPLE = CHECKOUT / "examples/warehouse"
CLASHING_MODELS = ["inputs", "schedule_p", "settings", "states", "trips"]
CLASHING_MACROS = """
{% macro setting(name) %} oops {% endmacro %}
{% macro tested_model() %} oops {% endmacro %}
{% macro generate_alias_name(custom, node) -%}
    {{ 'x_' if node.package_name == 'lossmart' }}{{ node.name }}
{%- endmacro %}
{% test unique_key(model) %} select 1 {% endtest %}
"""


def copy_example(folder, package, variables):
    shutil.copytree(
        EXAMPLE,
        folder,
        ignore=shutil.ignore_patterns("dbt_packages", "target", "*.duckdb", "*-lock.yml"),
    )
    project = yaml.safe_load((folder / "dbt_project.yml").read_text())
    project["vars"] |= variables
    files = {"dbt_project.yml": project, "packages.yml": {"packages": [package]}}
    write(folder, {name: yaml.safe_dump(content) for name, content in files.items()})
    succeeds(DBT, "deps", cwd=folder)
    return folder


@pytest.fixture(scope="module")
def by_the_command(tmp_path_factory):
    output = tmp_path_factory.mktemp("command") / "lossmart.duckdb"
    return Built(lossmart.build(output=output, input_dir=EXAMPLE / "files").path)


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("project") / "warehouse"
    copy_example(folder, {"local": str(CHECKOUT)}, {"seed": "their own", "input_dir": "theirs"})
    model = "{{ config(schema='core') }} select 1 as theirs"
    write(folder, {f"models/{name}.sql": model for name in CLASHING_MODELS})
    write(folder, {"macros/theirs.sql": CLASHING_MACROS})
    succeeds(DBT, "build", cwd=folder)
    return folder


def assert_same(project, expected, tables):
    built = Built(project / "warehouse.duckdb")
    for table in tables:
        one = built.frame(f"from lossmart_{table} order by all")
        other = expected.frame(f"from {table} order by all")
        pd.testing.assert_frame_equal(one, other, rtol=1e-9, atol=1e-12, obj=table)


def test_its_own_model_gives_the_commands_tables(project, by_the_command):
    tables = set(by_the_command.tables()) - {"audit.build", "audit.inputs"}
    assert_same(project, by_the_command, tables)
    built = Built(project / "warehouse.duckdb")
    assert built.rows("select input, file, rows_read from lossmart_audit.inputs") == [
        ("schedule_p", "ref('losses')", 55)
    ]
    assert built.rows("from bias_by_year")


def test_nothing_of_theirs_is_touched_or_taken_for_ours(project):
    built = Built(project / "warehouse.duckdb")
    theirs = {table for table in built.tables() if not table.startswith("lossmart_")}
    assert theirs == {
        *("main.bias_by_year", "main.losses", "main.synthetic_ledger"),
        *(f"main_core.{name}" for name in CLASHING_MODELS),
    }
    assert built.rows("select seed from lossmart_audit.build") == [(1,)]
    assert [path.name for path in project.glob("*.duckdb")] == ["warehouse.duckdb"]
    macros = "select schema_name from duckdb_functions() where function_name = 'what_if'"
    assert built.rows(macros) == [("lossmart_diversification",)]


def test_the_users_docs_can_be_generated_before_any_build(tmp_path, project):
    shutil.copytree(project, tmp_path, dirs_exist_ok=True, symlinks=True)
    (tmp_path / "warehouse.duckdb").unlink()
    succeeds(DBT, "docs", "generate", "--select", "tag:audit", cwd=tmp_path)


def test_the_lineage_is_joined(project):
    parents = json.loads((project / "target/manifest.json").read_text())["parent_map"]
    assert "model.warehouse.losses" in parents["model.lossmart.input_schedule_p"]
    assert parents["model.warehouse.bias_by_year"] == ["model.lossmart.reserve_bias"]


def test_files_and_a_source_give_the_same_through_a_git_url(tmp_path, by_the_command):
    if not (CHECKOUT / ".git").exists():
        pytest.skip("This copy is not a git repository.")
    revision = succeeds("git", "rev-parse", "HEAD", cwd=CHECKOUT).strip()
    inputs = {"law_adoptions": "source('raw', 'adoptions')", "accidents": "ref('crashes', v=1)"}
    variables = {
        "lossmart": {"input_dir": "files", "inputs": inputs, "valuation_date": date(2024, 12, 31)}
    }
    package = {"git": CHECKOUT.as_uri(), "revision": revision}
    project = copy_example(tmp_path / "warehouse", package, variables)
    source = {"name": "raw", "schema": "main", "tables": [{"name": "adoptions"}]}
    versioned = {"name": "crashes", "versions": [{"v": 1}, {"v": 2}]}
    write(project, {"models/raw.yml": yaml.safe_dump({"sources": [source], "models": [versioned]})})
    for version in (1, 2):
        crash = f"select 'v{version}' as device_id, '2024-03-01 08:00:00' as occurred_at"
        write(project, {f"models/crashes_v{version}.sql": crash})
    with duckdb.connect(project / "warehouse.duckdb") as session:
        session.execute(
            "create table adoptions as select 'Wisconsin' as state, 1991 as adoption_year"
        )

    # dbt also selects the tests of the audit, which this build does not make.
    succeeds(
        DBT, "build", "--select", "+bias_by_year", "+input_law_adoptions", "+accidents", cwd=project
    )

    assert_same(project, by_the_command, ["core.schedule_p", "reserves.reserve_bias"])
    read = "select state, adoption_year from lossmart_work.input_law_adoptions"
    assert Built(project / "warehouse.duckdb").rows(read) == [("WI", 1991)]
    crashed = "select device_id from lossmart_core.accidents"
    assert Built(project / "warehouse.duckdb").rows(crashed) == [("v1",)]

    # The example's file is marked as synthetic, and the source is the user's.
    assert (
        "never share a database"
        in run(DBT, "run", "--select", "lossmart.audit.inputs", cwd=project).stdout
    )
