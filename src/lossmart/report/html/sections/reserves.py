"""The reserve analysis's charts and tables."""

from lossmart.report.html import columns, traces
from lossmart.report.html.content import Chooser, Exhibit, Figure, Option, Outline
from lossmart.report.html.sections import reserve_exhibits
from lossmart.report.html.traces import GREY, ORANGE
from lossmart.report.reader import Reader
from lossmart.report.wording import counted

_MAX_SCOPES = 400
_MAX_LINES = 50
_MAX_TRIANGLES = 2000

_KEY = "scope || ':' || scope_id"


def _scopes(reader: Reader, label: str, limit: int, kinds: list[str]) -> tuple[Chooser, str]:
    plurals = " and ".join(f"{kind}s" for kind in kinds)
    scopes, cut = reader.first_rows(
        limit,
        f"the industry, then the largest {plurals} by premium",
        f"""
        with premiums as (
            select scope, scope_id, sum(earned_premium) as premium
            from reserves.reserve_revisions group by all
        )
        select {_KEY} as key, scope, scope_id, coalesce(scope_name, scope_id) as name
        from reserves.reserve_scopes left join premiums using (scope, scope_id)
        where scope = 'industry' or scope in ?
        order by scope <> 'industry', scope <> 'line', premium desc nulls last, scope_id
        """,
        kinds,
    )
    options = [
        Option(row.key, f"{row.name} ({row.scope_id})" if row.scope == "insurer" else row.name)
        for row in scopes
    ]
    return Chooser("scope", label, options), cut


def betas(reader: Reader) -> Exhibit:
    chooser, cut = _scopes(reader, "Line or insurer", _MAX_SCOPES, ["line", "insurer"])
    rows = reader.rows(
        f"""
        select
            {_KEY} as scope, report_year, beta, is_fragile,
            jackknife_ci_low as ci_low, jackknife_ci_high as ci_high,
            if(booked_reserve > 0, hindsight_beta, null) as hindsight_beta
        from (from reserves.reserve_bias where specification = 'no_intercept')
        full join reserves.reserve_hindsight using (scope, scope_id, report_year)
        where {_KEY} in ? order by 1, report_year
        """,
        [option.value for option in chooser.options],
    )
    hollow = {"symbol": "circle-open", "size": 13}
    return Exhibit(
        "Below 1, reserves were too high. The band is the regression's jackknife interval. Where "
        "the lines part, the regression may be at fault. For one insurer it is far too low as a "
        "rule, and does not show that the insurer overstated its reserves.",
        rows,
        [
            columns.ordinal("report_year", "Report year"),
            columns.decimal("hindsight_beta", "Hindsight", 3),
            *columns.with_interval(columns.decimal("beta", "Regression", 3)),
            columns.text("is_fragile", "Fixed by one observation"),
        ],
        Figure(
            [
                traces.band("report_year", "ci_low", "ci_high", f"{reader.confidence} interval"),
                traces.line("report_year", "beta", "Regression"),
                traces.line(
                    "report_year",
                    "hindsight_beta",
                    "Hindsight",
                    ORANGE,
                    if_empty="No hindsight to check the regression",
                ),
                traces.points(
                    "report_year",
                    "beta",
                    "Fixed by one observation",
                    marker=hollow,
                    where={"is_fragile": True},
                ),
            ],
            {
                "xaxis": traces.whole_numbers("Report year"),
                "yaxis": traces.axis("Beta: cost for each dollar booked"),
                "shapes": [traces.rule_at("y", 1)],
            },
            height=420,
            focus=(0, 2),
        ),
        [chooser],
        cut,
    )


def lines(reader: Reader) -> Exhibit:
    rows, cut = reader.first_rows(
        _MAX_LINES,
        "those with the most insurers",
        """
        with hindsight as (
            select scope, scope_id, median(hindsight_beta) as hindsight_beta
            from reserves.reserve_hindsight where booked_reserve > 0 group by all
        ),
        regression as (
            select scope, scope_id, median(beta) as beta
            from reserves.reserve_bias where specification = 'no_intercept' group by all
        ),
        tests as (
            select
                scope, scope_id,
                min(bootstrap_p_value) filter (test = 'wald') as p_value,
                bool_or(is_rejected) filter (starts_with(test, 'icm_')) as is_form_rejected
            from reserves.reserve_tests where specification = 'no_intercept' group by all
        )
        select scope_name, insurers, hindsight_beta, beta, p_value, is_form_rejected
        from reserves.reserve_scopes
        left join hindsight using (scope, scope_id)
        left join regression using (scope, scope_id)
        left join tests using (scope, scope_id)
        where scope <> 'insurer' order by scope, insurers desc, scope_name
        """,
    )
    return Exhibit(
        "Betas are medians over report years. Where a test rejects the regression's form, "
        "distrust its beta.",
        rows,
        [
            columns.text("scope_name", "Line"),
            columns.decimal("hindsight_beta", "Hindsight"),
            columns.decimal("beta", "Regression"),
            columns.p_value("p_value", "No bias: bootstrap p"),
            columns.text("is_form_rejected", "Form rejected"),
            columns.count("insurers", "Insurers"),
        ],
        cut=cut,
    )


