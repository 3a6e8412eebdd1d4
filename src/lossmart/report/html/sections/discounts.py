"""Charts of course discounts and experience rating."""

from lossmart.report.findings.discounts import scenario_source
from lossmart.report.html import columns, traces
from lossmart.report.html.content import Chooser, Exhibit, Figure, Option, Outline
from lossmart.report.html.sections import policy_premiums
from lossmart.report.html.traces import BLUE, GREEN, ORANGE
from lossmart.report.reader import Reader

_MAX_SCENARIOS = 30
_MAX_CURVE_POINTS = 301
_POOLED_FROM_CLAIMS = 4

_MEASURES = {"frequency": "Number of claims", "loss": "Dollars of loss"}
_CLAIMS = f"if(claims < {_POOLED_FROM_CLAIMS}, claims::text, '{_POOLED_FROM_CLAIMS} or more')"


def duration(reader: Reader) -> Exhibit:
    rows = reader.rows(
        """
        select
            course, measure, estimate, ci_low, ci_high, riders,
            years_since_course || if(years_since_course = ?, '+', '') as years
        from discounts.course_duration order by years_since_course, course desc
        """,
        reader.setting("max_years_since_course"),
    )
    estimated = {row.measure for row in rows}
    measures = [Option(name, label) for name, label in _MEASURES.items() if name in estimated]
    return Exhibit(
        f"The share by which a course lowers claims, with {reader.confidence} bootstrap intervals. "
        "Year 0 is the course's own. Below zero, trained riders did worse.",
        rows,
        [
            columns.text("course", "Course"),
            columns.text("years", "Years since"),
            *columns.with_interval(columns.percent("estimate", "Saving")),
            columns.count("riders", "Riders"),
        ],
        Figure(
            [
                traces.points(
                    "years",
                    "estimate",
                    f"{course.capitalize()} course",
                    color,
                    where={"course": course},
                    interval=traces.between("y"),
                    offsetgroup=course,
                )
                for course, color in (("basic", BLUE), ("advanced", ORANGE))
            ],
            {
                "xaxis": traces.categories(
                    "Years since the course",
                    categoryorder="array",
                    categoryarray=list(dict.fromkeys(row.years for row in rows)),
                ),
                "yaxis": traces.axis("Saving", tickformat=".0%"),
                "shapes": [traces.rule_at("y", 0)],
                "scattermode": "group",
                "scattergap": 0.7,
            },
        ),
        [Chooser("measure", "Measure", measures)],
    )


def discounts_by_history(reader: Reader) -> Exhibit:
    rows = reader.rows(f"""
        with histories as (
            select
                priced.policy_id, priced.year, discount, discount_paper, scenario,
                coalesce(sum(claim_count), 0)::bigint as claims
            from discounts.rider_discounts as priced
            left join core.policy_years as seen
                on priced.policy_id = seen.policy_id
                and seen.year between priced.year - years_since_course - 1 and priced.year - 1
            where priced.course = 'advanced' group by all
        )
        select
            {_CLAIMS} as history, min(scenario) as scenario, count(*) as rider_years,
            avg(discount) as discount, avg(discount_paper) as discount_paper
        from histories group by history order by history
    """)
    return Exhibit(
        "Advanced riders' mean discount, by their claims since the year before the course. It "
        f"starts from the overall discount of “{rows[0].scenario if rows else ''}”, and is capped. "
        "Claim-free riders tend to reach the cap whatever the course does. The paper's rule "
        "favours a rider whose claims have just stopped.",
        rows,
        [
            columns.text("history", "Claims"),
            columns.percent("discount", "Discount", 2),
            columns.percent("discount_paper", "By the paper's rule", 2),
            columns.count("rider_years", "Rider-years"),
        ],
        Figure(
            [
                traces.bars("history", "discount", "Against untrained riders"),
                traces.bars("history", "discount_paper", "The paper's: against last year", ORANGE),
            ],
            {
                "xaxis": traces.categories("Claims since the year before the course"),
                "yaxis": traces.axis("Mean discount", tickformat="~%"),
            },
            height=340,
        ),
    )


