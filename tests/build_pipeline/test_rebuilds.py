"""A rebuild does only the work that is needed, and loses nothing of the user's."""

import shutil
from dataclasses import replace

import duckdb
import pytest

import lossmart
from lossmart.catalog.analyses import ANALYSES
from lossmart.catalog.settings import DEFAULTS
from lossmart.warehouse import build as warehouse
from lossmart.warehouse import storage
from lossmart.warehouse.manifest import load_project
from lossmart.warehouse.plan import plan_build
from lossmart.warehouse.request import Listener, Request
from tests.support.commands import Built, assert_same_table, build
from tests.support.files import small_input, write


class Steps(Listener):
    def __init__(self):
        self.names, self.counts = set(), None

    def on_step(self, name, done, total):
        self.names.add(name)
        self.counts = done, total


def steps_of(folder, full_refresh=False, **settings):
    steps, overrides = Steps(), {"input_dir": str(folder / "mine"), **settings}
    output = folder / "lossmart.duckdb"
    warehouse.build(Request(output=output, overrides=overrides, full_refresh=full_refresh), steps)
    return steps


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    folder = tmp_path_factory.mktemp("first")
    small_input(folder / "mine")
    return folder, steps_of(folder)


@pytest.fixture
def earlier(tmp_path, first):
    shutil.copytree(first[0], tmp_path, dirs_exist_ok=True)
    return Built(tmp_path / "lossmart.duckdb")


def change(built, statements):
    with duckdb.connect(built.database) as session:
        session.execute(statements)


def test_an_analysis_without_input_runs_no_model_and_no_test(first):
    steps = first[1]
    assert {"reserve_bias", "unique_key_reserve_scopes_scope__scope_id"} <= steps.names
    assert not steps.names & {"trips", "law_fits", "unique_key_policy_forecasts_policy_id"}
    assert steps.counts == (len(steps.names), len(steps.names))


def test_with_nothing_changed_the_file_is_not_touched_and_the_build_says_so(tmp_path, earlier):
    before = earlier.database.read_bytes()
    (tmp_path / "mine/schedule_p.csv").touch()
    printed = build(tmp_path, "--input", "mine", "--set", "threads=1").printed
    assert "unchanged: reserves, telematics" in printed
    assert "is up to date" in printed
    assert earlier.database.read_bytes() == before
    assert "Built" in build(tmp_path, "--input", "mine", "--full-refresh").printed


def test_a_partial_rebuild_gives_the_tables_of_a_whole_one(tmp_path, earlier):
    write(tmp_path, {"mine/law_adoptions.csv": "state,adoption_year\nWI,1991\n"})
    steps = steps_of(tmp_path, shrinkage_pairs=5)
    assert "schedule_p_diversification" in steps.names
    assert "reserve_bias" not in steps.names
    assert earlier.rows("select state from law.law_adoptions") == [("WI",)]
    partial = Built(shutil.copy(earlier.database, tmp_path / "partial.duckdb"))
    assert partial.rows("select analyses from audit.build") == [(", ".join(sorted(ANALYSES)),)]

    assert "reserve_bias" in steps_of(tmp_path, full_refresh=True, shrinkage_pairs=5).names
    for table in earlier.tables():
        if table != "audit.build":
            assert_same_table(partial, earlier, table)


def renewed(project, earlier, texts, **settings):
    settings = DEFAULTS.overridden(settings)
    return plan_build(project, settings, (), lambda name: texts.get(name), bool, earlier)


@pytest.mark.parametrize(
    ("texts", "settings", "expected"),
    [
        ({}, {"memory_limit": "4GB"}, []),
        ({}, {"kink_year": 1993}, ["reserves"]),
        ({}, {"seed": 2}, sorted(ANALYSES)),
        ({"accidents": "changed"}, {}, ["telematics"]),
        ({"financials": "changed"}, {}, ["diversification", "law"]),
    ],
)
def test_what_rests_on_a_change_is_renewed_and_nothing_else(texts, settings, expected):
    earlier = renewed(load_project(), {}, {}).fingerprints
    assert renewed(load_project(), earlier, texts, **settings).renewed == expected


def test_other_code_renews_everything():
    earlier = renewed(load_project(), {}, {}).fingerprints
    assert renewed(replace(load_project(), digest="other"), earlier, {}).kept == []


def test_a_changed_mapping_or_a_dropped_table_is_noticed(tmp_path, earlier):
    total = "select sum(paid_loss) from core.schedule_p"
    ((before,),) = earlier.rows(total)
    write(tmp_path, {"mine/lossmart.yml": "inputs: {schedule_p: {money_unit: thousands}}"})
    change(earlier, "drop table law.law_effects; drop table audit.inputs")
    steps_of(tmp_path)
    assert earlier.rows(total) == [(pytest.approx(1000 * before),)]
    assert "law.law_effects" in earlier.tables()


def test_a_users_own_objects_survive_and_a_broken_view_is_named(tmp_path, earlier):
    change(
        earlier,
        """
        create schema "my work";
        create type mood as enum ('good', 'bad');
        create sequence numbers;
        create table "my work".notes (id integer primary key default nextval('numbers'), m mood);
        insert into "my work".notes (m) values ('good');
        comment on table "my work".notes is 'Mine.';
        create table reserves.picks as select 1.5 as factor;
        create macro doubled(x) as 2 * x;
        create view insurers as select distinct insurer_id from lossmart.core.schedule_p;
        create index by_year on core.schedule_p (report_year);
        create table gone as select 1; create view orphan as from gone; drop table gone
        """,
    )
    small_input(tmp_path / "mine", insurer_id="new")
    result = lossmart.build(output=earlier.database, input_dir=tmp_path / "mine")

    assert earlier.rows('from "my work".notes, reserves.picks') == [(1, "good", 1.5)]
    assert earlier.rows("select doubled(2), * from insurers") == [(4, "new")]
    assert earlier.rows("select index_name from duckdb_indexes()") == [("by_year",)]
    assert "main.orphan" in earlier.tables()
    (warning,) = [notice for notice in result.notices if notice.startswith("Warning")]
    assert "main.orphan is kept" in warning


@pytest.mark.parametrize(
    "statement",
    [
        "create or replace table audit.skipped as select 1 as mine",
        "drop table audit.skipped; create view audit.skipped as select 1 as reason",
        "alter table audit.skipped add mine int; comment on column audit.skipped.mine is 'Mine.'",
    ],
)
def test_what_a_user_put_under_one_of_our_names_stops_the_build(tmp_path, earlier, statement):
    change(earlier, statement)
    with pytest.raises(lossmart.LossmartError, match=r"audit\.skipped was not made by"):
        steps_of(tmp_path, full_refresh=True)


def test_the_demo_is_not_built_beside_a_users_own_tables(earlier):
    change(earlier, "create view mine as from core.schedule_p")
    with pytest.raises(lossmart.LossmartError, match="beside your own tables"):
        lossmart.build(output=earlier.database)


def test_a_table_that_breaks_its_contract_is_refused():
    node = load_project().models["skipped"]
    session = duckdb.connect().execute(
        "attach ':memory:' as lossmart; create schema lossmart.audit"
    )
    storage.store_empty(session, node)
    storage.enforce_contract(session, node)
    session.execute(f"alter table {node.relation} alter reason type integer")
    with pytest.raises(lossmart.LossmartError, match="contract in the columns reason"):
        storage.enforce_contract(session, node)