def chain_ladder(reader: Reader) -> Exhibit:
    # Earlier triangles stop short of the last lag, and later ones hold only old claims.
    chosen = reader.row("""
        select report_year, max(horizon_lag) as lag, count(*) as triangles
        from reserves.reserve_benchmark group by report_year having lag is not null
        order by max(accident_years) desc, report_year desc limit 1
    """)
    if chosen is None:
        return Exhibit("", [], [])
    rows, cut = reader.first_rows(
        _MAX_TRIANGLES,
        "the largest by booked reserve",
        """
        select
            coalesce(scope_name, insurer_id) as insurer, line, booked_reserve,
            chain_ladder_reserve, mack_std_error, realized_reserve, report_year as year
        from reserves.reserve_benchmark
        left join reserves.reserve_scopes on scope = 'insurer' and scope_id = insurer_id
        where report_year = ? and horizon_lag = ? and booked_reserve > 0
            and chain_ladder_reserve >= 1
        order by booked_reserve desc, insurer_id, line
        """,
        chosen.report_year,
        chosen.lag,
    )
    in_dollars = {"type": "log", "tickprefix": "$", "exponentformat": "B", "dtick": 1}
    return Exhibit(
        f"Each point is one insurer's line in {chosen.report_year}, the latest year with the "
        f"fullest triangles. Of its {counted(chosen.triangles, 'triangle')}, {len(rows):,} are "
        f"drawn: they reach lag {chosen.lag}, with both reserves positive. Below the diagonal, "
        "the insurer booked more than the chain ladder projects. The chain ladder has no tail, and "
        "is erratic for small books.",
        rows,
        [
            columns.text("insurer", "Insurer"),
            columns.text("line", "Line"),
            columns.dollars("booked_reserve", "Booked"),
            columns.dollars("chain_ladder_reserve", "Chain ladder"),
            columns.dollars("mack_std_error", "Mack's error"),
            columns.dollars("realized_reserve", "Realized"),
        ],
        Figure(
            [
                traces.line(
                    "booked_reserve", "booked_reserve", "", GREY, mode="lines", hoverinfo="skip"
                ),
                traces.points(
                    "booked_reserve",
                    "chain_ladder_reserve",
                    split=traces.split_by("line"),
                    marker={"size": 6, "opacity": 0.75},
                ),
            ],
            {
                "xaxis": traces.axis("Booked reserve", **in_dollars),
                "yaxis": traces.axis("Chain-ladder reserve", **in_dollars),
            },
            height=500,
        ),
        cut=cut,
    )


def variance_curve(reader: Reader) -> Exhibit:
    chooser, cut = _scopes(reader, "Line", _MAX_LINES, ["line"])
    rows = reader.rows(
        f"""
        select {_KEY} as scope, fitted_payment, std_dev, parametric_std_dev
        from reserves.reserve_variance_curve where {_KEY} in ? order by 1, point
        """,
        [option.value for option in chooser.options],
    )
    return Exhibit(
        "How far a year's payments stray from what the regression expects, as a standard "
        "deviation. Both axes are shares of premium. Few observations lie near the ends.",
        rows,
        [
            columns.percent("fitted_payment", "Expected payment"),
            columns.percent("std_dev", "Kernel estimate", 2),
            columns.percent("parametric_std_dev", "Fitted curve", 2),
        ],
        Figure(
            [
                traces.line("fitted_payment", "std_dev", "Kernel estimate", mode="lines"),
                traces.line(
                    "fitted_payment",
                    "parametric_std_dev",
                    "Fitted curve",
                    ORANGE,
                    "dash",
                    mode="lines",
                ),
            ],
            {
                "xaxis": traces.axis("Expected payment", tickformat="~%"),
                "yaxis": traces.axis("Deviation of the error", tickformat="~%", rangemode="tozero"),
            },
        ),
        [chooser],
        cut,
    )


OUTLINE = Outline(
    question="What will unpaid claims cost, and are the booked reserves enough?",
    paper="Bierens and Bradford (2005), for the regression",
    exhibits={
        "recommended_reserves": {
            "The booked reserve within its range": reserve_exhibits.ranges,
            "Booked reserves outside their range": reserve_exhibits.outside_their_range,
            "How often each method's range held": reserve_exhibits.coverage,
        },
        "reserve_bias": {
            "Beta by regression, beside hindsight": betas,
            "The industry and each line": lines,
            "Booked reserves against the chain ladder": chain_ladder,
            "The variance curve": variance_curve,
        },
    },
)
