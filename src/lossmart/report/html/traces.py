"""Plotly traces that name columns in place of holding values, so that a chooser can filter them.

`figures.js` fills in each `{"column": name}`, whose text wraps at an optional `width`. It also
reads these keys of a trace:

- `where`: keep the rows that have these values.
- `split`: draw one trace for each value of a column.
- `interval`: error bars on an axis, between two columns.
- `band`: a filled area between two columns.
- `labels`: the column whose numbers a heat map writes in its cells.
- `if_empty`: what the chart must say where the trace has no points.
"""

from typing import Any

Spec = dict[str, Any]

# Okabe and Ito's colours, and Paul Tol's muted ones where more are needed. Both sets were chosen
# for colour-blind readers. Series also differ in their markers.
BLUE, ORANGE, GREEN, SKY, GREY = "#0072B2", "#D55E00", "#009E73", "#56B4E9", "#6B7280"
_MANY_COLORS = (
    "#332288",
    "#CC6677",
    "#117733",
    "#88CCEE",
    "#882255",
    "#DDCC77",
    "#44AA99",
    "#AA4499",
    "#999933",
)
_SYMBOLS = {BLUE: "circle", ORANGE: "diamond", GREEN: "square", SKY: "circle", GREY: "x"}
_MANY_SYMBOLS = ("circle", "diamond", "square", "triangle-up")

SEQUENTIAL = [[0, "#F7FBFF"], [0.5, "#6BAED6"], [1, "#08306B"]]
DIVERGING = [[0, "#B35806"], [0.5, "#F7F7F7"], [1, "#2166AC"]]


def column(name: str) -> Spec:
    """Refer to a column of the exhibit's rows."""
    return {"column": name}


def points(x: str, y: str, name: str = "", color: str = BLUE, **more: Any) -> Spec:
    marker = {"color": color, "symbol": _SYMBOLS[color], "size": 8} | more.pop("marker", {})
    return _trace("scatter", x, y, name) | {"mode": "markers", "marker": marker} | more


def line(
    x: str, y: str, name: str = "", color: str = BLUE, dash: str = "solid", **more: Any
) -> Spec:
    drawn = {"mode": "lines+markers", "line": {"color": color, "width": 2, "dash": dash}}
    return points(x, y, name, color, marker={"size": 6}) | drawn | more


def bars(x: str, y: str, name: str = "", color: str = BLUE, **more: Any) -> Spec:
    marker = {"color": color} | more.pop("marker", {})
    return _trace("bar", x, y, name) | {"marker": marker} | more


def band(x: str, low: str, high: str, name: str = "", color: str = BLUE, **more: Any) -> Spec:
    """Fill the area between two columns."""
    area = {"x": x, "low": low, "high": high}
    return {"band": area, "name": name, "showlegend": bool(name), "fillcolor": f"{color}2E"} | more


def heat_map(x: str, y: str, z: str, tickformat: str, **more: Any) -> Spec:
    colorbar = {"thickness": 10, "outlinewidth": 0, "tickformat": tickformat}
    cells = {"z": column(z), "xgap": 1, "ygap": 1, "hoverongaps": False, "colorbar": colorbar}
    return _trace("heatmap", x, y, "") | cells | more


def between(on_axis: str, low: str = "ci_low", high: str = "ci_high") -> Spec:
    """Describe error bars along an axis, from one column to another."""
    return {"axis": on_axis, "low": low, "high": high}


def split_by(name: str) -> Spec:
    """Ask for one trace for each value of a column."""
    return {"column": name, "colors": _MANY_COLORS, "symbols": _MANY_SYMBOLS}


def axis(title: str = "", **more: Any) -> Spec:
    return {"title": {"text": title}} | more


def whole_numbers(title: str = "", **more: Any) -> Spec:
    """Describe an axis whose ticks `charts.js` keeps on whole numbers."""
    return axis(title, tickformat="d", showgrid=False, whole=True, **more)


def categories(title: str = "", **more: Any) -> Spec:
    return axis(title, type="category", showgrid=False, **more)


def categories_down(title: str = "", **more: Any) -> Spec:
    """Describe a vertical axis of categories, with the first at the top."""
    return categories(title, autorange="reversed", dtick=1, **more)


def rule_at(on_axis: str, value: float) -> Spec:
    """Draw a dotted line across the chart at a value of one axis."""
    across = "y" if on_axis == "x" else "x"
    return {
        "type": "line",
        "layer": "below",
        "line": {"color": GREY, "width": 1, "dash": "dot"},
        f"{across}ref": "paper",
        f"{across}0": 0,
        f"{across}1": 1,
        f"{on_axis}0": value,
        f"{on_axis}1": value,
    }


def _trace(kind: str, x: str, y: str, name: str) -> Spec:
    return {"type": kind, "x": column(x), "y": column(y), "name": name, "showlegend": bool(name)}