def risk_by_history(reader: Reader) -> Exhibit:
    rows = reader.rows(f"""
        with histories as (
            select policy_id, sum(claim_count)::bigint as claims from core.policy_years group by 1
        )
        select
            {_CLAIMS} as history, count(*) as policies, avg(risk_factor) as risk_factor,
            avg(expected_claims) as expected_claims
        from discounts.policy_forecasts join histories using (policy_id)
        group by history order by history
    """)
    return Exhibit(
        "A policy's risk factor multiplies the frequency that its ratings give. It is 1 on "
        "average. Policies have been seen for different numbers of years.",
        rows,
        [
            columns.text("history", "Claims"),
            columns.decimal("risk_factor", "Mean risk factor"),
            columns.significant("expected_claims", "Mean claims expected next year"),
            columns.count("policies", "Policies"),
        ],
        Figure(
            [traces.bars("history", "risk_factor")],
            {
                "xaxis": traces.categories("Claims in all the policy's years"),
                "yaxis": traces.axis("Mean risk factor"),
                "shapes": [traces.rule_at("y", 1)],
            },
            height=300,
        ),
    )


def backtest(reader: Reader) -> Exhibit:
    return Exhibit(
        "The last year, forecast from the earlier ones. A higher log score is better. Unlike the "
        "premiums, none of these has a trend.",
        reader.rows("""
            select
                case model
                    when 'inar' then 'INAR, with carry-over'
                    when 'negative_binomial' then 'Negative binomial'
                    when 'poisson' then 'Poisson'
                    else model
                end as model,
                year, claims, expected_claims, log_score, log_score_less_inar, std_error
            from discounts.inar_backtest order by log_score desc, model
        """),
        [
            columns.text("model", "Model"),
            columns.ordinal("year", "Year"),
            columns.count("claims", "Claims"),
            columns.count("expected_claims", "Forecast"),
            columns.decimal("log_score", "Log score", 4),
            columns.significant("log_score_less_inar", "Less INAR's"),
            columns.significant("std_error", "Its error"),
        ],
    )


def gain_curve(reader: Reader) -> Exhibit:
    scenarios, cut = reader.first_rows(
        _MAX_SCENARIOS,
        "the first scenarios by name",
        "from discounts.overall_discount order by scenario",
    )
    rows = reader.rows(
        f"""
        with curve as (
            select scenario, discount, gain, advanced_riders, 'curve' as point
            from discounts.discount_curve window points as (partition by scenario)
            qualify (row_number() over (points order by discount) - 1)
                % ceil(count(*) over points / {_MAX_CURVE_POINTS}) = 0
        )
        from (
            from curve
            union all
            select scenario, best_discount, best_gain, null, 'best' from discounts.overall_discount
            union all
            select scenario, break_even_discount, 0, null, 'break-even'
            from discounts.overall_discount where not gains_at_the_limit
        )
        where scenario in ? order by scenario, discount, point
        """,
        [row.scenario for row in scenarios],
    )
    options = [
        Option(row.scenario, row.scenario, scenario_source(reader, row)) for row in scenarios
    ]
    large = {"size": 12}
    return Exhibit(
        "Losses saved by the courses, less the discounts given. A larger discount draws more "
        "riders to the advanced course, and is also paid to those who would have come anyway.",
        rows,
        [
            columns.percent("discount", "Discount", 2),
            columns.dollars("gain", "Gain"),
            columns.count("advanced_riders", "Advanced riders"),
            columns.text("point", "Point"),
        ],
        Figure(
            [
                traces.line("discount", "gain", mode="lines", where={"point": "curve"}),
                traces.points(
                    "discount", "gain", "Best", GREEN, marker=large, where={"point": "best"}
                ),
                traces.points(
                    "discount",
                    "gain",
                    "Break-even",
                    ORANGE,
                    marker=large,
                    where={"point": "break-even"},
                ),
            ],
            {
                "xaxis": traces.axis("Discount, as a share of premium", tickformat="~%"),
                "yaxis": traces.axis("Gain", tickformat="$~s"),
                "shapes": [traces.rule_at("y", 0)],
            },
        ),
        [Chooser("scenario", "Scenario", options)],
        cut,
        source=options[0].source if options else None,
    )


OUTLINE = Outline(
    question="What should each policy pay next year, and what does a safety course save?",
    paper="by Huang, Vadiveloo, Valdez and Lapidus",
    exhibits={
        "policy_premiums": policy_premiums.EXHIBITS,
        "course_effectiveness": {
            "Effectiveness by year since the course": duration,
            "Discounts by course and year": policy_premiums.course_discounts,
            "Discounts by claim history": discounts_by_history,
            "Risk factors by claim history": risk_by_history,
            "The claims model's forecast, held out": backtest,
        },
        "overall_discount": {"The insurer's gain at each overall discount": gain_curve},
    },
)
