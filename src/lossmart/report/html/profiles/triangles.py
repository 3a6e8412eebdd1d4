"""An insurer's reserves: its triangles, link ratios, methods and past development."""

from collections.abc import Sequence

from lossmart.report.html import columns, traces
from lossmart.report.html.content import Chooser, Exhibit, Figure
from lossmart.report.html.sections.reserve_exhibits import RANGES, ranges_of
from lossmart.report.html.traces import ORANGE
from lossmart.report.reader import Reader
from lossmart.report.wording import method_name

_LINE, _MEASURE = Chooser("line", "Line", ()), Chooser("measure", "Losses", ())
_ORIGIN, _AGE = columns.text("origin", "Origin"), columns.ordinal("age_months", "Age in months")
# Dark text can be read on all of them.
_PALE_BLUES = [[0, "#F7FBFF"], [1, "#8FC3E4"]]
_GRID = {"xaxis": traces.categories("Age in months"), "yaxis": traces.categories_down("Origin")}

# The cells that each estimate saw, with its largest line first.
_CELLS = """
    with valued as (
        select insurer_id, line, max(valuation_date) as valued_at, max(ultimate) as size
        from reserves.reserve_estimates where insurer_id in ? group by all
    ),
    cells as (
        select
            insurer_id as key, line, size, origin_date, age_months, valuation_date, paid_loss,
            left(origin_date::varchar, if(origin_months = 12 and month(origin_date) = 1, 4, 7))
                as origin,
            unnest(['Paid', 'Incurred']) as measure, unnest([paid_loss, incurred_loss]) as amount
        from core.triangles inner join valued using (insurer_id, line)
        where valuation_date <= valued_at
    )
"""
_IN_ORDER = "order by key, size desc, line, measure desc"


def ranges(reader: Reader, keys: Sequence[str]) -> Exhibit:
    query = f"select insurer_id as key, * exclude (insurer_id, insurer) from ({RANGES})"
    rows = reader.rows(f"{query} where key in ? order by key, estimate desc, book", keys)
    return ranges_of(rows)


def triangle(reader: Reader, keys: Sequence[str]) -> Exhibit:
    rows = reader.rows(
        f"""{_CELLS}
        select key, line, measure, origin, age_months, amount from cells
        where amount is not null {_IN_ORDER}, origin_date, age_months
        """,
        keys,
    )
    cells = traces.heat_map(
        "age_months", "origin", "amount", "~s", colorscale=_PALE_BLUES, showscale=False
    )
    return Exhibit(
        "Cumulative losses in dollars. A row is the claims of one origin period as they age, and "
        "its last cell is where they stood at the valuation.",
        rows,
        [_ORIGIN, _AGE, columns.dollars("amount", "Losses")],
        Figure([cells | {"labels": "amount"}], _GRID, height=460, min_width=560),
        [_LINE, _MEASURE],
    )


def link_ratios(reader: Reader, keys: Sequence[str]) -> Exhibit:
    rows = reader.rows(
        f"""{_CELLS},
        factors as (
            select
                insurer_id as key, line, if(method like 'paid%', 'Paid', 'Incurred') as measure,
                age_months, next_age_months, factor
            from reserves.development_factors where method like '%chain_ladder'
        ),
        links as (
            select cells.*, factor, later.amount / cells.amount as ratio
            from cells inner join factors using (key, line, measure, age_months)
            inner join cells as later using (key, line, measure, origin_date)
            where later.age_months = next_age_months and cells.amount > 0 and ratio is not null
        )
        select key, line, measure, origin, age_months, round(ratio, 3) as ratio, lean from (
            select *, round(coalesce((ratio - factor) / nullif(max(abs(ratio - factor)) over (
                partition by key, line, measure, age_months
            ), 0), 0), 1) as lean from links
            union all by name
            select distinct
                key, line, measure, size, age_months, 'Used' as origin, factor as ratio, 0 as lean
            from links
        ) {_IN_ORDER}, origin_date nulls last, age_months
        """,
        keys,
    )
    scale = [[0, "#92C5DE"], [0.5, "#F7F7F7"], [1, "#F4A582"]]
    cells = traces.heat_map(
        "age_months", "origin", "lean", "", colorscale=scale, zmin=-1, zmax=1, showscale=False
    )
    return Exhibit(
        "Each cell is the growth from one age to the next, and the last row is the factor that the "
        "chain ladder used. Orange cells grew more than that, and blue ones less. A diagonal of "
        "one colour suggests a change in how claims were handled.",
        rows,
        [_ORIGIN, _AGE, columns.decimal("ratio", "Link ratio", 3)],
        Figure([cells | {"labels": "ratio"}], _GRID, height=460, min_width=560),
        [_LINE, _MEASURE],
    )


