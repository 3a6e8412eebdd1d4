"""The hidden Markov model's charts."""

from lossmart.report.html import columns, traces
from lossmart.report.html.content import Exhibit, Figure
from lossmart.report.html.traces import GREY, ORANGE
from lossmart.report.reader import Reader

_MAX_TRIP_SECONDS = 1800


def selection(reader: Reader) -> Exhibit:
    rows = reader.rows("""
        select states, aic, bic, parameters, is_converged, is_selected
        from telematics.hmm_selection order by states
    """)
    caption = "Lower is better, and BIC chooses. With much driving the two lines nearly coincide."
    if len(rows) > 1 and rows[-1].is_selected:
        caption += " It chose the most states that it was offered, so the limit set that number."
    ring = {"symbol": "circle-open", "size": 18}
    return Exhibit(
        caption,
        rows,
        [
            columns.ordinal("states", "States"),
            columns.count("aic", "AIC"),
            columns.count("bic", "BIC"),
            columns.count("parameters", "Parameters"),
            columns.text("is_converged", "Converged"),
        ],
        Figure(
            [
                traces.line("states", "bic", "BIC"),
                traces.line("states", "aic", "AIC", ORANGE, "dash"),
                traces.points("states", "bic", "Chosen", marker=ring, where={"is_selected": True}),
            ],
            {"xaxis": traces.whole_numbers("Hidden states"), "yaxis": traces.axis("Criterion")},
            height=340,
        ),
    )


def profiles(reader: Reader) -> Exhibit:
    # An older database has no names.
    name = "name" if reader.rows_if_present("select name from telematics.hmm_states") else "profile"
    rows = reader.rows(f"""
        select
            state, {name} as name, mean_speed_mph, 3600 * hard_brake_probability as hard_brakes,
            big_turn_probability, long_drive_probability, mean_stay_seconds,
            seconds / nullif(sum(seconds) over (), 0) as share
        from telematics.hmm_states order by state
    """)
    return Exhibit(
        "States are numbered by their mean speed. Two with the same speed can differ in how often "
        "the driver brakes hard or turns sharply.",
        rows,
        [
            columns.ordinal("state", "State"),
            columns.text("name", "What it emits"),
            columns.percent("share", "Share of time"),
            columns.decimal("mean_speed_mph", "Mean speed, mph", 0),
            columns.decimal("hard_brakes", "Hard brakes an hour", 1),
            columns.percent("big_turn_probability", "Seconds with a big turn"),
            columns.percent("long_drive_probability", "Seconds on a long drive"),
            columns.count("mean_stay_seconds", "Mean stay, seconds"),
        ],
        Figure(
            [
                traces.bars("mean_speed_mph", "state", orientation="h"),
                traces.bars("hard_brakes", "state", "", ORANGE, orientation="h", xaxis="x2"),
                traces.bars(
                    "big_turn_probability", "state", "", traces.GREEN, orientation="h", xaxis="x3"
                ),
            ],
            {
                "yaxis": traces.categories_down("State"),
                "xaxis": traces.axis("Mean speed, mph", domain=[0, 0.29], rangemode="nonnegative"),
                "xaxis2": traces.axis(
                    "Hard brakes an hour", domain=[0.355, 0.645], rangemode="nonnegative"
                ),
                "xaxis3": traces.axis(
                    "Seconds with a big turn",
                    domain=[0.71, 1],
                    tickformat="~%",
                    rangemode="nonnegative",
                ),
            },
            row_height=22,
        ),
    )


def transitions(reader: Reader) -> Exhibit:
    rows = reader.rows("""
        with moves as (
            select *, if(from_state <> to_state, probability, null) as leaving
            from telematics.hmm_transitions
        )
        select
            from_state, to_state, probability,
            leaving / nullif(sum(leaving) over (partition by from_state), 0) as on_leaving
        from moves order by from_state, to_state
    """)
    return Exhibit(
        "A second is usually in the same state as the last, so the colours show where a "
        "state leads when it does change. The numbers also give the chance for each second.",
        rows if any(row.on_leaving is not None for row in rows) else [],
        [
            columns.ordinal("from_state", "From state"),
            columns.ordinal("to_state", "To state"),
            columns.percent("on_leaving", "Share of its changes"),
            columns.percent("probability", "Chance each second", 3),
        ],
        Figure(
            [
                traces.heat_map(
                    "to_state",
                    "from_state",
                    "on_leaving",
                    ".0%",
                    colorscale=traces.SEQUENTIAL,
                    zmin=0,
                    zmax=1,
                )
            ],
            {
                "xaxis": traces.categories("To state", dtick=1),
                "yaxis": traces.categories_down("From state"),
            },
            row_height=26,
        ),
        if_empty="The model never moves from one state to another.",
    )


def trip(reader: Reader) -> Exhibit:
    if not reader.rows_if_present("from telematics.trip_seconds limit 1"):
        absence = "It needs the table telematics.trip_seconds, which this build did not keep."
        return Exhibit("", [], [], if_empty=absence)
    chosen = reader.row(f"""
        select trip_id, any_value(trips.seconds) as seconds
        from telematics.trips join telematics.trip_states using (trip_id) group by trip_id
        order by any_value(trips.seconds) > {_MAX_TRIP_SECONDS}, count(*) desc, trip_id limit 1
    """)
    if not chosen:
        return Exhibit("", [], [], if_empty="There is no trip to show.")
    rows, cut = reader.first_rows(
        _MAX_TRIP_SECONDS,
        "the trip's first seconds",
        """
        select second, second / 60 as minute, speed_mph, state from telematics.trip_seconds
        where trip_id = ? order by second
        """,
        chosen.trip_id,
    )
    thin = {"mode": "lines", "line": {"color": "#C4C9D1", "width": 1}, "hoverinfo": "skip"}
    return Exhibit(
        f"Trip {chosen.trip_id}, chosen because it passes through many states.",
        rows,
        [
            columns.count("second", "Second"),
            columns.decimal("speed_mph", "Speed, mph", 1),
            columns.ordinal("state", "State"),
        ],
        Figure(
            [
                traces.line("minute", "speed_mph", "", GREY) | thin,
                traces.points(
                    "minute",
                    "speed_mph",
                    "State",
                    split=traces.split_by("state"),
                    marker={"size": 4},
                ),
            ],
            {
                "xaxis": traces.axis("Minutes into the trip"),
                "yaxis": traces.axis("Speed, mph", rangemode="tozero"),
            },
            height=400,
        ),
        cut=cut,
    )
