"""The law study in words. Group-time effects lead, since they hold if an effect grows."""

from lossmart.report.html.content import Finding, Row
from lossmart.report.html.reader import Reader
from lossmart.report.html.sections.law_names import VARIANTS, outcome_name, outcomes
from lossmart.report.html.wording import change_text, listed, side_of_zero

_IN_THE_HEADLINE = 3
_IN_THE_DETAILS = 6

_VERDICTS = {
    "above": "rose",
    "below": "fell",
    "covers": "did not clearly change",
    "unknown": "could not be tested",
}


def effects(reader: Reader) -> Finding | None:
    by_cohorts, by_regression, trends = (
        {row.outcome: row for row in reader.rows_if_present(sql)}
        for sql in (
            "from law.law_average_effects "
            "where sample = 'all' and average = 'simple' and estimate is not null",
            "from law.law_effects "
            "where specification = 'baseline' and term = 'law' and estimate is not null",
            "from law.law_pre_trend_tests where sample = 'all' and p_value is not null",
        )
    )
    # One method for the whole sentence, so that it can be named.
    leading = by_cohorts or by_regression
    estimated = by_cohorts.keys() | by_regression.keys()
    names = [name for name in outcomes(reader)[0] if name in estimated and name not in VARIANTS]
    if not names:
        return None
    clauses = "; ".join(
        _change(reader, name, leading.get(name)) for name in names[:_IN_THE_HEADLINE]
    )
    doubted = [
        outcome_name(name)
        for name in names[:_IN_THE_HEADLINE]
        if name in trends and trends[name].p_value <= reader.significance
    ]
    doubt = f" Trends differed before the law, so doubt this for {listed(doubted)}."
    method = "group-time effects" if by_cohorts else "regression estimates"
    details = [
        _beside(reader, name, by_regression.get(name), trends.get(name))
        for name in names[:_IN_THE_DETAILS]
    ]
    return Finding(
        f"Under the law, against states without it, {clauses}.{doubt * bool(doubted)}",
        [
            f"Those are {method}, in each outcome's own unit: a share, for the measures of risk. "
            "They take adoption as unrelated to where a state's insurers were heading, and do not "
            "allow for testing several outcomes."
            + " The charts have more outcomes."
            * (len(names) > _IN_THE_HEADLINE),
            *details,
        ],
    )


def _change(reader: Reader, outcome: str, effect: Row | None) -> str:
    if effect is None:
        return f"{outcome_name(outcome)} has no estimate"
    verdict = _VERDICTS[side_of_zero(effect.ci_low, effect.ci_high)]
    size = change_text(reader.level, effect.estimate, effect.ci_low, effect.ci_high)
    return f"{outcome_name(outcome)} {verdict} ({size})"


def _beside(reader: Reader, outcome: str, regression: Row | None, trend: Row | None) -> str:
    by_regression = (
        f"By the paper's regression with a bootstrap, {_change(reader, outcome, regression)}."
    )
    if trend is None:
        return f"{by_regression} Its trends before the law could not be tested."
    differed = "differed" if trend.p_value <= reader.significance else "did not clearly differ"
    return f"{by_regression} Its trends before the law {differed} (p = {trend.p_value:.2g})."
