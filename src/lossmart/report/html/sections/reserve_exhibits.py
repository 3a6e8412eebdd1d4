"""Charts of the recommended reserve."""

from collections.abc import Sequence
from dataclasses import replace

from lossmart.report.html import columns, traces
from lossmart.report.html.content import Chooser, Exhibit, Figure, Option
from lossmart.report.html.traces import GREY, ORANGE
from lossmart.report.reader import Reader, Row

_MAX_TRIANGLES = 1000
RANGES = """
    select
        insurer_id, coalesce(insurer_name, insurer_id) as insurer,
        line || if(estimates.unpaid is null, ', ultimate', '') as book,
        coalesce(estimates.unpaid, ultimate) as estimate,
        coalesce(unpaid_p5, ultimate_p5) as low, coalesce(unpaid_p95, ultimate_p95) as high,
        booked_reserve, booked_percentile, percentile_without_booked, estimates.reason,
        estimates.is_reliable,
        estimates.is_reliable and estimate > 0 as is_drawn, 1 as estimate_share,
        low / nullif(estimate, 0) as low_share, high / nullif(estimate, 0) as high_share,
        booked_reserve / nullif(estimate, 0) as booked_share
    from reserves.recommended_reserves as estimates
    left join reserves.reserve_adequacy using (insurer_id, line)
    left join (
        select insurer_id, max(insurer_name) as insurer_name from core.triangles group by 1
    ) using (insurer_id)
"""


def ranges(reader: Reader) -> Exhibit:
    rows, cut = reader.first_rows(
        _MAX_TRIANGLES,
        "those of the insurers with the largest reserves",
        f"""
        from ({RANGES})
        order by
            sum(if(is_reliable, estimate, 0)) over (partition by insurer_id) desc,
            insurer_id, estimate desc, book
        """,
    )
    insurers = {row.insurer_id: row.insurer for row in rows}
    chooser = Chooser("insurer_id", "Insurer", [Option(*each) for each in insurers.items()])
    return replace(ranges_of(rows), choosers=[chooser], cut=cut)


def ranges_of(rows: Sequence[Row]) -> Exhibit:
    estimate = columns.dollars("estimate", "Recommended")
    return Exhibit(
        "The range should hold the outcome nine times in ten. A booked reserve to its left is "
        "very likely short. Its percentile is the chance that it is enough. Estimates that are not "
        "reliable are only in the table.",
        rows,
        [
            columns.text("book", "Line"),
            estimate,
            *columns.interval(estimate, "low", "high"),
            columns.dollars("booked_reserve", "Booked"),
            columns.decimal("booked_percentile", "Its percentile", 1),
            columns.decimal("percentile_without_booked", "Without the booked figure", 1),
            columns.text("reason", "Reason for doubt"),
        ],
        Figure(
            [
                traces.points(
                    "estimate_share",
                    "book",
                    "Recommended, with its 90% range",
                    interval=traces.between("x", "low_share", "high_share"),
                    where={"is_drawn": True},
                    if_empty="No reliable estimate",
                ),
                traces.points(
                    "booked_share",
                    "book",
                    "Booked",
                    ORANGE,
                    marker={"size": 11},
                    where={"is_drawn": True},
                ),
            ],
            {
                "xaxis": traces.axis("Share of the recommended reserve", tickformat="~%"),
                "yaxis": traces.categories_down(),
            },
            row_height=36,
        ),
    )


def outside_their_range(reader: Reader) -> Exhibit:
    rows, cut = reader.first_rows(
        _MAX_TRIANGLES,
        "those with the largest gaps",
        f"""
        select insurer, insurer_id, book, booked_reserve, estimate, low, high, booked_percentile
        from ({RANGES})
        where is_reliable and booked_reserve > 0 and booked_percentile not between 5 and 95
        order by abs(booked_reserve - estimate) desc, insurer_id, book
        """,
    )
    estimate = columns.dollars("estimate", "Recommended")
    return Exhibit(
        "Look at these first. A percentile below 5 means that the booked reserve is very likely "
        "short, and one above 95 that it is very likely more than is needed.",
        rows,
        [
            columns.text("insurer", "Insurer"),
            columns.text("insurer_id", "ID"),
            columns.text("book", "Line"),
            columns.dollars("booked_reserve", "Booked"),
            columns.decimal("booked_percentile", "Its percentile", 1),
            estimate,
            *columns.interval(estimate, "low", "high"),
        ],
        cut=cut,
        if_empty="",
    )


def coverage(reader: Reader) -> Exhibit:
    rows = reader.rows("""
        select
            upper(method[1]) || replace(method[2:], '_', ' ') as name,
            avg((percentile between 5 and 95)::double) as in_90,
            avg((percentile between 25 and 75)::double) as in_50,
            avg((percentile > 95)::double) as above, count(*) as outcomes
        from reserves.reserve_backtest where percentile is not null and is_reliable
        group by method order by method <> 'recommended', method
    """)
    return Exhibit(
        "How often each method's range held what later happened in this data, among the estimates "
        "that it called reliable. An honest range reaches its dotted line.",
        rows,
        [
            columns.text("name", "Method"),
            columns.percent("in_90", "In the 90% range", 0),
            columns.percent("in_50", "In the 50% range", 0),
            columns.percent("above", "Above the 90% range", 0),
            columns.count("outcomes", "Outcomes"),
        ],
        Figure(
            [
                traces.points("in_90", "name", "90% range", marker={"size": 11}),
                traces.points("in_50", "name", "50% range", GREY),
            ],
            {
                "xaxis": traces.axis("Outcomes in the range", tickformat="~%", range=[-0.02, 1.02]),
                "yaxis": traces.categories_down(),
                "shapes": [traces.rule_at("x", 0.9), traces.rule_at("x", 0.5)],
            },
            row_height=36,
        ),
        if_empty="No earlier valuation has yet run off in full, so no range can be judged.",
    )
