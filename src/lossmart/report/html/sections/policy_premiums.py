"""Charts of the policies' rating plan."""

from lossmart.report.findings.policy_premiums import RIVALS
from lossmart.report.html import columns, traces
from lossmart.report.html.content import Chooser, Exhibit, Figure, Option
from lossmart.report.html.traces import BLUE, ORANGE
from lossmart.report.reader import Reader, Row

_MAX_LEVELS = 600
_MEASURES = {"loss": "Dollars of loss", "frequency": "Number of claims"}
_MODELS = {"premium": "the rating plan", **RIVALS}


def _measures(rows: list[Row]) -> Chooser:
    scored = {row.measure for row in rows}
    options = [Option(name, label) for name, label in _MEASURES.items() if name in scored]
    return Chooser("measure", "Measure", options)


def relativities(reader: Reader) -> Exhibit:
    rows, cut = reader.first_rows(
        _MAX_LEVELS,
        "the levels with the most exposure",
        """
        select
            rating, exposure, frequency_relativity, severity_relativity,
            if(unit is null, level, format('each {:g} more', unit)) as level,
            coalesce(relativity, frequency_relativity) as estimate,
            if(relativity is null, frequency_ci_low, ci_low) as ci_low,
            if(relativity is null, frequency_ci_high, ci_high) as ci_high
        from discounts.rating_relativities order by exposure desc, rating, level
        """,
    )
    rows = sorted(rows, key=lambda row: (row.rating == "course", row.rating, row.level))
    ratings = [Option(name, name) for name in dict.fromkeys(row.rating for row in rows)]
    return Exhibit(
        f"What each level multiplies the base rate by, with {reader.confidence} intervals. Without "
        "claim amounts, it is the multiple of the frequency.",
        rows,
        [
            columns.text("level", "Level"),
            *columns.with_interval(columns.decimal("estimate", "Relativity")),
            columns.decimal("frequency_relativity", "Frequency"),
            columns.decimal("severity_relativity", "Severity"),
            columns.count("exposure", "Exposure"),
        ],
        Figure(
            [traces.points("level", "estimate", interval=traces.between("y"))],
            {
                "xaxis": traces.categories("Level"),
                "yaxis": traces.axis("Relativity"),
                "shapes": [traces.rule_at("y", 1)],
            },
        ),
        [Chooser("rating", "Rating", ratings)],
        cut,
        if_empty="The policies have no ratings.",
    )


def rate_changes(reader: Reader) -> Exhibit:
    return Exhibit(
        "Current policies, by how far their indicated premium lies from their current one.",
        reader.rows("""
            select
                format('{:+.0f}%', 100 * change_from)
                || coalesce(format(' to {:+.0f}%', 100 * change_below), ' or more') as band,
                policies, current_premium, indicated_premium
            from discounts.rate_changes order by change_from
        """),
        [
            columns.text("band", "Change"),
            columns.count("policies", "Policies"),
            columns.dollars("current_premium", "Current premium"),
            columns.dollars("indicated_premium", "Indicated premium"),
        ],
        Figure(
            [traces.bars("band", "policies")],
            {"xaxis": traces.categories("Rate change"), "yaxis": traces.axis("Policies")},
            height=340,
        ),
        if_empty="This needs claim amounts, current premiums and variable_expense_ratio.",
    )


def lift(reader: Reader) -> Exhibit:
    rows = reader.rows("""
        from discounts.policy_scorecard_lift where model = 'premium' order by measure, decile
    """)
    return Exhibit(
        "The last year's policies in tenths of exposure, by the rate that the earlier years gave "
        "them. A good price follows the actual rates, and those rise steeply.",
        rows,
        [
            columns.ordinal("decile", "Tenth"),
            columns.significant("expected_rate", "Forecast"),
            columns.significant("actual_rate", "Actual"),
            columns.significant("std_error", "Its error"),
        ],
        Figure(
            [
                traces.line("decile", "expected_rate", "Forecast"),
                traces.points("decile", "actual_rate", "Actual", ORANGE),
            ],
            {
                "xaxis": traces.whole_numbers("Tenth, from the lowest forecast"),
                "yaxis": traces.axis("For each exposure", rangemode="tozero"),
            },
        ),
        [_measures(rows)],
    )


def scores(reader: Reader) -> Exhibit:
    rows = reader.rows(
        """
        select * replace (coalesce((?::text[])[list_position(?::text[], model)], model) as model)
        from discounts.policy_scorecard order by measure, is_recommended desc, gini desc
        """,
        [name[0].upper() + name[1:] for name in _MODELS.values()],
        list(_MODELS),
    )
    return Exhibit(
        "The last year, priced from the earlier ones. A balance of 1 is right in total. A higher "
        "Gini index and a lower deviance are better.",
        rows,
        [
            columns.text("model", "Model"),
            columns.decimal("balance", "Balance"),
            columns.decimal("gini", "Gini", 3),
            columns.decimal("gini_less_recommended", "Less the plan's", 3),
            columns.decimal("gini_difference_std_error", "Its error", 3),
            columns.significant("deviance", "Deviance"),
        ],
        choosers=[_measures(rows)],
    )


def course_discounts(reader: Reader) -> Exhibit:
    return Exhibit(
        "The recommended discounts. They follow what each course saves, whatever a rider's own "
        "claims, and average to the overall discount.",
        reader.rows("from discounts.course_discounts order by years_since_course, course desc"),
        [
            columns.text("course", "Course"),
            columns.ordinal("years_since_course", "Years since"),
            columns.percent("discount", "Discount", 2),
            columns.percent("saving", "Fall in new claims"),
            columns.count("rider_years", "Rider-years"),
        ],
        Figure(
            [
                traces.bars("years_since_course", "discount", name, color, where={"course": course})
                for course, name, color in (
                    ("basic", "Basic course", BLUE),
                    ("advanced", "Advanced course", ORANGE),
                )
            ],
            {
                "xaxis": traces.whole_numbers("Years since the course"),
                "yaxis": traces.axis("Discount", tickformat="~%"),
            },
            height=340,
        ),
    )


EXHIBITS = {
    "Relativities": relativities,
    "Who moves by how much": rate_changes,
    "Lift in the year held out": lift,
    "The rating plan beside plainer prices": scores,
}
