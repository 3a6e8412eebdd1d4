"""Price the last year from the earlier ones, and score that beside three plain ways to rate."""

from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from lossmart.catalog.analyses.discounts import DiscountSettings
from lossmart.discounts.histories import rows_of
from lossmart.discounts.premiums.book import Book
from lossmart.discounts.premiums.frequency import FrequencyFitter
from lossmart.discounts.premiums.plan import Forecast, fit_plan
from lossmart.discounts.premiums.severity import SeverityFitter
from lossmart.errors import NotEstimableError
from lossmart.numerics.arrays import Columns, Floats
from lossmart.numerics.credibility import buhlmann_straub
from lossmart.numerics.scorecard import Measure, Scorecard, scorecard


@dataclass(frozen=True)
class Holdout:
    scorecard: Scorecard = field(default_factory=Scorecard)
    forecasts: tuple[Forecast, ...] = ()
    reason: str | None = None


def hold_out_last_year(book: Book, settings: DiscountSettings) -> Holdout:
    """Score the claims, and the losses if they are known, of the year before the priced one."""
    year = book.year - 1
    earlier, rows = book.before(year), rows_of(book.years, book.years["year"] == year)
    if not len(earlier.years["year"]):
        return Holdout(reason="There is one year only.")
    try:
        return _scored(earlier, rows, settings)
    except NotEstimableError as error:
        return Holdout(reason=f"With {year} held out: {error}")


def _scored(book: Book, rows: Columns, settings: DiscountSettings) -> Holdout:
    plan, plain = fit_plan(book, settings), FrequencyFitter(book, settings).poisson()
    claims = plan.expected_claims(rows)
    models: dict[Measure, tuple[Floats, Floats]] = {"frequency": (claims, plain)}
    if plan.severity and np.isfinite(rows["loss"]).all() and rows["loss"].any():
        both = plain + SeverityFitter(book, settings, None).plain()
        models["loss"] = claims * plan.expected_severity(rows), both
    card = Scorecard()
    for measure, (expected, coefficients) in models.items():
        card += scorecard(
            _developed(rows, measure),
            {"premium": expected, **_baselines(book, rows, measure, coefficients)},
            rows["exposure"],
            rows["policy"],
            measure=measure,
            recommended="premium",
            holdout=f"year {book.year}",
        )
    actual = {str(score.measure): score.actual for score in card.scores}
    forecasts = [
        replace(forecast, actual=actual[forecast.measure])
        for forecast in plan.forecasts(rows, settings.significance_level)
        if forecast.measure in actual
    ]
    return Holdout(card, tuple(forecasts))


def _developed(rows: Columns, measure: Measure) -> Floats:
    return rows["loss"] if measure == "loss" else rows["claim_count"] * rows["claim_development"]


def _baselines(
    book: Book, rows: Columns, measure: Measure, coefficients: Floats
) -> dict[str, Floats]:
    past = rows_of(book.years, np.isfinite(_developed(book.years, measure)))
    actual = _developed(past, measure)
    glm = rows["exposure"] * book.fitted(rows, coefficients)
    models = {"flat": rows["exposure"] * actual.sum() / past["exposure"].sum(), "glm": glm}
    expected = past["exposure"] * book.fitted(past, coefficients)
    with suppress(NotEstimableError):  # No policy has two earlier years.
        fit = buhlmann_straub(actual, expected, past["policy"], risk_count=book.policy_count)
        models["buhlmann_straub"] = glm * fit.rates[rows["policy"]]
    return models
