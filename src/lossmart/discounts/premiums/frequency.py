"""The INAR model with a trend, and the modifier that a policy's own claims earn it."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from lossmart.catalog.analyses.discounts import DiscountSettings
from lossmart.discounts.fitting import Design, Fitter
from lossmart.discounts.histories import histories_of
from lossmart.discounts.likelihood import ODDS, VARIANCE
from lossmart.discounts.newton import Maximum
from lossmart.discounts.premiums.book import Book
from lossmart.discounts.premiums.effects import Effects, YearShocks, fixed_trend, year_shocks
from lossmart.discounts.results import HIGHEST_CARRY_OVER
from lossmart.errors import NotEstimableError
from lossmart.numerics.arrays import Floats


@dataclass(frozen=True)
class Frequency:
    #: Of the long-run claims for each exposure, both new and carried over.
    effects: Effects
    carry_over: float
    #: The expected claims at which a policy's own get half of the weight. It can be infinite.
    credibility_constant: float
    #: For each policy-year, the risk factor that the policy's other years give. Like a forecast's,
    #: it knows nothing of the year's own claims.
    of_other_years: Floats
    #: The rest have one value a policy.
    credibilities: Floats
    risk_factors: Floats
    #: The risk factor, with the claims that the last year carries into the priced one.
    modifiers: Floats


class FrequencyFitter:
    """Fits the INAR model, and the Poisson regression on the same terms, to one book."""

    def __init__(self, book: Book, settings: DiscountSettings) -> None:
        self._book, years = book, book.years
        self._trend = fixed_trend(settings.frequency_trend, years["year"], settings.min_trend_years)
        matrix, cells = book.terms_of(years)
        self._size = len(book.names) - (self._trend is not None)
        exposure = book.mature_exposure * np.exp((self._trend or 0) * (years["year"] - book.year))
        histories, _ = histories_of({**years, "exposure": exposure, "cell": cells})
        design = Design(book.names[: self._size], matrix[:, : self._size])
        self._fitter = Fitter(histories, design, settings)

    def poisson(self) -> Floats:
        """Return the plain regression's coefficients."""
        return self._coefficients(self._fitter.poisson())

    def inar(self) -> Frequency:
        """Fit the model, and rate each policy's experience."""
        book, years, size = self._book, self._book.years, self._size
        fit = self._fitter.inar(self._fitter.negative_binomial())
        carry_over = round(float(special.expit(fit.parameters[ODDS])), 15)
        if carry_over > HIGHEST_CARRY_OVER:
            raise NotEstimableError("No count of claims ever falls.")
        coefficients = self._coefficients(fit)
        coefficients[0] -= np.log1p(-carry_over)
        slopes = np.zeros((len(coefficients), size + 2))
        slopes[:size, :size], slopes[0, ODDS] = np.eye(size), carry_over
        is_estimated = np.append(fit.is_free[:ODDS], False)[: len(coefficients)]

        rates = book.fitted(years, coefficients)
        expected = rates * book.mature_exposure
        totals = book.by_policy(years, expected)
        mean_years = len(expected) / np.count_nonzero(totals)
        variance = round(float(np.exp(fit.parameters[VARIANCE])), 15)
        variance /= _variance_ratio(carry_over, mean_years)
        claims = book.by_policy(years, years["claim_count"])
        risks = (1 + variance * claims) / (1 + variance * totals)
        of_other_years = (1 + variance * (claims[years["policy"]] - years["claim_count"])) / (
            1 + variance * (totals[years["policy"]] - expected)
        )

        fitted = expected * risks[years["policy"]]
        # The claims that are carried over beyond those that the risk factor already allows for.
        surprises = (years["claim_count"] - fitted) / (rates * years["full_exposure"])
        carried = carry_over * book.by_policy(years, surprises * (years["year"] == book.year - 1))
        shocks = self._shocks(fitted, has_trend=bool(is_estimated[-1]))
        return Frequency(
            Effects(coefficients, slopes @ fit.covariance() @ slopes.T, is_estimated, shocks),
            carry_over,
            1 / variance if variance else np.inf,
            of_other_years,
            variance * totals / (1 + variance * totals),
            risks,
            risks + carried,
        )

    def _coefficients(self, fit: Maximum) -> Floats:
        return np.append(fit.parameters[:ODDS], [] if self._trend is None else self._trend)

    def _shocks(self, fitted: Floats, *, has_trend: bool) -> YearShocks:
        years, places = np.unique(self._book.years["year"], return_inverse=True)
        expected = np.bincount(places, fitted)
        residuals = np.bincount(places, self._book.years["claim_count"]) / expected - 1
        return year_shocks(years - self._book.year, residuals, 1 / expected, has_trend=has_trend)


def _variance_ratio(carry_over: float, years: float) -> float:
    """Return the variance of a policy's total claims over their mean, given its risk factor.

    Claims that are carried over repeat old news, so they earn that much less credibility.
    """
    kept = 1 - carry_over
    return float(
        (1 + carry_over) / kept - 2 * carry_over * (1 - carry_over**years) / years / kept**2
    )
