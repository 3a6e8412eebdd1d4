"""The dashboard's tree of tabs, rows and charts, and its filters, as Superset stores them."""

from collections.abc import Mapping, Sequence
from typing import Any

from lossmart.export.dashboard.charts import FULL_WIDTH, Chart
from lossmart.export.dashboard.tabs import BANNER, Tab

Config = dict[str, Any]


def position(tabs: Sequence[Tab], charts: Mapping[str, Config]) -> Config:
    """Return the tree. `charts` has each chart's record, by its title."""
    tree: Config = {
        "DASHBOARD_VERSION_KEY": "v2",
        "ROOT_ID": {"id": "ROOT_ID", "type": "ROOT", "children": [], "parents": []},
    }

    def add(kind: str, parent: str, name: str | None = None, **meta: Any) -> str:
        name = name or f"{kind}-{len(tree)}"
        parents = [*tree[parent]["parents"], parent]
        tree[name] = {"id": name, "type": kind, "children": [], "parents": parents, "meta": meta}
        tree[parent]["children"].append(name)
        return name

    def add_row(parent: str) -> str:
        return add("ROW", parent, background="BACKGROUND_TRANSPARENT")

    def add_charts(parent: str, shown: Sequence[Chart]) -> None:
        room = 0
        for chart in shown:
            if chart.width > room:
                row, room = add_row(parent), FULL_WIDTH
            room -= chart.width
            add(
                "CHART",
                row,
                chartId=_number(chart.title, charts),
                uuid=charts[chart.title]["uuid"],
                sliceName=chart.title,
                width=chart.width,
                height=chart.height,
            )

    grid = add("GRID", "ROOT_ID", "GRID_ID")
    add_charts(grid, [BANNER])
    holder = add("TABS", grid)
    for tab in tabs:
        page = add("TAB", holder, _tab_id(tab), text=tab.title)
        add("MARKDOWN", add_row(page), code=tab.note, width=FULL_WIDTH, height=10)
        add_charts(page, tab.charts)
    return tree


def native_filters(
    tabs: Sequence[Tab], charts: Mapping[str, Config], datasets: Mapping[str, Config]
) -> list[Config]:
    """Return the tabs' filters. `datasets` has each dataset's record, by its name."""

    def lacks(chart: Chart, column: str) -> bool:
        return all(one["column_name"] != column for one in datasets[chart.dataset.name]["columns"])

    return [
        {
            "id": f"NATIVE_FILTER-{each.column}",
            "type": "NATIVE_FILTER",
            "filterType": "filter_select",
            "name": each.label,
            "targets": [
                {
                    "datasetUuid": datasets[each.dataset.name]["uuid"],
                    "column": {"name": each.column},
                }
            ],
            # Superset lists 1,000 values, so a search must ask the database for the rest.
            "controlValues": {"multiSelect": True, "searchAllOptions": True},
            "defaultDataMask": {"extraFormData": {}, "filterState": {}},
            "cascadeParentIds": [],
            "scope": {
                "rootPath": [_tab_id(tab)],
                "excluded": [
                    _number(chart.title, charts)
                    for chart in tab.charts
                    if lacks(chart, each.column)
                ],
            },
        }
        for tab in tabs
        for each in tab.filters
    ]


def _tab_id(tab: Tab) -> str:
    return f"TAB-{tab.title.lower().replace(' ', '-')}"


def _number(title: str, charts: Mapping[str, Config]) -> int:
    """The import replaces these numbers with Superset's own."""
    return list(charts).index(title) + 1
