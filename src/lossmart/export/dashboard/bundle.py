"""The zip file that Superset imports."""

import io
import json
import textwrap
import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from uuid import uuid5

import duckdb
import yaml

from lossmart.export.dashboard.charts import Chart
from lossmart.export.dashboard.connection import NEVER_CACHED, Connection
from lossmart.export.dashboard.datasets import Dataset
from lossmart.export.dashboard.layout import Config, native_filters, position
from lossmart.export.dashboard.tabs import BANNER, TABS, Tab


@dataclass(frozen=True)
class Bundle:
    """A dashboard, with its charts, datasets and connection."""

    content: bytes
    #: The titles of the tabs whose tables the database lacks.
    left_out: Sequence[str]


def build_bundle(session: duckdb.DuckDBPyConnection, connection: Connection) -> Bundle:
    """Return the dashboard of the session's database, which Superset reaches by `connection`."""
    tabs = [tab for tab in TABS if _has_tables(session, tab)]
    shown = [BANNER, *(chart for tab in tabs for chart in tab.charts)]
    datasets = {
        dataset.name: _dataset(session, connection, dataset, shown)
        for dataset in dict.fromkeys(chart.dataset for chart in shown)
    }
    charts = {chart.title: _chart(connection, chart, datasets) for chart in shown}
    dashboard = {
        "dashboard_title": f"Lossmart: {connection.file_name}",
        "slug": connection.slug,
        "published": True,
        "uuid": str(uuid5(connection.uuid, "dashboard")),
        "position": position(tabs, charts),
        "metadata": {
            "native_filter_configuration": native_filters(tabs, charts, datasets),
            "filter_bar_orientation": "HORIZONTAL",
            # A click would filter other tabs by a column that only shares its name.
            "cross_filters_enabled": False,
        },
    }
    files = {
        "metadata": {"type": "Dashboard"},
        "databases/lossmart": connection.config(),
        **{f"datasets/lossmart/{name}": config for name, config in datasets.items()},
        **{f"charts/{config['uuid']}": config for config in charts.values()},
        "dashboards/lossmart": dashboard,
    }
    return Bundle(_zipped(files), [tab.title for tab in TABS if tab not in tabs])


def _has_tables(session: duckdb.DuckDBPyConnection, tab: Tab) -> bool:
    """A first build with `--only`, or an earlier release's, lacks some tables or columns."""
    try:
        for chart in tab.charts:
            session.execute(f"describe {chart.dataset.sql}")
    except (duckdb.CatalogException, duckdb.BinderException):
        return False
    return True


def _dataset(
    session: duckdb.DuckDBPyConnection,
    connection: Connection,
    dataset: Dataset,
    charts: Sequence[Chart],
) -> Config:
    labels = {
        name: label
        for chart in charts
        if chart.dataset == dataset
        for name, label in chart.labels.items()
    }
    config = {
        "table_name": dataset.name,
        "description": dataset.description,
        "sql": connection.qualified(textwrap.dedent(dataset.sql).strip()),
        "cache_timeout": NEVER_CACHED,
        "database_uuid": str(connection.uuid),
        "metrics": [],
        "columns": [
            {
                "column_name": name,
                "verbose_name": labels.get(name),
                "type": data_type,
                "groupby": True,
                "filterable": True,
            }
            for name, data_type, *_ in session.execute(f"describe {dataset.sql}").fetchall()
        ],
    }
    record = _identified(connection, config)
    # On SQLite, Superset refuses two datasets of one name, even in different databases.
    return record | {"table_name": f"{dataset.name}_{record['uuid'][:8]}"}


def _chart(connection: Connection, chart: Chart, datasets: Mapping[str, Config]) -> Config:
    config = {
        "slice_name": chart.title,
        "viz_type": chart.params["viz_type"],
        "params": dict(chart.params),
        "cache_timeout": NEVER_CACHED,
        "dataset_uuid": datasets[chart.dataset.name]["uuid"],
    }
    return _identified(connection, config)


def _identified(connection: Connection, config: Config) -> Config:
    """Superset skips a chart or dataset whose UUID it knows, so a changed one needs another."""
    return config | {"uuid": str(uuid5(connection.uuid, json.dumps(config, sort_keys=True)))}


def _zipped(files: Mapping[str, Config]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, config in files.items():
            text = yaml.safe_dump(config | {"version": "1.0.0"}, sort_keys=False)
            # Superset drops the first folder of every name.
            archive.writestr(zipfile.ZipInfo(f"lossmart/{name}.yaml"), text)
    return buffer.getvalue()
