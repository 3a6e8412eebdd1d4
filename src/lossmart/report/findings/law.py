"""The law study in words. Group-time effects lead, since they hold if an effect grows."""

from lossmart.catalog.law_names import VARIANTS, outcome_name
from lossmart.report.findings.conclusions import Answer, Conclusion, Topic
from lossmart.report.findings.skips import Cause
from lossmart.report.law_outcomes import outcomes
from lossmart.report.reader import Reader, Row
from lossmart.report.wording import change_text, listed, side_of_zero, three_digits

_OUTCOMES_IN_TEXT = 3
_OUTCOMES_IN_DETAILS = 6

_BY_COHORTS = """
    from law.law_average_effects
    where sample = 'all' and average = 'simple' and estimate is not null
"""
_BY_REGRESSION = """
    from law.law_effects where specification = 'baseline' and term = 'law' and estimate is not null
"""
_TRENDS = "from law.law_pre_trend_tests where sample = 'all' and p_value is not null"
_BREAKDOWNS = """
    select
        outcome,
        any_value(breakdown_magnitude) filter (target = 'simple') as of_average,
        any_value(breakdown_magnitude) filter (target = 'first_year') as of_first_year
    from law.law_breakdown where sample = 'all' group by outcome
"""

_VERDICTS = {
    "above": "rose",
    "below": "fell",
    "covers": "did not clearly change",
    "unknown": "could not be tested",
}


def effects(reader: Reader) -> Conclusion | None:
    """Say how each outcome changed under the law."""
    by_cohorts, by_regression = (
        _by_outcome(reader, _BY_COHORTS),
        _by_outcome(reader, _BY_REGRESSION),
    )
    trends = _by_outcome(reader, _TRENDS)
    estimated = by_cohorts.keys() | by_regression.keys()
    names = [name for name in outcomes(reader)[0] if name in estimated and name not in VARIANTS]
    if not names:
        return None

    # One method for the whole sentence, so that it can be named.
    leading = by_cohorts or by_regression
    shown = names[:_OUTCOMES_IN_TEXT]
    clauses = "; ".join(_change(reader, name, leading.get(name)) for name in shown)
    text = f"Under the law, against states without it, {clauses}."
    differed = {name for name, trend in trends.items() if trend.p_value <= reader.significance}
    if doubted := [outcome_name(name) for name in shown if name in differed]:
        text += f" Trends differed before the law, so doubt this for {listed(doubted)}."

    breakdowns = _by_outcome(reader, _BREAKDOWNS)
    fragile = [
        outcome_name(name)
        for name in shown
        if name in by_cohorts and _is_fragile(breakdowns.get(name))
    ]
    if fragile:
        text += (
            f" For {listed(fragile)}, a yearly drift from the controls smaller than one seen "
            "before the law would overturn the result."
        )

    method = "group-time effects" if by_cohorts else "regression estimates"
    if by_cohorts and (covariates := reader.setting("group_time_covariates")):
        method = f"doubly robust {method}, adjusted for {listed(covariates)}"
    limits = (
        f"Those are {method}, in each outcome's own unit: a share, for the measures of risk. "
        "They take adoption as unrelated to where a state's insurers were heading, and do not "
        "allow for testing several outcomes."
    )
    if len(names) > len(shown):
        limits += " The charts have more outcomes."
    details = [
        _regression_and_trend(reader, name, by_regression.get(name), trends.get(name))
        + _checks(reader, name, breakdowns.get(name))
        for name in names[:_OUTCOMES_IN_DETAILS]
    ]
    return Conclusion(text, [limits, *details])


