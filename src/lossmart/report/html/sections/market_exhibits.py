"""Charts of the whole market's ratios, correlations, loss ratios and risks."""

from collections.abc import Sequence

from lossmart.report.html import columns, traces
from lossmart.report.html.content import Chooser, Exhibit, Figure
from lossmart.report.html.traces import GREY, ORANGE, SKY
from lossmart.report.reader import Reader, Row

_MAX_POINTS = 1500
_MAX_YEARS = 25
_TRACKED_PAIRS = 3
_WIDTH_FOR_STATES = 860

_DOTS = {"size": 6, "opacity": 0.7}
_RATIO = "Diversification ratio (shrunk)"


def _latest_ratios(reader: Reader, table: str, premium: str, more: str) -> tuple[list[Row], str]:
    return reader.first_rows(
        _MAX_POINTS,
        "the largest insurers by premium",
        f"""
        select
            coalesce(insurer_name, insurer_id) as insurer, year, {more},
            diversification_ratio_shrunk as ratio
        from diversification.{table} where ratio is not null
        qualify year = max(year) over () order by {premium} desc, insurer_id
        """,
    )


def ratio_against_herfindahl(reader: Reader) -> Exhibit:
    rows, cut = _latest_ratios(
        reader, "insurer_diversification", "direct_premiums_written", "hhi_line, hhi_state"
    )
    unit_range = {"range": [-0.04, 1.04], "dtick": 0.5}
    return Exhibit(
        "Each point is an insurer in the latest year. An index of 1 means a single line or state. "
        "The index ignores risks and correlations, so books with the same index differ in ratio.",
        rows,
        [
            columns.text("insurer", "Insurer"),
            columns.ordinal("year", "Year"),
            columns.decimal("ratio", _RATIO),
            columns.decimal("hhi_line", "Herfindahl by line"),
            columns.decimal("hhi_state", "Herfindahl by state"),
        ],
        Figure(
            [
                traces.points("hhi_line", "ratio", marker=_DOTS),
                traces.points("hhi_state", "ratio", "", ORANGE, marker=_DOTS, xaxis="x2"),
            ],
            {
                "xaxis": traces.axis("Herfindahl by line", domain=[0, 0.47], **unit_range),
                "xaxis2": traces.axis("Herfindahl by state", domain=[0.53, 1], **unit_range),
                "yaxis": traces.axis(_RATIO),
            },
        ),
        cut=cut,
    )


def schedule_p_ratios(reader: Reader) -> Exhibit:
    rows, cut = _latest_ratios(
        reader, "schedule_p_diversification", "earned_premium", "hhi_line, lines"
    )
    return Exhibit(
        "Each point is an insurer in the latest year. Those with one line lie at 1 on both axes.",
        rows,
        [
            columns.text("insurer", "Insurer"),
            columns.ordinal("year", "Year"),
            columns.count("lines", "Lines"),
            columns.decimal("ratio", _RATIO),
            columns.decimal("hhi_line", "Herfindahl by line"),
        ],
        Figure(
            [traces.points("hhi_line", "ratio", marker=_DOTS)],
            {"xaxis": traces.axis("Herfindahl by line"), "yaxis": traces.axis(_RATIO)},
        ),
        cut=cut,
    )


