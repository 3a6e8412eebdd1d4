"""The gamma regression of claim amounts, with large losses capped and their excess spread back.

Policies that claim often may claim small, and a frequency modifier would then overstate their
losses. So the regression's last term, after the book's, is the log of the policy's risk factor.
"""

import warnings
from contextlib import suppress
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import sparse
from threadpoolctl import ThreadpoolController

from lossmart.catalog.analyses.discounts import DiscountSettings
from lossmart.discounts.premiums.book import Book
from lossmart.discounts.premiums.effects import Effects, YearShocks, fixed_trend, year_shocks
from lossmart.discounts.premiums.frequency import Frequency
from lossmart.errors import NotEstimableError
from lossmart.numerics.arrays import Flags, Floats, divide_or_zero
from lossmart.numerics.credibility import buhlmann_straub
from lossmart.numerics.regression import independent_columns

_TREND, _RISK = -2, -1
_MAX_ROUNDS, _CONVERGED, _COLLINEAR = 200, 1e-5, 1e-5
# The gamma's score is linear in the amount, so this floor stands for a claim that cost nothing.
_FLOOR = 1e-9


@dataclass(frozen=True)
class Severity:
    #: Of the mean claim, with the excess of large losses spread back.
    effects: Effects
    #: The power of the risk factor that multiplies it.
    elasticity: float
    #: The cap on one claim in the priced year, at the base levels.
    cap: float
    #: All losses over the capped ones.
    large_loss_load: float
    #: The claims at which a policy's own amounts get half of the weight. It can be infinite.
    credibility_constant: float
    #: The variance of a claim over the square of its mean.
    relative_variance: float
    #: One a policy, for its risk factor and its own amounts.
    modifiers: Floats


