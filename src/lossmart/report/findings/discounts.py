"""Premiums, course discounts and experience rating in words."""

from lossmart.report.findings.conclusions import Answer, Conclusion, Topic
from lossmart.report.findings.policy_premiums import last_year, premium, premium_answer
from lossmart.report.findings.skips import Cause
from lossmart.report.origins import Source, source_of
from lossmart.report.reader import Reader, Row
from lossmart.report.wording import as_percent, counted, interval_text, side_of_zero, three_digits

_CONNECTICUT = Source(
    ("public",), "Public figures for Connecticut, 2011", "from the paper, not from these policies"
)
# The paper's rider_mean finds a large saving even for a course that does nothing.
_COURSES = """
    from discounts.course_effectiveness
    where measure = 'frequency' and method <> 'rider_mean' and estimate is not null
    order by course desc
"""


def courses(reader: Reader) -> Conclusion | None:
    """Say how far each course lowers its riders' claims."""
    estimates = reader.rows(_COURSES)
    if not estimates:
        if reader.row("from discounts.policy_forecasts limit 1"):
            return Conclusion("No course's effect was estimated from these policies.")
        return None
    years = reader.setting("course_effect_years")
    period = f"the first {counted(years, 'year')}" if years else "the first years"
    least_matched = reader.setting("min_matched_share") or 0
    return Conclusion(
        " ".join(_course(found, reader.confidence) for found in estimates),
        [
            f"Those are claim rates in {period} from the course, against similar untrained riders. "
            "Advanced riders are also compared with their own earlier years. Riders choose their "
            "courses, so this is no experiment.",
        ],
        [
            f"Only {found.matched_share:.0%} of the {found.course} riders' exposure found a "
            "match, so doubt that estimate."
            for found in estimates
            if found.matched_share is not None and found.matched_share < least_matched
        ],
    )


def course_answer(reader: Reader) -> Answer | None:
    """Answer with the first course's effect, where no premium was estimated."""
    found = reader.row(_COURSES)
    if found is None:
        return None
    return Answer(
        _course(found, reader.confidence),
        "Riders choose their courses, so this compares similar riders and is no experiment.",
        "Take the discount that it supports from discounts.overall_discount.",
    )


def _course(found: Row, confidence: str) -> str:
    # The table gives a saving. The sentence turns a negative one into a rise, with its interval.
    change, low, high = "fewer", found.ci_low, found.ci_high
    if found.estimate < 0:
        change = "more"
        low = None if found.ci_high is None else -found.ci_high
        high = None if found.ci_low is None else -found.ci_low
    size = f"{as_percent(abs(found.estimate))} {change} claims"
    ends = interval_text(confidence, low, high, as_percent)
    side = side_of_zero(found.ci_low, found.ci_high)
    if side == "covers":
        return f"The {found.course} course made no clear difference: {size} ({ends})."
    if side == "unknown":
        return f"The {found.course} course has too few claims to judge: {size} ({ends})."
    return f"After the {found.course} course, riders had {size} ({ends})."


def claims_model(reader: Reader) -> Conclusion | None:
    """Say how far a claim carries over into the next year."""
    found = reader.row("""
        from discounts.inar_parameters where parameter = 'carry_over' and estimate is not null
    """)
    if found is None:
        return None
    text = f"Each claim carries over into {three_digits(found.estimate)} of a claim the next year"
    if found.source == "boundary":
        text = "The claims model finds no carry-over of claims from one year to the next."
    elif found.source == "given":
        text += ". That is a setting, and was not estimated."
    else:
        text += f" ({interval_text(reader.confidence, found.ci_low, found.ci_high, three_digits)})."
    return Conclusion(text, _against_the_simpler_model(reader))


def _against_the_simpler_model(reader: Reader) -> list[str]:
    test = reader.row_if_present("""
        select year, -log_score_less_inar as gain, std_error from discounts.inar_backtest
        where model = 'negative_binomial' and gain is not null and std_error is not null
    """)
    if test is None:
        return []
    side = side_of_zero(*reader.normal_interval(test.gain, test.std_error))
    verdict = {"above": "improves", "below": "worsens"}.get(side, "does not clearly improve")
    return [f"Allowing for carry-over {verdict} the forecast of {test.year}, which was held out."]


def scenario_source(reader: Reader, scenario: Row) -> Source:
    """Describe the data behind one row of `overall_discount`, since each can have its own."""
    if scenario.source == "connecticut_scenario":
        return _CONNECTICUT
    if scenario.is_from_the_data:
        return source_of(reader, ["course_scenarios", "policy_years", "policies", "claims"])
    return source_of(reader, ["course_scenarios"])


def overall_discount(reader: Reader) -> Conclusion | None:
    """Give the best discount and the break-even discount of the first scenario."""
    found = reader.row("""
        select *, count(*) over () as scenarios from discounts.overall_discount
        where best_discount is not null and break_even_discount is not null
        order by scenario limit 1
    """)
    if found is None:
        return None
    best = f"a discount of {found.best_discount:.2%}" if found.best_discount else "no discount"
    limit = f"breaks even at {found.break_even_discount:.2%}"
    if found.gains_at_the_limit:
        limit = f"still gains at {found.break_even_discount:.2%}, the highest allowed"
    detail = (
        f"It takes the basic course to save {as_percent(found.basic_effectiveness)} and the "
        f"advanced {as_percent(found.advanced_effectiveness)}, as if both were certain, so it has "
        "no interval."
    )
    if found.scenarios > 1:
        detail += f" It is the first of {found.scenarios:,} scenarios."
    return Conclusion(
        f"In the scenario “{found.scenario}”, the insurer gains most with {best} for trained "
        f"riders, and {limit}.",
        [detail],
        source=scenario_source(reader, found),
    )


def scenario_answer(reader: Reader) -> Answer | None:
    """Answer with the first scenario's discount, where there are no policies."""
    found = overall_discount(reader)
    if found is None:
        return None
    return Answer(
        found.text,
        "That takes each course's saving as certain, so it has no interval.",
        "Add the input `policy_years` to measure the savings on your own riders.",
        found.source,
    )


TOPICS = [
    Topic("policy_premiums", premium, [last_year], is_optional=True, answer=premium_answer),
    Topic("course_effectiveness", courses, [claims_model], answer=course_answer),
    Topic("overall_discount", overall_discount, answer=scenario_answer),
]

SKIP_CAUSES = [
    Cause(
        "rest on Connecticut",
        "There is no scenario, so the course discounts rest on Connecticut's figures for 2011.",
        "Add the input `course_scenarios`.",
    ),
    Cause(
        "taken as complete",
        "Nothing shows how claims develop, so the latest are taken as complete.",
        "Set `claim_development` and `loss_development`, or give a loss run with its history.",
    ),
]