def correlation_map(reader: Reader) -> Exhibit:
    rows = reader.rows("""
        with latest as (from diversification.correlation_summary qualify year = max(year) over ()),
        lines as (select line_a as line from latest union select line_b from latest)
        select down.line as line_a, across.line as line_b, year, weighted_mean, correlations
        from lines as down cross join lines as across
        left join latest
            on latest.line_a = least(down.line, across.line)
            and latest.line_b = greatest(down.line, across.line)
        order by 1, 2
    """)
    reach = max([abs(row.weighted_mean or 0) for row in rows], default=0) or 1
    scale = {"colorscale": traces.DIVERGING, "zmin": -reach, "zmax": reach}
    lines = len({row.line_a for row in rows})
    return Exhibit(
        "The latest year's mean correlation of loss ratios between two lines' states, weighted by "
        "the data behind each. The diagonal is between different states of one line. A cell with "
        "no estimate is grey.",
        rows,
        [
            columns.text("line_a", "Line"),
            columns.text("line_b", "Other line"),
            columns.ordinal("year", "Year"),
            columns.decimal("weighted_mean", "Mean correlation"),
            columns.count("correlations", "Pairs of state-lines"),
        ],
        Figure(
            [traces.heat_map("line_b", "line_a", "weighted_mean", ".2f", **scale)],
            {
                "xaxis": traces.categories(dtick=1, tickangle=-45),
                "yaxis": traces.categories_down(),
                "plot_bgcolor": "#D5D9DF",
            },
            height=240 + 26 * lines,
            min_width=160 + 26 * lines if lines > 7 else None,
        ),
    )


def correlations_over_time(reader: Reader) -> Exhibit:
    years, cut = reader.first_rows(
        _MAX_YEARS,
        "the latest years",
        "select distinct year from diversification.correlation_summary order by year desc",
    )
    rows = reader.rows(
        f"""
        with series as (
            select
                line_a, line_b, 0 as rank, 'All states' as states, year,
                weighted_mean as correlation, total_pairs as pairs
            from diversification.correlation_summary
            union all
            select line_a, line_b, rank, state_a || ' and ' || state_b, year, correlation, pairs
            from diversification.largest_correlations
            join diversification.state_line_correlations using (line_a, line_b, state_a, state_b)
            where rank <= {_TRACKED_PAIRS}
        )
        select
            line_a || ' with ' || line_b as lines, rank = 0 as is_mean, states, year, correlation,
            pairs
        from series where year in ?
        -- The pair of lines with most data opens the chart, and the rest follow the alphabet.
        order by lines <> first(lines) over (order by pairs desc, lines), lines, rank, year
        """,
        [row.year for row in years],
    )
    mean = {"where": {"is_mean": True}, "mode": "lines", "line": {"color": "black", "width": 3}}
    return Exhibit(
        f"The mean over all states, and the {_TRACKED_PAIRS} pairs of states with the highest "
        "average. A pair's first state goes with the first line. Pairs with little data come first "
        "by chance. Each estimate comes from a window of earlier years, so neighbours share data.",
        rows,
        [
            columns.text("states", "States"),
            columns.ordinal("year", "Year"),
            columns.decimal("correlation", "Correlation"),
            columns.count("pairs", "Pairs of loss ratios"),
        ],
        Figure(
            [
                traces.line("year", "correlation", "All states") | mean,
                traces.line(
                    "year", "correlation", split=traces.split_by("states"), where={"is_mean": False}
                ),
            ],
            {
                "xaxis": traces.whole_numbers("Year"),
                "yaxis": traces.axis("Correlation"),
                "shapes": [traces.rule_at("y", 0)],
            },
        ),
        [Chooser.of_values("lines", "Lines", rows)],
        cut,
    )


def _loss_ratios(reader: Reader, condition: str, order: str) -> list[Row]:
    return reader.rows(f"""
        select
            line, state, observations, median, percentile_5, percentile_25, percentile_75,
            percentile_95, percentile_75 - percentile_25 as middle_half
        from diversification.loss_ratio_summary where {condition} order by {order}
    """)


_QUANTILES = (
    columns.percent("percentile_5", "5th percentile", 0),
    columns.percent("percentile_25", "25th", 0),
    columns.percent("median", "Median", 0),
    columns.percent("percentile_75", "75th", 0),
    columns.percent("percentile_95", "95th", 0),
    columns.count("observations", "Loss ratios"),
)