class SeverityFitter:
    """Fits the capped and the plain gamma regression to one book's amounts."""

    def __init__(self, book: Book, settings: DiscountSettings, frequency: Frequency | None) -> None:
        """With no `frequency`, the risk factor is left out."""
        self._book, self._settings, rows = book, settings, book.amounts
        self._claims, self._amounts = rows["claims"].astype(float), rows["amount"]
        self._is_paid = is_paid = (self._amounts > 0) & (self._claims > 0)
        if len(np.unique(rows["policy"][is_paid])) < settings.min_severity_policies:
            raise NotEstimableError("Fewer than min_severity_policies have a claim with an amount.")
        self._risks = frequency.risk_factors if frequency else np.ones(book.policy_count)
        risks = np.ones(len(is_paid))
        if frequency:
            risks = frequency.of_other_years[book.years_of_amounts()]
        matrix, places = book.terms_of(rows)
        log_risks = sparse.csr_array(np.log(risks)[:, None])
        self._matrix = sparse.hstack([matrix[places], log_risks], format="csr")
        trend = fixed_trend(
            settings.severity_trend, rows["year"][is_paid], settings.min_trend_years
        )
        self._fixed = np.append(np.zeros(len(book.names) - 1), [trend or 0, 0])
        self._is_used = self._usable_terms(has_trend=trend is None)

    def plain(self) -> Floats:
        """Return the coefficients of the book's terms, with no cap."""
        return self._regress(self._amounts, self._fixed)[:_RISK]

    def capped(self) -> Severity:
        """Fit the capped amounts, rate each policy's own, and spread the excess over all."""
        claims = self._claims
        coefficients, caps, base_cap = self._fit_with_cap()
        capped = np.minimum(self._amounts, caps * claims)
        means = np.exp(self._matrix @ coefficients)
        constant, modifiers = self._experience(capped / means)
        rated = means * modifiers[self._book.amounts["policy"]]
        scale = self._amounts.sum() / (claims @ rated)
        covariance = self._covariance(capped, means, scale * claims * rated)
        coefficients[0] += np.log(scale)
        squares = (self._amounts / (scale * rated) - claims)[claims > 0] ** 2
        shocks = self._shocks(capped / rated)
        return Severity(
            Effects(coefficients[:_RISK], covariance, self._is_used, shocks),
            float(coefficients[_RISK]),
            base_cap,
            float(self._amounts.sum() / capped.sum()),
            constant,
            float(squares.sum() / claims.sum()),
            modifiers * self._risks ** coefficients[_RISK],
        )

    def _usable_terms(self, *, has_trend: bool) -> Flags:
        paid = self._by_policy(self._is_paid.astype(float)) @ abs(self._matrix)
        is_used = np.asarray((paid > 0).sum(axis=0) >= self._settings.min_severity_policies)
        is_used[:_RISK] &= [not name.startswith("course=") for name in self._book.names]
        is_used[_TREND] &= has_trend
        weighted = self._matrix.multiply(np.sqrt(self._is_paid * self._claims)[:, None]).tocsr()
        is_used[is_used] = independent_columns(weighted[:, is_used], _COLLINEAR)
        return is_used

    def _by_policy(self, values: Floats) -> sparse.csr_array:
        """Return the matrix that sums rows by policy, with these weights."""
        places = self._book.amounts["policy"], np.arange(len(values))
        return sparse.csr_array((values, places), (self._book.policy_count, len(values)))

    def _regress(self, amounts: Floats, start: Floats) -> Floats:
        """Fit what the starting coefficients leave unexplained."""
        has_claims, coefficients = self._claims > 0, start.copy()
        matrix, weights = self._matrix[has_claims], self._claims[has_claims]
        ratios = amounts[has_claims] / weights / np.exp(matrix @ start)
        level = np.average(ratios, weights=weights)
        coefficients[0] += np.log(level)
        if self._is_used.sum() > 1:
            ratios = np.maximum(ratios / level, _FLOOR)
            coefficients[self._is_used] += _gamma(matrix[:, self._is_used], ratios, weights)
        return coefficients

    def _fit_with_cap(self) -> tuple[Floats, Floats, float]:
        """Return the coefficients, each row's cap on a claim, and the base cap.

        The cap follows the fit, and the fit the cap, so they are found in turns.
        """
        coefficients = self._regress(self._amounts, self._fixed)
        for _ in range(_MAX_ROUNDS):
            caps, base_cap = self._caps(coefficients)
            earlier = coefficients
            coefficients = self._regress(np.minimum(self._amounts, caps * self._claims), earlier)
            if np.abs(self._matrix @ (coefficients - earlier)).max() < _CONVERGED:
                return coefficients, caps, base_cap
        raise NotEstimableError("The cap on large losses does not settle. Try a higher one.")

    def _caps(self, coefficients: Floats) -> tuple[Floats, float]:
        # A cap that stayed put would bite harder each year and in dear classes, and so would
        # flatten the trend and the relativities.
        shapes = np.exp(self._matrix @ (coefficients * self._moves_cap()))
        if (given := self._settings.large_loss_cap) is not None:
            return given * shapes, given
        sizes = divide_or_zero(self._amounts, self._claims * shapes)[self._is_paid]
        base_cap = float(np.quantile(sizes, self._settings.large_loss_quantile))
        return base_cap * shapes, base_cap

    def _moves_cap(self) -> Flags:
        """Flag the terms that the cap follows. One in dollars follows only the trend."""
        moves = np.full(len(self._fixed), self._settings.large_loss_cap is None)
        moves[0], moves[_TREND] = False, True
        return moves

    def _experience(self, ratios: Floats) -> tuple[float, Floats]:
        """Return the credibility constant and each policy's modifier, from its amounts' ratios."""
        has_claims, count = self._claims > 0, self._book.policy_count
        policies = self._book.amounts["policy"][has_claims]
        try:
            fit = buhlmann_straub(
                ratios[has_claims], self._claims[has_claims], policies, risk_count=count
            )
        except NotEstimableError:
            return np.inf, np.ones(count)
        if not (fit.between_variance and fit.within_variance > _FLOOR):
            return np.inf, np.ones(count)
        return fit.within_variance / fit.between_variance, fit.rates / fit.collective_rate

    def _covariance(self, capped: Floats, means: Floats, expected: Floats) -> Floats:
        """Return the sandwich over policies, for the regression and the load together."""
        matrix, is_used, rows = self._matrix[:, self._is_used], self._is_used, self._book.amounts

        def products(values: Floats) -> Floats:
            return np.asarray((matrix.T @ matrix.multiply(values[:, None])).toarray())

        ratios = capped / means
        at_cap = products(ratios * (capped < self._amounts)) * self._moves_cap()[is_used]
        inverse = np.linalg.pinv(products(ratios) - at_cap)
        scores = self._by_policy(ratios - self._claims) @ matrix
        errors = self._book.by_policy(rows, self._amounts - expected) / expected.sum()
        stacked = sparse.hstack([scores, sparse.csr_array(errors[:, None])], format="csr")
        slopes = np.zeros((len(is_used), len(inverse) + 1))
        slopes[is_used, :-1] = inverse
        # The load makes the total balance, so it undoes the regression's error in that total.
        slopes[0, :-1] -= matrix.T @ expected / expected.sum() @ inverse
        slopes[0, -1] = 1
        policies = len(np.unique(rows["policy"]))
        correction = policies / max(policies - len(inverse), 1)
        return np.asarray(correction * slopes @ (stacked.T @ stacked).toarray() @ slopes.T)

    def _shocks(self, ratios: Floats) -> YearShocks:
        has_claims = self._claims > 0
        claims, ratios = self._claims[has_claims], ratios[has_claims]
        years, places = np.unique(self._book.amounts["year"][has_claims], return_inverse=True)
        residuals, counts = (
            ratios * claims.sum() / ratios.sum() - claims,
            np.bincount(places, claims),
        )
        return year_shocks(
            years - self._book.year,
            np.bincount(places, residuals) / counts,
            residuals @ residuals / claims.sum() / counts,
            has_trend=bool(self._is_used[_TREND]),
        )


def _gamma(matrix: sparse.csr_array, means: Floats, weights: Floats) -> Floats:
    """Return the coefficients of a gamma regression with a log link."""
    from glum import GeneralizedLinearRegressor
    from sklearn.exceptions import ConvergenceWarning

    # With columns of one length, one tolerance suits rare and common levels.
    lengths = np.sqrt(matrix.power(2).T @ weights / weights.sum())
    model = GeneralizedLinearRegressor(
        family="gamma",
        alpha=0,
        fit_intercept=False,
        solver="irls-ls",
        gradient_tol=1e-6,
        # Its line search can stall on rounding, and going on from there ruins its Hessian.
        step_size_tol=1e-7,
    )
    with _thread_pools().limit(limits=1, user_api="openmp"), warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)
        with suppress(np.linalg.LinAlgError):
            model.fit(sparse.csc_matrix(matrix.multiply(1 / lengths)), means, sample_weight=weights)
            if model.n_iter_ < model.max_iter and np.isfinite(model.coef_).all():
                return np.asarray(model.coef_ / lengths)
    raise NotEstimableError("The regression of claim amounts does not converge.")


@cache
def _thread_pools() -> ThreadpoolController:
    """Find the pools once. glum is held to one thread, so that its sums are in one order."""
    return ThreadpoolController()
