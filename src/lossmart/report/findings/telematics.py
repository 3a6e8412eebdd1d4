"""The telematics analysis in words. The paper's rates never appear without their caveat."""

from lossmart.report.findings import device_prices
from lossmart.report.findings.conclusions import Answer, Conclusion, Topic, subject_reasons
from lossmart.report.findings.skips import Cause
from lossmart.report.origins import source_of_table
from lossmart.report.reader import Reader
from lossmart.report.wording import change_text, counted, money, side_of_zero, span

_TRIP_SO_FAR = (
    "Those rates are by the trip so far: each stretch is classed by the driving before it, which "
    "no accident can have shaped."
)
# With very few devices a standard error can be zero, which is no evidence of certainty.
_LEAST_ERROR = 1e-9
_MOST_GAIN = 0.9
_AGAINST_FLAT = {
    "below": "better than",
    "above": "worse than",
    "covers": "neither clearly better nor clearly worse than",
}


def rates(reader: Reader) -> Conclusion | None:
    """Say how far the devices' accident rates differ, and whether that predicts accidents."""
    fleet = reader.row("""
        select
            count(*) as devices, sum(trips) as trips, sum(miles) as miles,
            sum(accidents) as accidents, bool_or(is_simulated) as is_simulated,
            min(relativity) as low, max(relativity) as high,
            min(running_relativity) as running_low, max(running_relativity) as running_high
        from telematics.device_rates having count(*) > 0
    """)
    if fleet is None:
        return None
    size = (
        f"The fleet has {counted(fleet.devices, 'device')}, {counted(fleet.trips, 'trip')} "
        f"and {fleet.miles or 0:,.0f} miles"
    )
    papers = "The paper's method gives no rates."
    if fleet.low is not None:
        papers = (
            f"The paper's method rates devices at {_times(fleet.low, fleet.high)} the fleet's "
            "rate. It is biased, because it ends each trip at its accident."
        )
    warnings = subject_reasons(reader, "accident_times") + subject_reasons(reader, "accident_dates")
    if reader.rows_if_present(
        "from telematics.hmm_selection where is_selected and not is_converged"
    ):
        warnings.append("The hidden Markov model did not converge. Raise hmm_max_iterations.")
    if fleet.is_simulated:
        return Conclusion(
            "No timed accidents were given, so the paper's rates rest on simulated ones. They show "
            "its method, say nothing of this fleet's real risk, and enter no recommended price.",
            [papers, f"{size}.", *_number_of_states(reader)],
            warnings,
            source_of_table(reader, "device_rates").with_simulated_accidents(),
        )
    details = [papers, f"{size}, with {counted(fleet.accidents or 0, 'accident')}."]
    details += _number_of_states(reader)
    if fleet.running_low is None:
        text = "No rates by the trip so far were estimated, so there is no check on the paper's."
        return Conclusion(text, details, warnings)
    text = (
        "Rated by how they are driven, devices have "
        f"{_times(fleet.running_low, fleet.running_high)} the fleet's accident rate. "
        f"{_against_a_flat_rate(reader)}"
    )
    return Conclusion(text, [_TRIP_SO_FAR, *details], warnings)


def premiums(reader: Reader) -> Conclusion | None:
    """Give the range of the devices' pure premiums, and say whether they rank losses."""
    found = reader.row("""
        select min(loss_per_mile) as low, max(loss_per_mile) as high
        from telematics.device_premiums having count(loss_per_mile) > 0
    """)
    if found is None:
        return None
    prices = span(money(found.low), money(found.high))
    return Conclusion(
        f"The paper's three-layer model gives pure premiums of {prices} a mile. {_ranking(reader)}",
        ["They are for the observed driving, with no expenses, trend or development."],
        subject_reasons(reader, "loss_hmm"),
    )


def without_prices(reader: Reader) -> Answer | None:
    """Answer for a database that has the paper's rates, but no recommended prices."""
    if not reader.row("from telematics.device_rates limit 1"):
        return None
    return Answer(
        "This database has the paper's accident rates, but no recommended prices.",
        "Those rates are biased, because they end each trip at its accident.",
        "Build it again, with the input `device_periods` or `accidents`.",
    )


def _number_of_states(reader: Reader) -> list[str]:
    limit = reader.row_if_present(f"""
        select max(states) as states, min(states) filter (share_of_gain >= {_MOST_GAIN}) as enough
        from telematics.hmm_selection having bool_or(is_at_limit) and enough is not null
    """)
    if limit is None:
        return []
    return [
        f"The hidden Markov model has {limit.states} states because max_hidden_states allows no "
        f"more, and not because the driving has that many. With {limit.enough} it makes "
        f"{_MOST_GAIN:.0%} or more of its gain in fit. The recommended prices use no states."
    ]


def _times(low: float, high: float) -> str:
    return span(f"{low:.2f}", f"{high:.2f}") + " times"


def _against_a_flat_rate(reader: Reader) -> str:
    score = reader.row_if_present(f"""
        select deviance_less_flat as change, deviance_less_flat_std_error as error
        from telematics.running_class_scores
        where clustering = 'state' and change is not null and error > {_LEAST_ERROR}
    """)
    if score is None:
        return "Those rates could not be tested on held-out devices."
    low, high = reader.normal_interval(score.change, score.error)
    return (
        f"On held-out devices, those rates predict {_AGAINST_FLAT[side_of_zero(low, high)]} one "
        f"flat rate (change in deviance {change_text(reader.confidence, score.change, low, high)})."
    )


def _ranking(reader: Reader) -> str:
    score = reader.row_if_present(f"""
        select gini_per_mile as gini, gini_per_mile_std_error as error
        from telematics.premium_scores
        where rating = 'loss_hmm' and gini_per_mile is not null and error > {_LEAST_ERROR}
    """)
    if score is None:
        return "They could not be tested on held-out devices."
    low, high = reader.normal_interval(score.gini, score.error)
    # Here more is better, where for a deviance less is.
    verdict = _AGAINST_FLAT[side_of_zero(-high, -low)]
    return (
        f"On held-out devices, they rank losses {verdict} a flat rate for each mile "
        f"(Gini {change_text(reader.confidence, score.gini, low, high)})."
    )


TOPICS = [
    # A database from before these prices has none.
    Topic(
        "device_prices", device_prices.recommended, is_optional=True, answer=device_prices.answer
    ),
    Topic("device_rates", rates, [premiums], answer=without_prices),
]

SKIP_CAUSES = [
    Cause(
        "needs an accident|takes real accidents|has no accident|where there are accidents"
        "|two devices with accidents",
        "The paper's models have too few timed accidents.",
        "Add them, with their amounts, as the input `accidents`.",
    ),
]
