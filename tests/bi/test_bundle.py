"""`lossmart dashboard`, as far as it can be tested without Superset."""

import json
import shutil
import sys
import zipfile

import duckdb
import pytest
import sqlalchemy as sa
import yaml

from lossmart.cli.dashboard import run_dashboard
from lossmart.errors import LossmartError
from lossmart.export.dashboard import datasets
from lossmart.export.dashboard.tabs import BANNER, TABS
from tests.support.commands import LOSSMART, Built, refusal, succeeds

CHARTS = [BANNER, *(chart for tab in TABS for chart in tab.charts)]


def records(path):
    """The zip file's records, by their kind."""
    found = {}
    with zipfile.ZipFile(path) as archive:
        for name in archive.namelist():
            found.setdefault(name.split("/")[1], []).append(yaml.safe_load(archive.read(name)))
    return found


def bundled(database, folder, **options):
    run_dashboard(database, folder / "dashboard.zip", **options)
    return records(folder / "dashboard.zip")


def row_counts(bundle):
    """Run every dataset through the bundle's own connection, as Superset does."""
    (database,) = bundle["databases"]
    engine = sa.create_engine(database["sqlalchemy_uri"], **database["extra"]["engine_params"])
    try:
        with engine.connect() as connection:
            return {
                each["table_name"].rpartition("_")[0]: len(
                    connection.exec_driver_sql(each["sql"]).all()
                )
                for each in bundle["datasets"]
            }
    finally:
        engine.dispose()


def query_of(chart):
    """The SQL that a chart's parameters ask for."""
    params = chart.params
    groups = [params["x_axis"]] if "x_axis" in params else []
    groups += params.get("all_columns") or params["groupby"]
    metrics = [metric["sqlExpression"] for metric in params.get("metrics", [])]
    where = " and ".join(each["sqlExpression"] for each in params["adhoc_filters"]) or "true"
    order = ", ".join(json.loads(each)[0] for each in params.get("order_by_cols", [])) or "all"
    return f"""
        select {", ".join(groups + metrics)} from ({chart.dataset.sql}) where {where}
        {"group by all" if metrics else ""} order by {order}
    """


@pytest.fixture(scope="module")
def bundle(demo, tmp_path_factory):
    output = tmp_path_factory.mktemp("bundle") / "dashboard.zip"
    relative = ("--database", demo.database.name, "--output", output)
    succeeds(LOSSMART, "dashboard", *relative, cwd=demo.database.parent)
    return records(output)


@pytest.fixture
def edited(demo, tmp_path):
    def edit(sql):
        database = shutil.copyfile(demo.database, tmp_path / "edited.duckdb")
        with duckdb.connect(database) as session:
            session.execute(sql)
        return Built(database)

    return edit


def test_every_reference_in_the_bundle_leads_to_a_record(bundle):
    (database,), (dashboard,) = bundle["databases"], bundle["dashboards"]
    assert bundle["metadata.yaml"] == [{"type": "Dashboard", "version": "1.0.0"}]
    columns = {
        each["uuid"]: [column["column_name"] for column in each["columns"]]
        for each in bundle["datasets"]
    }
    assert {each["database_uuid"] for each in bundle["datasets"]} == {database["uuid"]}
    assert {chart["dataset_uuid"] for chart in bundle["charts"]} == set(columns)

    tree = {name: node for name, node in dashboard["position"].items() if isinstance(node, dict)}
    children = [child for node in tree.values() for child in node["children"]]
    assert sorted([*children, "ROOT_ID"]) == sorted(tree)
    placed = [node["meta"]["uuid"] for node in tree.values() if node["type"] == "CHART"]
    assert sorted(placed) == sorted(chart["uuid"] for chart in bundle["charts"])
    assert len(placed) == len(CHARTS)

    filters = dashboard["metadata"]["native_filter_configuration"]
    assert [each["name"] for each in filters] == ["Insurer", "Line", "Outcome"]
    for each in filters:
        (target,) = each["targets"]
        assert target["column"]["name"] in columns[target["datasetUuid"]]
        assert each["scope"]["rootPath"][0] in tree


def test_the_connection_is_absolute_uncached_and_only_reads_its_file(bundle, demo):
    (database,) = bundle["databases"]
    assert database["sqlalchemy_uri"] == f"duckdb:///{demo.database.resolve()}"
    cached = [database, *bundle["datasets"], *bundle["charts"]]
    assert {each["cache_timeout"] for each in cached} == {-1}
    with duckdb.connect(demo.database, **database["extra"]["engine_params"]["connect_args"]) as one:
        with pytest.raises(duckdb.Error, match="read-only"):
            one.execute("delete from audit.inputs where false")
        with pytest.raises(duckdb.Error, match="disabled by configuration"):
            one.execute("from read_text(?)", [__file__]).fetchall()


@pytest.mark.parametrize("name", ["lossmart.duckdb", "reserves.duckdb", "Audit.2024.db", "a b%20"])
def test_every_dataset_has_rows_whatever_the_file_is_called(demo, tmp_path, name):
    counts = row_counts(bundled(shutil.copyfile(demo.database, tmp_path / name), tmp_path))
    assert [name for name, count in counts.items() if not count] == ["skipped_analyses"]