def answer(reader: Reader) -> Answer | None:
    """Answer with the first outcome's size and the others' directions."""
    leading = _by_outcome(reader, _BY_COHORTS) or _by_outcome(reader, _BY_REGRESSION)
    names = [name for name in outcomes(reader)[0] if name in leading and name not in VARIANTS]
    if not (shown := names[:_OUTCOMES_IN_TEXT]):
        return None
    changes = [_change(reader, shown[0], leading[shown[0]])]
    for name in shown[1:]:
        side = side_of_zero(leading[name].ci_low, leading[name].ci_high)
        changes.append(f"{outcome_name(name)} {_VERDICTS[side]}")
    trends, breakdowns = _by_outcome(reader, _TRENDS), _by_outcome(reader, _BREAKDOWNS)
    tested = [name for name in shown if name in trends]
    differed = [
        outcome_name(name) for name in tested if trends[name].p_value <= reader.significance
    ]
    fragile = [outcome_name(name) for name in shown if _is_fragile(breakdowns.get(name))]
    certainty = "That assumes that the states would otherwise have moved alike, which "
    certainty += "their earlier trends do not contradict." if tested else "could not be tested."
    if differed:
        certainty = f"Doubt this for {listed(differed)}, as trends differed before the law."
    elif fragile:
        certainty = (
            f"The result for {listed(fragile)} is fragile: a smaller drift between the states "
            "than one seen before the law would overturn it."
        )
    return Answer(
        f"Under the law, against states without it, {listed(changes)}.",
        certainty,
        "Check the years before the law in the report's event study before you cite this.",
    )


def _by_outcome(reader: Reader, sql: str) -> dict[str, Row]:
    return {row.outcome: row for row in reader.rows_if_present(sql)}


def _change(reader: Reader, outcome: str, effect: Row | None) -> str:
    if effect is None:
        return f"{outcome_name(outcome)} has no estimate"
    verdict = _VERDICTS[side_of_zero(effect.ci_low, effect.ci_high)]
    size = change_text(reader.confidence, effect.estimate, effect.ci_low, effect.ci_high)
    return f"{outcome_name(outcome)} {verdict} ({size})"


def _regression_and_trend(
    reader: Reader, outcome: str, regression: Row | None, trend: Row | None
) -> str:
    by_regression = (
        f"By the paper's regression with a bootstrap, {_change(reader, outcome, regression)}."
    )
    if trend is None:
        return f"{by_regression} Its trends before the law could not be tested."
    differed = "differed" if trend.p_value <= reader.significance else "did not clearly differ"
    return f"{by_regression} Its trends before the law {differed} (p = {trend.p_value:.2g})."


def _is_fragile(breakdown: Row | None) -> bool:
    """A small drift overturns nearly any average of many years, so the first year counts too."""
    if not (breakdown and breakdown.of_average):
        return False
    return bool(max(breakdown.of_average, breakdown.of_first_year or 0) < 1)


def _checks(reader: Reader, outcome: str, breakdown: Row | None) -> str:
    """Say how firm the group-time average is, as far as the database shows."""
    text = ""
    if breakdown and breakdown.of_average:
        text += (
            f" Its group-time effect stands until trends part by {breakdown.of_average:.2g} times "
            "their largest yearly move before the law, in every year."
        )
        if breakdown.of_first_year:
            text += f" The first year's stands until {breakdown.of_first_year:.2g} times."
    for row in reader.rows_if_present(
        """
        select min(estimate) as low, max(estimate) as high from law.law_leave_one_out
        where outcome = ? having count(estimate) > 1
        """,
        outcome,
    ):
        low, high = (
            three_digits(end).replace("-", "\N{MINUS SIGN}") for end in (row.low, row.high)
        )
        text += f" Without any one state, the group-time effect is from {low} to {high}."
    for row in reader.rows_if_present(
        "from law.law_detectable_effects where outcome = ? and sample = 'all'", outcome
    ):
        text += (
            f" The smallest effect that the panel would detect {row.power:.0%} of the time is "
            f"{three_digits(row.detectable_effect)}."
        )
    return text


TOPICS = [Topic("law_effects", effects, answer=answer)]

SKIP_CAUSES = [
    Cause(
        "no inference by state|group-time average has no estimate without",
        "Too few states adopted the law in the years that an estimate needs.",
        "Add years or states, or read the average effect.",
    ),
]
