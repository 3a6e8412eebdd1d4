"""The trips that `lossmart score` priced, by day."""

from collections.abc import Sequence

from lossmart.report.html import columns, traces
from lossmart.report.html.content import Exhibit, Figure
from lossmart.report.reader import Reader

_FLEET_DAYS, _DEVICE_DAYS = 730, 60


def by_day(reader: Reader, devices: Sequence[str] | None = None) -> Exhibit:
    """Chart the fleet's days, or those of each of these devices."""
    key, days = ("''", _FLEET_DAYS) if devices is None else ("device_id", _DEVICE_DAYS)
    if not reader.has_table("telematics", "scored_trips"):
        return Exhibit("", [], [], if_empty="")
    rows = reader.rows(
        f"""
        select
            {key} as key, started_at::date::varchar as day, count(*) as trips,
            round(sum(miles), 1) as miles, sum(hard_brakes) as hard_brakes,
            1e6 * sum(running_expected_accidents) / nullif(sum(running_seconds), 0) as running,
            1e6 * sum(expected_accidents) / sum(seconds) as papers,
            bool_or(is_simulated) as is_simulated
        from telematics.scored_trips where key in ? group by key, day
        qualify row_number() over (partition by key order by day desc) <= {days}
        order by key, day
        """,
        [""] if devices is None else devices,
    )
    return Exhibit(
        f"Expected accidents in a million seconds of driving, on the last {days} days that were "
        "scored. Prefer the rate by the trip so far, since the paper's is biased.",
        rows,
        [
            columns.text("day", "Day"),
            columns.count("trips", "Trips"),
            columns.count("miles", "Miles"),
            columns.count("hard_brakes", "Hard brakes"),
            columns.significant("running", "Rate by the trip so far"),
            columns.significant("papers", "The paper's rate"),
        ],
        Figure(
            [
                traces.line("day", "running", "By the trip so far"),
                traces.line("day", "papers", "The paper's", traces.GREY, "dot"),
            ],
            {
                "xaxis": traces.axis(type="date"),
                "yaxis": traces.axis("Accidents in a million seconds", rangemode="tozero"),
            },
            height=300,
        ),
        if_empty="",
    )