@pytest.mark.parametrize(
    "chart", [chart for tab in TABS[:-1] for chart in tab.charts], ids=lambda chart: chart.title
)
def test_every_row_and_series_carries_its_origin(demo, chart):
    is_real = "reserve" in chart.dataset.name or "schedule_p" in chart.dataset.name
    origins = set(demo.frame(query_of(chart)).data_origin)
    assert origins == {"Real public" if is_real else "SYNTHETIC"}


def test_the_origin_follows_the_database(edited):
    built = edited("""
        update audit.inputs set origin = 'user' where input in ('schedule_p', 'telematics');
        delete from audit.inputs where input = 'policy_years'
    """)
    origins = [
        built.rows(f"select distinct data_origin from ({dataset.sql})")
        for dataset in (datasets.RESERVES, datasets.DEVICE_PRICES, datasets.RATE_INDICATION)
    ]
    assert origins == [[("User-supplied",)], [("SYNTHETIC",)], [("SYNTHETIC",)]]


def test_a_total_beside_its_lines_is_listed_but_not_summed(edited):
    built = edited("""
        insert into reserves.recommended_reserves
        select * replace ('All Lines' as line) from reserves.recommended_reserves
        order by unpaid desc limit 1
    """)
    summed = sum(row[4] for row in built.rows(query_of(TABS[0].charts[0])))
    ((total,),) = built.rows("select sum(unpaid) from reserves.reserve_totals")
    assert summed == pytest.approx(total, rel=1e-12)
    assert built.rows(f"select line from ({datasets.RESERVES.sql}) where not is_summed") == [
        ("All Lines",)
    ]


def test_joins_repeat_no_row(demo):
    for dataset, key in [
        (datasets.RESERVES, "insurer, line"),
        (datasets.RESERVE_TOTALS, "insurer"),
        (datasets.LAW_EFFECTS, "outcome, sample"),
        (datasets.LAW_EVENT_STUDY, "outcome, event_time"),
    ]:
        assert (
            demo.rows(f"select {key} from ({dataset.sql}) group by all having count(*) > 1") == []
        )


def test_empty_tables_keep_their_tabs(demo, edited, tmp_path):
    results = [name for name in demo.tables() if not name.startswith("audit.")]
    built = edited("".join(f"delete from {name};" for name in results))
    assert len(bundled(built.database, tmp_path)["charts"]) == len(CHARTS)
    shown = [chart.title for chart in CHARTS if built.rows(query_of(chart))]
    assert shown == [BANNER.title, "The files that were read"]


def test_a_tab_without_its_tables_is_left_out_and_named(edited, tmp_path, capsys):
    bundle = bundled(edited("drop schema law cascade").database, tmp_path)
    assert "lacks their tables: Law effects." in capsys.readouterr().out
    assert "law" not in " ".join(row_counts(bundle))
    assert "Outcome" not in json.dumps(bundle["dashboards"])


@pytest.mark.parametrize("path", ["/data/lossmart.duckdb", r"C:\data\lossmart.duckdb"])
def test_another_path_shares_no_record(demo, bundle, tmp_path, path):
    other = bundled(demo.database, tmp_path, path_on_server=path)
    assert other["databases"][0]["sqlalchemy_uri"] == f"duckdb:///{path}"
    assert other["dashboards"][0]["dashboard_title"] == "Lossmart: lossmart.duckdb"
    unique = [(kind, "uuid") for kind in ("databases", "datasets", "charts", "dashboards")]
    unique += [("databases", "database_name"), ("datasets", "table_name"), ("dashboards", "slug")]
    for kind, key in unique:
        assert not {each[key] for each in other[kind]} & {each[key] for each in bundle[kind]}


def test_the_same_path_gives_the_same_records(demo, bundle, tmp_path):
    assert bundled(demo.database, tmp_path) == bundle


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--database", "none.duckdb", "--output", "a.zip"], "no database at none.duckdb"),
        (["--output", "a.html"], "must name a .zip file"),
        (["--output", "none/a.zip"], "There is no folder none"),
        (["--output", "a.zip", "--owner", "me"], "--owner has no use"),
        (["--output", "a.zip", "--path-on-server", "a.duckdb"], "not an absolute path"),
        (["--output", "a.zip", "--path-on-server", "/data/"], "/data/ is a folder"),
        (["--output", "a.zip", "--path-on-server", "/why?/a.duckdb"], "has a question mark"),
        (["--superset", ""], "--superset is empty"),
        (["--superset", "./none"], 'There is no program "./none"'),
    ],
)
def test_a_mistake_is_named_and_writes_nothing(demo, tmp_path, arguments, message):
    assert message in refusal("dashboard", "--database", demo.database, *arguments, cwd=tmp_path)
    assert list(tmp_path.iterdir()) == []


def test_a_program_that_fails_is_quoted(demo):
    with pytest.raises(LossmartError, match=r"(?s)did not import.*can't open file.*import-dash"):
        run_dashboard(demo.database, superset=sys.executable)
