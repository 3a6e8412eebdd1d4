"""The law study in words. Group-time effects lead, since they hold if an effect grows."""

from lossmart.report.findings.conclusions import Conclusion, Topic
from lossmart.report.law_names import VARIANTS, outcome_name, outcomes
from lossmart.report.reader import Reader, Row
from lossmart.report.wording import change_text, listed, side_of_zero

_OUTCOMES_IN_TEXT = 3
_OUTCOMES_IN_DETAILS = 6

_VERDICTS = {
    "above": "rose",
    "below": "fell",
    "covers": "did not clearly change",
    "unknown": "could not be tested",
}


def effects(reader: Reader) -> Conclusion | None:
    """Say how each outcome changed under the law."""
    by_cohorts = _by_outcome(
        reader,
        "from law.law_average_effects "
        "where sample = 'all' and average = 'simple' and estimate is not null",
    )
    by_regression = _by_outcome(
        reader,
        "from law.law_effects "
        "where specification = 'baseline' and term = 'law' and estimate is not null",
    )
    trends = _by_outcome(
        reader, "from law.law_pre_trend_tests where sample = 'all' and p_value is not null"
    )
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

    method = "group-time effects" if by_cohorts else "regression estimates"
    limits = (
        f"Those are {method}, in each outcome's own unit: a share, for the measures of risk. "
        "They take adoption as unrelated to where a state's insurers were heading, and do not "
        "allow for testing several outcomes."
    )
    if len(names) > len(shown):
        limits += " The charts have more outcomes."
    details = [
        _regression_and_trend(reader, name, by_regression.get(name), trends.get(name))
        for name in names[:_OUTCOMES_IN_DETAILS]
    ]
    return Conclusion(text, [limits, *details])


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


TOPICS = [Topic("law_effects", effects)]
