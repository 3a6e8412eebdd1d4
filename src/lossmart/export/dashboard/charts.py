"""The kinds of chart that the dashboard uses, as Superset's parameters."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from lossmart.export.dashboard.datasets import Dataset

#: Superset's grid is this many columns wide. Heights are in its units of 8 pixels.
FULL_WIDTH = 12
_ROW_LIMIT = 10_000
# Text that would otherwise wrap is cut to this many pixels, and shown whole under the pointer.
_TEXT_WIDTHS = {"data_origin": 90, "insurer": 220, "line": 150, "valued_at": 80, "doubts": 260}

DOLLARS, COUNT, RATIO, SHARE, CHANGE, DIGITS = "$,.0f", ",d", ".2f", ".1%", "+.2%", ".3~r"


@dataclass(frozen=True)
class Field:
    """A column of a dataset, or an aggregate of its rows, with its heading and d3 format."""

    sql: str
    label: str
    number_format: str | None = None


@dataclass(frozen=True)
class Chart:
    """A chart or a table, and its size."""

    title: str
    dataset: Dataset
    params: Mapping[str, Any]
    width: int
    height: int
    #: The headings of the dataset's columns, which Superset keeps with the dataset.
    labels: Mapping[str, str] = field(default_factory=dict)


ORIGIN = Field("data_origin", "Data")


def listing(
    title: str,
    dataset: Dataset,
    columns: Sequence[Field],
    order: Sequence[str] = (),
    *,
    where: str | None = None,
    height: int = 66,
    is_long: bool = True,
) -> Chart:
    """Return a table of the dataset's own rows. A `-` before a column of `order` reverses it."""
    params = _table(columns, where) | {
        "query_mode": "raw",
        "all_columns": [column.sql for column in columns],
        "order_by_cols": [
            f'["{name.lstrip("-")}", {"false" if name.startswith("-") else "true"}]'
            for name in order
        ],
        "include_search": is_long,
        "page_length": 10 if is_long else None,
    }
    labels = {column.sql: column.label for column in columns}
    return Chart(title, dataset, params, FULL_WIDTH, height, labels)


def summary(
    title: str,
    dataset: Dataset,
    groups: Sequence[Field],
    metrics: Sequence[Field],
    *,
    where: str,
    height: int,
) -> Chart:
    """Return a table with one row a group."""
    by_label = [Field(metric.label, metric.label, metric.number_format) for metric in metrics]
    params = _table(by_label, where) | {
        "query_mode": "aggregate",
        "groupby": [group.sql for group in groups],
        "metrics": [_metric(metric) for metric in metrics],
        "order_desc": True,
    }
    labels = {group.sql: group.label for group in groups}
    return Chart(title, dataset, params, FULL_WIDTH, height, labels)


def plot(
    kind: str,
    title: str,
    dataset: Dataset,
    x: Field,
    metrics: Sequence[Field],
    *,
    series: Sequence[str] = (),
    where: str | None = None,
    width: int = FULL_WIDTH,
) -> Chart:
    """Return a `bar` or `line` chart, whose legend names the data's origin."""
    params = {
        "viz_type": f"echarts_timeseries_{kind}",
        "x_axis": x.sql,
        "x_axis_title": x.label,
        "x_axis_title_margin": 30,
        "x_axis_number_format": x.number_format,
        "x_axis_sort_asc": True,
        "truncateXAxis": False,
        "metrics": [_metric(metric) for metric in metrics],
        "groupby": [*series, ORIGIN.sql],
        "truncate_metric": bool(series),
        "y_axis_format": metrics[0].number_format,
        "adhoc_filters": _filters(where),
        "row_limit": _ROW_LIMIT,
        "show_legend": True,
        "legendType": "plain",
        "legendOrientation": "top",
        "markerEnabled": True,
        "rich_tooltip": True,
        # The series are alternatives, so their sum means nothing.
        "showTooltipTotal": False,
        "showTooltipPercentage": False,
    }
    return Chart(title, dataset, params, width, 44)


def _table(fields: Sequence[Field], where: str | None) -> dict[str, Any]:
    return {
        "viz_type": "table",
        "adhoc_filters": _filters(where),
        "row_limit": _ROW_LIMIT,
        "show_cell_bars": False,
        "allow_render_html": False,  # A user's text stays text.
        "column_config": {
            each.sql: {"d3NumberFormat": each.number_format}
            if each.number_format
            else {"truncateLongCells": True, "columnWidth": _TEXT_WIDTHS[each.sql]}
            for each in fields
            if each.number_format or each.sql in _TEXT_WIDTHS
        },
    }


def _metric(metric: Field) -> dict[str, Any]:
    return {
        "expressionType": "SQL",
        "sqlExpression": metric.sql,
        "label": metric.label,
        "hasCustomLabel": True,
    }


def _filters(where: str | None) -> list[dict[str, str]]:
    return [{"expressionType": "SQL", "clause": "WHERE", "sqlExpression": where}] if where else []