def methods(reader: Reader, keys: Sequence[str]) -> Exhibit:
    rows = reader.rows(
        """
        with ends as (
            select
                insurer_id, line, method,
                max(coalesce(unpaid, ultimate)) filter (percentile = 5) as low,
                max(coalesce(unpaid, ultimate)) filter (percentile = 95) as high
            from reserves.reserve_percentiles group by all
        )
        select
            insurer_id as key, line, method as name,
            coalesce(unpaid, ultimate) as estimate, low, high, is_reliable, reason
        from reserves.reserve_estimates left join ends using (insurer_id, line, method)
        where key in ? and estimate is not null
        order by
            key, max(ultimate) over (partition by key, line) desc, line,
            method <> 'recommended', method
        """,
        keys,
    )
    for row in rows:
        row.name = method_name(row.name)
    estimate, interval = columns.dollars("estimate", "Estimate"), traces.between("x", "low", "high")
    return Exhibit(
        "What each method says is still unpaid, or the ultimate losses if payments are unknown. "
        "A bar is a 90% range. Those of the chain ladder and the bootstrap tend to be too narrow.",
        rows,
        [
            columns.text("name", "Method"),
            estimate,
            *columns.interval(estimate, "low", "high"),
            columns.text("reason", "Reason for doubt"),
        ],
        Figure(
            [
                traces.points(
                    "estimate", "name", name, color, interval=interval, where={"is_reliable": is_so}
                )
                for name, color, is_so in (
                    ("Reliable", traces.BLUE, True),
                    ("In doubt", ORANGE, False),
                )
            ],
            {"xaxis": traces.axis("Dollars"), "yaxis": traces.categories_down()},
            row_height=24,
        ),
        [_LINE],
    )


def past_development(reader: Reader, keys: Sequence[str]) -> Exhibit:
    rows = reader.rows(
        f"""{_CELLS}
        select
            key, line, year(cells.valuation_date) as calendar_year,
            sum(cells.amount - earlier.amount) as change,
            change / nullif(greatest(sum(earlier.amount - earlier.paid_loss), 0), 0) as share
        from cells inner join cells as earlier using (key, line, measure, size, origin_date)
        where measure = 'Incurred' and earlier.age_months = cells.age_months - 12
        group by key, line, size, cells.valuation_date
        having change is not null
        qualify month(cells.valuation_date)
            = month(max(cells.valuation_date) over (partition by key, line))
        order by key, size desc, line, calendar_year
        """,
        keys,
    )
    return Exhibit(
        "How far each year moved the incurred losses of earlier years' claims. A bar above zero "
        "means that the reserve had been too low. If incurred losses leave out claims that are not "
        "yet reported, rises are to be expected.",
        rows,
        [
            columns.ordinal("calendar_year", "Year"),
            columns.dollars("change", "Change"),
            columns.percent("share", "Share of the opening reserve"),
        ],
        Figure(
            [traces.bars("calendar_year", "change")],
            {"xaxis": traces.whole_numbers(), "yaxis": traces.axis("Dollars")},
            height=300,
        ),
        [_LINE],
    )
