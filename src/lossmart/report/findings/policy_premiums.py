"""The policies' premiums in words."""

from collections.abc import Callable, Iterator

from lossmart.report.findings.conclusions import Conclusion
from lossmart.report.reader import Reader, Row
from lossmart.report.wording import (
    as_percent,
    interval_text,
    money,
    rounded_money,
    side_of_zero,
    three_digits,
)

RIVALS = {
    "flat": "one flat rate",
    "glm": "a plain regression",
    "buhlmann_straub": "Bühlmann-Straub credibility",
}
_NOUNS = {"frequency": "claims", "loss": "losses"}
_SHOWN: dict[str, Callable[[float], str]] = {"frequency": three_digits, "loss": rounded_money}


def premium(reader: Reader) -> Conclusion | None:
    """Give next year's rate change, or else its losses, or else its claims."""
    plan = reader.row("from discounts.rating_plan")
    total = reader.row("""
        from discounts.book_forecasts where expected is not null
        order by year desc, measure desc limit 1
    """)
    if plan is None or total is None:
        return None
    shown, rates = _SHOWN[total.measure], reader.row("from discounts.rate_indication")
    ends = interval_text(reader.confidence, total.range_low, total.range_high, shown)
    text = (
        f"If all renew, the policies' {_NOUNS[total.measure]} in {plan.year} will be about "
        f"{shown(total.expected)} ({ends})."
    )
    if rates and rates.rate_change is not None:
        ends = interval_text(reader.confidence, rates.ci_low, rates.ci_high, _change)
        change = _change(rates.rate_change)
        text = f"The indicated rate change for {plan.year} is {change} ({ends}). {text}"
    details = list(_about_the_plan(reader, plan))
    if plan.base_rate is None:
        details.append("There are too few claim amounts for a premium.")
    return Conclusion(text, details)


def _change(share: float) -> str:
    return f"+{as_percent(share)}" if share > 0 else as_percent(share)


def _about_the_plan(reader: Reader, plan: Row) -> Iterator[str]:
    if plan.base_rate is not None:
        yield f"The base rate is {money(plan.base_rate)} for each exposure, before expenses."
    for measure in ("frequency", "severity"):
        trend, low, high = (
            getattr(plan, f"{measure}_trend{end}") for end in ("", "_ci_low", "_ci_high")
        )
        if trend is not None:
            ends = interval_text(reader.confidence, low, high, _change)
            basis = "not estimated" if low is None else ends
            yield f"The {measure} trend is {_change(trend)} a year ({basis})."
    if not reader.row("from discounts.premium_development where source <> 'none' limit 1"):
        yield "The latest years' claims are taken as complete. If they are not, this is too low."


def last_year(reader: Reader) -> Conclusion | None:
    """Say how the plan did on the year that was held out, and warn where it did badly."""
    total = reader.row("""
        from discounts.book_forecasts where actual + expected is not null
        order by measure desc limit 1
    """)
    if total is None:
        return None
    scores = reader.rows("from discounts.policy_scorecard where measure = ?", total.measure)
    ginis = {score.model: score.gini for score in scores if score.gini is not None}
    if not {"premium", "glm"} <= ginis.keys():
        return None
    shown, noun = _SHOWN[total.measure], _NOUNS[total.measure]
    warnings = [
        f"In {total.year}, {RIVALS[score.model]} ranked the policies clearly better."
        for score in scores
        if score.model in RIVALS and _is_clearly_better(reader, score)
    ]
    if total.range_low is not None and not total.range_low <= total.actual <= total.range_high:
        warnings.append(
            f"The {noun} of {total.year} fell outside the forecast's range. Look for late claims, "
            "a large loss or a change in the book before you use the trend."
        )
    return Conclusion(
        f"Fitted without {total.year}, the plan forecast {noun} of {shown(total.expected)} for "
        f"that year, against {shown(total.actual)}. Its Gini index was {ginis['premium']:.3f}, and "
        f"a plain regression's {ginis['glm']:.3f}.",
        ["The Gini index is 0 for a flat rate, and higher the better a price ranks the policies."],
        warnings,
    )


def _is_clearly_better(reader: Reader, score: Row) -> bool:
    gain, error = score.gini_less_recommended, score.gini_difference_std_error
    if gain is None or error is None:
        return False
    return side_of_zero(*reader.normal_interval(gain, error)) == "above"
