"""The recommended price of each device, in words."""

from lossmart.report.findings.conclusions import Answer, Conclusion, subject_reasons
from lossmart.report.reader import Reader, Row
from lossmart.report.wording import (
    as_clause,
    change_text,
    counted,
    listed,
    money,
    side_of_zero,
    span,
)

MODEL_NAMES = {
    "device_price": "the recommended price",
    "flat": "one flat rate",
    "glm": "a regression on six behaviours",
    "glm_miles_brakes_speeding": "a regression on miles, hard brakes and speeding",
    "buhlmann_straub": "credibility on earlier claims",
}
# By the side of zero on which the other model's deviance, less the price's, lies.
_VERDICTS = {"above": "better than", "covers": "about as well as", "below": "worse than"}
_LEAST_FACTOR = 1.01
_FLEET = """
    select * from telematics.device_price_summary, (
        select
            min(relativity) as low, max(relativity) as high,
            median(credibility) as credibility, median(ci_high / ci_low) as width
        from telematics.device_prices
    )
    where low is not null
"""


def recommended(reader: Reader) -> Conclusion | None:
    """Give the range of the prices and their held-out record, or say why they are flat."""
    fleet = reader.row(_FLEET)
    if fleet is None:
        return None
    evidence = subject_reasons(reader, "device_price_evidence")
    details = [*_basis(fleet), *subject_reasons(reader, "device_prices")]
    rate = fleet.premium_per_mile
    if fleet.is_flat:
        level = f"{cents(rate, rate)} a mile" if rate else "one rate"
        text = " ".join([f"The recommended price is {level} for all devices.", *evidence])
        return Conclusion(text, details)

    text = f"The recommended prices are {fleet.low:.2f} to {fleet.high:.2f} times the fleet's"
    if rate:
        text += f": {cents(rate * fleet.low, rate * fleet.high)} a mile, before expenses"
    if fleet.width is not None:
        details.append(
            f"A typical device's price has a credibility of {fleet.credibility:.0%}, and the top "
            f"of its {reader.confidence} interval is {fleet.width:.1f} times the bottom."
        )
    sentences = [f"{text}.", *_what_raises(reader, fleet), *_against_others(reader)]
    return Conclusion(" ".join(sentences), details, evidence)


def answer(reader: Reader) -> Answer | None:
    """Answer with the range of the prices, or with one price if nothing supports more."""
    fleet = reader.row(_FLEET)
    if fleet is None:
        return None
    rate, doubts = fleet.premium_per_mile, subject_reasons(reader, "device_price_evidence")
    if fleet.is_flat:
        level = f"{cents(rate, rate)} a mile, before expenses" if rate else "at one rate"
        why = "the claims show no clear differences"
        if doubts:
            why = doubts[0].partition(": ")[2].partition(". ")[0].removesuffix(".") or why
        return Answer(
            f"Price every device {'at ' * bool(rate)}{level}.",
            f"Nothing supports different prices, as {why}.",
            "Add more miles and claims, as the input `device_periods`, and build again.",
        )
    prices = f"{fleet.low:.2f} to {fleet.high:.2f} times the fleet's rate"
    if rate:
        prices = f"{cents(rate * fleet.low, rate * fleet.high)} a mile before expenses, or {prices}"
    against_flat = reader.row("""
        select deviance_less_recommended as change, deviance_difference_std_error as error
        from telematics.device_scorecard where model = 'flat' and change is not null and error > 0
    """)
    certainty = "They could not be tested on other devices"
    if against_flat:
        side = side_of_zero(*reader.normal_interval(against_flat.change, against_flat.error))
        certainty = (
            f"On devices left out of the fit, they predicted claims {_VERDICTS[side]} one flat rate"
        )
    if doubts:
        certainty += f", but {as_clause(doubts[0])}"
    elif fleet.width is not None:
        factor = fleet.width**0.5
        certainty += f", though one device's cost is uncertain by a factor of {factor:.1f}"
    return Answer(
        f"Devices should pay {prices}.",
        f"{certainty}.",
        "Take each price and its reasons from telematics.device_prices.",
    )


def cents(low: float, high: float) -> str:
    """Give a range of prices for a mile."""
    if high >= 1 or low < 0.001:
        return span(money(low), money(high))
    return span(f"{100 * low:.1f}", f"{100 * high:.1f}") + " cents"


def _basis(fleet: Row) -> list[str]:
    if not fleet.miles:
        return []
    return [
        f"They rest on {counted(fleet.claims, 'claim')} in {fleet.miles:,.0f} miles, from the "
        f"input {fleet.claims_input}, and balance to those claims. They have no expenses, trend "
        "or development."
    ]


def _what_raises(reader: Reader, fleet: Row) -> list[str]:
    behaviors = reader.rows(
        "select behavior from telematics.behavior_effects where factor >= ? order by factor desc",
        _LEAST_FACTOR,
    )
    causes = [row.behavior.replace("_", " ") for row in behaviors]
    if fleet.own_claims_weight:
        causes.append("a device's own claims")
    return [f"They rise with {listed(causes)}."] if causes else []


def _against_others(reader: Reader) -> list[str]:
    scores = reader.rows("""
        select
            model, exposure * deviance_less_recommended as change,
            exposure * deviance_difference_std_error as error
        from telematics.device_scorecard
        where not is_recommended and change is not null and error > 0 order by model
    """)
    verdicts: dict[str, list[str]] = {verdict: [] for verdict in _VERDICTS.values()}
    for score in scores:
        low, high = reader.normal_interval(score.change, score.error)
        name = MODEL_NAMES[score.model]
        if score.model == "flat":
            saved = change_text(reader.confidence, -score.change, -high, -low)
            name += f" (change in deviance {saved})"
        verdicts[_VERDICTS[side_of_zero(low, high)]].append(name)
    parts = [f"{verdict} {listed(names)}" for verdict, names in verdicts.items() if names]
    if not parts:
        return ["They could not be tested on held-out devices."]
    return [f"On held-out devices, they predict claims {'; and '.join(parts)}."]
