"""A rating plan: frequency and severity together, and its forecasts of a book's totals."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import nan

import numpy as np

from lossmart.catalog.analyses.discounts import DiscountSettings
from lossmart.discounts.premiums.book import Book
from lossmart.discounts.premiums.effects import Variance, interval
from lossmart.discounts.premiums.frequency import Frequency, FrequencyFitter
from lossmart.discounts.premiums.severity import Severity, SeverityFitter
from lossmart.errors import NotEstimableError
from lossmart.numerics.arrays import Columns, Floats


@dataclass(frozen=True)
class Forecast:
    """A row of `book_forecasts`."""

    year: int
    measure: str
    expected: float
    ci_low: float
    ci_high: float
    range_low: float
    range_high: float
    actual: float = nan


@dataclass(frozen=True)
class Plan:
    book: Book
    frequency: Frequency
    severity: Severity | None
    #: Why it has no severity.
    reason: str | None

    def expected_claims(self, rows: Columns) -> Floats:
        """Price rows of the book's `year`, which have `policy`, `year`, `cell` and `exposure`."""
        rates = self.book.fitted(rows, self.frequency.effects.coefficients)
        return np.asarray(rows["exposure"] * rates * self.frequency.modifiers[rows["policy"]])

    def expected_severity(self, rows: Columns) -> Floats:
        if self.severity is None:
            return np.full(len(rows["policy"]), nan)
        means = self.book.fitted(rows, self.severity.effects.coefficients)
        return np.asarray(means * self.severity.modifiers[rows["policy"]])

    def forecasts(self, rows: Columns, significance_level: float) -> Iterator[Forecast]:
        """Forecast the rows' total claims and losses, with an interval for the mean and a range
        for the outcome.
        """
        claims, frequency, policies = self.expected_claims(rows), self.frequency, rows["policy"]
        # The variance of each policy's risk factor, over its square.
        unknown = (1 - frequency.credibilities) / frequency.risk_factors
        unknown = unknown[policies] / frequency.credibility_constant
        for measure in ("frequency", "loss")[: 1 + (self.severity is not None)]:
            severity = self.severity if measure == "loss" else None
            sizes = self.expected_severity(rows) if severity else np.ones(len(claims))
            total = float(claims @ sizes)
            shares = claims * sizes / total
            gradients = [(frequency.effects, self._frequency_gradient(rows, shares))]
            if severity:
                of_risk = shares @ np.log(frequency.risk_factors[policies])
                of_terms = self.book.sum_of_terms(rows, shares)
                gradients.append((severity.effects, np.append(of_terms, of_risk)))
            noise = (1 + (severity.relative_variance if severity else 0)) * shares @ sizes / total
            of_mean, of_outcome = (
                [Variance(float(shares**2 @ unknown + is_outcome * noise))]
                + [
                    part
                    for effects, gradient in gradients
                    for part in effects.of_total(gradient, has_own_shock=is_outcome)
                ]
                for is_outcome in (False, True)
            )
            yield Forecast(
                self.book.year,
                measure,
                *interval(total, of_mean, significance_level),
                *interval(total, of_outcome, significance_level)[1:],
            )

    def _frequency_gradient(self, rows: Columns, shares: Floats) -> Floats:
        """A higher tariff lowers each modifier, so credible policies take back some error."""
        book, years = self.book, self.book.years
        expected = book.fitted(years, self.frequency.effects.coefficients) * book.mature_exposure
        taken_back = book.by_policy(rows, shares) * self.frequency.credibilities
        weights = expected / book.by_policy(years, expected)[years["policy"]]
        past = book.sum_of_terms(years, weights * taken_back[years["policy"]])
        return book.sum_of_terms(rows, shares) - past


def fit_plan(book: Book, settings: DiscountSettings) -> Plan:
    """Fit the frequency, and the severity if the amounts allow it."""
    frequency = FrequencyFitter(book, settings).inar()
    try:
        return Plan(book, frequency, SeverityFitter(book, settings, frequency).capped(), None)
    except NotEstimableError as error:
        return Plan(book, frequency, None, str(error))
