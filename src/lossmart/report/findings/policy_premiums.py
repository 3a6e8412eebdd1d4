"""The policies' premiums in words."""

from collections.abc import Callable, Iterator

from lossmart.report.findings.conclusions import Answer, Conclusion
from lossmart.report.reader import Reader, Row
from lossmart.report.wording import (
    as_clause,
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
_DEVELOPED = "from discounts.premium_development where source <> 'none' limit 1"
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
        ends = interval_text(reader.confidence, rates.ci_low, rates.ci_high, change_in_percent)
        change = change_in_percent(rates.rate_change)
        text = f"The indicated rate change for {plan.year} is {change} ({ends}). {text}"
    details = list(_about_the_plan(reader, plan))
    if plan.base_rate is None:
        details.append("There are too few claim amounts for a premium.")
    return Conclusion(text, details)


def premium_answer(reader: Reader) -> Answer | None:
    """Answer with the rate change, and with how the plan did on the year that was held out."""
    found = premium(reader)
    if found is None:
        return None
    tried, certainty = last_year(reader), "The data has too few years to test that on one of them."
    if tried and tried.warnings:
        certainty = (
            f"A test on the last year gives cause for doubt: {as_clause(' '.join(tried.warnings))}."
        )
    elif tried:
        certainty = _first_sentence(tried.text)
    next_step = "Take each policy's price from discounts.policy_premiums"
    if not reader.row(_DEVELOPED):
        next_step += ", after setting `loss_development` if late claims are still to come"
    return Answer(_first_sentence(found.text), certainty, f"{next_step}.")


def _first_sentence(text: str) -> str:
    return text.partition(". ")[0].removesuffix(".") + "."


def change_in_percent(share: float) -> str:
    """Give a change with its sign."""
    return f"+{as_percent(share)}" if round(share, 3) > 0 else as_percent(share)


def _about_the_plan(reader: Reader, plan: Row) -> Iterator[str]:
    if plan.base_rate is not None:
        yield f"The base rate is {money(plan.base_rate)} for each exposure, before expenses."
    for measure in ("frequency", "severity"):
        trend, low, high = (
            getattr(plan, f"{measure}_trend{end}") for end in ("", "_ci_low", "_ci_high")
        )
        if trend is not None:
            ends = interval_text(reader.confidence, low, high, change_in_percent)
            basis = "not estimated" if low is None else ends
            yield f"The {measure} trend is {change_in_percent(trend)} a year ({basis})."
    if not reader.row(_DEVELOPED):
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