def _boxes(category: str, on_axis: str, low: str, high: str) -> Sequence[traces.Spec]:
    """Draw a bar over the middle half, the median, and whiskers from `low` to `high`."""
    box: traces.Spec = {"base": traces.column("percentile_25"), "width": 0.6}
    median: traces.Spec = {"marker": {"size": 6}, "interval": traces.between(on_axis, low, high)}
    if on_axis == "x":
        return [
            traces.bars("middle_half", category, "Middle half", SKY, orientation="h", **box),
            traces.points("median", category, "Median", **median),
        ]
    return [
        traces.bars(category, "middle_half", "Middle half", SKY, orientation="v", **box),
        traces.points(category, "median", "Median", **median),
    ]


def loss_ratios_by_line(reader: Reader) -> Exhibit:
    return Exhibit(
        "Each insurer's loss ratio over a whole line, in each year, without outliers. Whiskers run "
        "from the 5th percentile to the 95th.",
        _loss_ratios(reader, "state = 'all'", "median desc, line"),
        [columns.text("line", "Line"), *_QUANTILES],
        Figure(
            _boxes("line", "x", "percentile_5", "percentile_95"),
            {
                "xaxis": traces.axis("Loss ratio", tickformat=".0%", rangemode="tozero"),
                "yaxis": traces.categories_down(),
            },
            row_height=24,
        ),
    )


def loss_ratios_by_state(reader: Reader) -> Exhibit:
    rows = _loss_ratios(reader, "state <> 'all'", "line, median desc, state")
    return Exhibit(
        "The same in each state, from the highest median to the lowest.",
        rows,
        [columns.text("state", "State"), *_QUANTILES],
        Figure(
            _boxes("state", "y", "percentile_5", "percentile_95"),
            {
                "xaxis": _states(),
                "yaxis": traces.axis("Loss ratio", tickformat=".0%", rangemode="tozero"),
            },
            min_width=_WIDTH_FOR_STATES,
        ),
        [Chooser.of_values("line", "Line", rows)],
    )


def risk_by_line(reader: Reader) -> Exhibit:
    return Exhibit(
        "Risk is the standard deviation of insurers' loss ratios in a state and line. This is its "
        "spread over states in the latest year. Whiskers run from the lowest state to the highest.",
        reader.rows("""
            select
                line, year, states, median, minimum, maximum, percentile_25, percentile_75,
                percentile_75 - percentile_25 as middle_half
            from diversification.risk_summary qualify year = max(year) over ()
            order by median desc, line
        """),
        [
            columns.text("line", "Line"),
            columns.ordinal("year", "Year"),
            columns.decimal("minimum", "Lowest"),
            columns.decimal("percentile_25", "25th percentile"),
            columns.decimal("median", "Median"),
            columns.decimal("percentile_75", "75th"),
            columns.decimal("maximum", "Highest"),
            columns.count("states", "States"),
        ],
        Figure(
            _boxes("line", "x", "minimum", "maximum"),
            {"xaxis": traces.axis("Risk", rangemode="tozero"), "yaxis": traces.categories_down()},
            row_height=24,
        ),
    )


def risk_by_state(reader: Reader) -> Exhibit:
    rows = reader.rows("""
        select line, state, year, risk, observations, is_fallback
        from diversification.state_line_risk where risk is not null
        qualify year = max(year) over () order by line, risk desc, state
    """)
    return Exhibit(
        "Each state's risk in the latest year. A state with too few loss ratios takes the whole "
        "line's, in grey.",
        rows,
        [
            columns.text("state", "State"),
            columns.ordinal("year", "Year"),
            columns.decimal("risk", "Risk"),
            columns.count("observations", "Loss ratios"),
            columns.text("is_fallback", "The whole line's"),
        ],
        Figure(
            [
                traces.bars("state", "risk", where={"is_fallback": False}),
                traces.bars(
                    "state", "risk", "The whole line's risk", GREY, where={"is_fallback": True}
                ),
            ],
            {"xaxis": _states(), "yaxis": traces.axis("Risk"), "barmode": "overlay"},
            height=320,
            min_width=_WIDTH_FOR_STATES,
        ),
        [Chooser.of_values("line", "Line", rows)],
    )


def _states() -> traces.Spec:
    return traces.categories(dtick=1, tickangle=-90, tickfont={"size": 11})
