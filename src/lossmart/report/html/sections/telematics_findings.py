"""The telematics analysis in words. The paper's rates never appear without their caveat."""

from collections.abc import Iterator

from lossmart.catalog.analyses import ANALYSES
from lossmart.report.html.content import Finding
from lossmart.report.html.origins import source_of
from lossmart.report.html.reader import Reader
from lossmart.report.html.wording import change_text, counted, money, side_of_zero, span

_TRIP_SO_FAR = (
    "Those rates are by the trip so far: each stretch is classed by the driving before it, which "
    "no accident can have shaped."
)
_AGAINST_FLAT = {
    "below": "better than",
    "above": "worse than",
    "covers": "neither clearly better nor clearly worse than",
}


def rates(reader: Reader) -> Finding | None:
    for fleet in reader.rows("""
        select
            count(*) as devices, sum(trips) as trips, sum(miles) as miles,
            sum(accidents) as accidents, bool_or(is_simulated) as is_simulated,
            min(relativity) as low, max(relativity) as high,
            min(running_relativity) as running_low, max(running_relativity) as running_high
        from telematics.device_rates having count(*) > 0
    """):
        size = (
            f"The fleet has {counted(fleet.devices, 'device')}, {counted(fleet.trips, 'trip')} "
            f"and {fleet.miles or 0:,.0f} miles"
        )
        papers = (
            "The paper's method gives no rates."
            if fleet.low is None
            else f"The paper's method rates devices at {_times(fleet.low, fleet.high)} the fleet's "
            "rate. It is biased, because it ends each trip at its accident."
        )
        if fleet.is_simulated:
            return Finding(
                "No accidents were given, so the rates rest on simulated ones. They show the "
                "method, and say nothing of this fleet's real risk.",
                [papers, f"{size}."],
                source_of(reader, ANALYSES["telematics"].inputs).with_simulated_accidents(),
            )
        headline = (
            "No rates by the trip so far were estimated, so there is no check on the paper's."
            if fleet.running_low is None
            else "Rated by how they are driven, devices have "
            f"{_times(fleet.running_low, fleet.running_high)} the fleet's accident rate. "
            + _against_a_flat_rate(reader)
        )
        accidents = counted(fleet.accidents or 0, "accident")
        return Finding(
            headline,
            [
                *[_TRIP_SO_FAR] * (fleet.running_low is not None),
                papers,
                f"{size}, with {accidents} in those trips.",
                *_doubts(reader),
            ],
        )
    return None


def premiums(reader: Reader) -> Finding | None:
    for found in reader.rows("""
        select min(loss_per_mile) as low, max(loss_per_mile) as high
        from telematics.device_premiums having count(loss_per_mile) > 0
    """):
        prices = span(money(found.low), money(found.high))
        return Finding(
            f"Devices' pure premiums are {prices} a mile. {_ranking(reader)}",
            [
                "They are for the observed driving, with no expenses, trend or development.",
                *_notes(reader, "loss_hmm"),
            ],
        )
    return None


def _times(low: float, high: float) -> str:
    return f"{span(f'{low:.2f}', f'{high:.2f}')} times"


def _against_a_flat_rate(reader: Reader) -> str:
    for score in reader.rows_if_present("""
        select deviance_less_flat as change, deviance_less_flat_std_error as error
        from telematics.running_class_scores
        where clustering = 'state' and change is not null and error is not null
    """):
        margin = reader.normal_quantile * score.error
        ends = score.change - margin, score.change + margin
        return (
            f"On held-out devices, those rates predict {_AGAINST_FLAT[side_of_zero(*ends)]} one "
            f"flat rate (change in deviance {change_text(reader.level, score.change, *ends)})."
        )
    return "Those rates could not be tested on held-out devices."


def _ranking(reader: Reader) -> str:
    for score in reader.rows_if_present("""
        select gini_per_mile as gini, gini_per_mile_std_error as error
        from telematics.premium_scores
        where rating = 'loss_hmm' and gini_per_mile is not null and error is not null
    """):
        margin = reader.normal_quantile * score.error
        low, high = score.gini - margin, score.gini + margin
        # Here more is better, where for a deviance less is.
        verdict = _AGAINST_FLAT[side_of_zero(-high, -low)]
        return (
            f"On held-out devices, they rank losses {verdict} a flat rate for each mile "
            f"(Gini {change_text(reader.level, score.gini, low, high)})."
        )
    return "They could not be tested on held-out devices."


def _doubts(reader: Reader) -> Iterator[str]:
    yield from _notes(reader, "accident_times")
    if reader.rows_if_present(
        "from telematics.hmm_selection where is_selected and not is_converged"
    ):
        yield "The hidden Markov model did not converge. Raise hmm_max_iterations."


def _notes(reader: Reader, subject: str) -> list[str]:
    skips = reader.rows_if_present(
        """
        select distinct reason from audit.skipped
        where analysis = 'telematics' and subject = ? and reason is not null order by 1 limit 3
        """,
        subject,
    )
    return [skip.reason for skip in skips]
