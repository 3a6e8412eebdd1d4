"""Fit one specification of the reserve regression, and run its tests."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, get_args

import numpy as np
import pandas as pd
from scipy.special import ndtr

from lossmart.catalog.analyses.reserves import DEFAULTS, ReserveSettings
from lossmart.errors import LossmartError, NotEstimableError
from lossmart.numerics.arrays import Floats
from lossmart.numerics.streams import random_stream
from lossmart.reserves.betas import betas_of, finite
from lossmart.reserves.bootstrap import Signs, WildBootstrap, bootstrap_p_value
from lossmart.reserves.design import design_from
from lossmart.reserves.diagnostics import breusch_pagan, chi_squared_test, jarque_bera
from lossmart.reserves.icm import icm_factor, icm_statistics
from lossmart.reserves.regression import Regression, regress
from lossmart.reserves.results import BiasFit, Specification, SpecificationTest
from lossmart.reserves.specifications import Model, build_model

SPECIFICATIONS: tuple[Specification, ...] = get_args(Specification)

_UNDEFINED = {
    "wald": "too many observations are fitted exactly for the betas to have a full covariance",
    "intercept": "the observations that fix the intercept are fitted exactly",
    "jarque_bera": "the residuals do not vary",
    "breusch_pagan": "the squared residuals or the regressors do not vary",
}


def fit_reserve_bias(
    revisions: pd.DataFrame,
    specification: Specification = "intercept",
    *,
    kink_year: int | None = DEFAULTS.kink_year,
    bootstrap_draws: int = DEFAULTS.bootstrap_draws,
    icm_scales: Sequence[int] = DEFAULTS.icm_scales,
    significance_level: float = DEFAULTS.significance_level,
    min_residual_degrees: int = DEFAULTS.min_residual_degrees,
    seed: int = DEFAULTS.seed,
) -> BiasFit:
    """Estimate how far booked reserves lie from expected payments, and test the regression.

    It fits `l(t) = [alpha +] beta(t-1) S(t-1) - beta(t) S(t) + error` by least squares, which is
    equation 23 of Bierens and Bradford (2005). A beta below 1 means that reserves are overstated.

    Parameters
    ----------
    revisions : DataFrame
        One row an accident year and report year, with `report_year` (t), `payment_ratio` (l, paid
        during t), `prior_reserve_ratio` (S at the end of t - 1) and `reserve_ratio` (S at the end
        of t). Each ratio is over the accident year's earned premium.
    specification : {"intercept", "no_intercept", "piecewise"}
        The first two have a beta for each year. In `piecewise`, which has an intercept, beta
        starts at 1 and follows two straight lines that meet at a kink.
    kink_year : int, optional
        The kink of `piecewise`. With none, least squares chooses it.
    bootstrap_draws : int
        The number of wild bootstrap draws for each test, which is at least 19.
    icm_scales : sequence of int
        The scales c of the integrated conditional moment test. Each gives one test.
    significance_level : float
        One less the coverage of each interval.
    min_residual_degrees : int
        How many more observations with a reserve than coefficients the fit needs.
    seed : int
        The seed of the random draws.

    Returns
    -------
    BiasFit
        The betas, the tests and the residuals.

    Raises
    ------
    LossmartError
        If a column is missing or not finite, or an argument is out of range.
    NotEstimableError
        If the rows are too few, or vary too little, for the specification.

    Examples
    --------
    These insurers expect to pay 80% of what they book.

    >>> import numpy as np
    >>> import pandas as pd
    >>> from lossmart.reserves import fit_reserve_bias
    >>> rng = np.random.default_rng(0)
    >>> prior = rng.uniform(0.2, 0.8, 120)
    >>> current = prior * rng.uniform(0.3, 0.9, 120)
    >>> revisions = pd.DataFrame({"prior_reserve_ratio": prior, "reserve_ratio": current})
    >>> revisions["report_year"] = np.repeat([2001, 2002, 2003], 40)
    >>> revisions["payment_ratio"] = 0.8 * (prior - current) + rng.normal(0, 0.002, 120)
    >>> fit = fit_reserve_bias(revisions, bootstrap_draws=99)
    >>> [round(beta.beta, 1) for beta in fit.betas]
    [0.8, 0.8, 0.8, 0.8]
    """
    if specification not in SPECIFICATIONS:
        raise LossmartError(
            f'"{specification}" is no specification. Use one of {", ".join(SPECIFICATIONS)}.'
        )
    settings = DEFAULTS.overridden(
        {
            "kink_year": kink_year,
            "bootstrap_draws": bootstrap_draws,
            "icm_scales": icm_scales,
            "significance_level": significance_level,
            "min_residual_degrees": min_residual_degrees,
            "seed": seed,
        }
    )
    return BiasEstimator(revisions, settings, random_stream(settings.seed)).fit(specification)


class BiasEstimator:
    """Fits the specifications of one scope, which share their draws and their ICM factors."""

    def __init__(
        self, revisions: Mapping[str, Any], settings: ReserveSettings, stream: np.random.Generator
    ) -> None:
        self._design = design_from(revisions)
        self._settings = settings
        self._signs = Signs(stream, len(self._design.payments), settings.bootstrap_draws)

    def fit(self, specification: Specification) -> BiasFit:
        design = self._design
        model = build_model(design, specification, self._settings.kink_year)
        parameters = model.regressors.shape[2]
        self._require_spare_observations(parameters)
        regression = regress(design, model)
        tests: dict[str, SpecificationTest | None] = {}
        draws = None
        if not regression.is_exact:
            tests, draws = self._test(model, regression)

        estimates, errors = regression.parameters, regression.std_errors
        has_intercept = regression.is_identified[-1]
        kinks = None if regression.is_tied else model.kinks
        squared_error = float(regression.residuals @ regression.residuals)
        total = np.sum((design.payments - design.payments.mean()) ** 2)
        return BiasFit(
            specification=specification,
            observations=len(design.payments),
            r_squared=float(1 - squared_error / total) if np.ptp(design.payments) else None,
            residual_std_error=(squared_error / (len(design.payments) - parameters)) ** 0.5,
            intercept=float(estimates[-1]) if has_intercept else None,
            intercept_std_error=finite(errors[-1]) if has_intercept else None,
            kink_year=None if kinks is None else int(kinks[regression.choice]),
            theta1=None if kinks is None else float(1 + estimates[0]),
            theta1_std_error=None if kinks is None else finite(errors[0]),
            theta2=None if kinks is None else float(1 + estimates[1]),
            theta2_std_error=None if kinks is None else finite(errors[1]),
            betas=betas_of(design, model, regression, draws, self._settings.significance_level),
            tests=tuple(test for test in tests.values() if test),
            omissions=self._omissions(regression, tests),
            fitted=design.payments - regression.residuals,
            residuals=regression.residuals,
        )

    @cached_property
    def _icm_factors(self) -> dict[int, Floats]:
        return {scale: icm_factor(self._design, scale) for scale in self._settings.icm_scales}

    def _require_spare_observations(self, parameters: int) -> None:
        informative = np.count_nonzero((self._design.prior != 0) | (self._design.current != 0))
        needed = parameters + self._settings.min_residual_degrees
        if informative < needed:
            raise NotEstimableError(
                f"Too few observations have a reserve: {informative}, where {parameters} "
                f"coefficients need {needed}."
            )

    def _test(
        self, model: Model, regression: Regression
    ) -> tuple[dict[str, SpecificationTest | None], Floats]:
        """Return each test, or None where it is undefined, and the drawn coefficients."""
        bootstrap = WildBootstrap(self._design, model, self._signs)
        residuals = regression.residuals
        tests = {"wald": _joint_test(bootstrap, model, regression)}
        if model.is_identified[-1]:
            tests["intercept"] = _intercept_test(bootstrap, model, regression)
        tests["jarque_bera"] = jarque_bera(residuals)
        tests["breusch_pagan"] = breusch_pagan(residuals, model.regressors[regression.choice])
        coefficients, icm_draws = bootstrap.draw_from_fit(
            self._design.development - residuals, self._icm_factors
        )
        for scale, factor in self._icm_factors.items():
            statistic = float(icm_statistics(factor, residuals[:, np.newaxis])[0])
            tests[f"icm_{scale}"] = SpecificationTest(
                test=f"icm_{scale}",
                statistic=statistic,
                bootstrap_p_value=bootstrap_p_value(statistic, icm_draws[scale]),
            )
        return tests, coefficients

    def _omissions(
        self, regression: Regression, tests: Mapping[str, SpecificationTest | None]
    ) -> tuple[str, ...]:
        omissions = []
        if unidentified := self._design.years[~regression.is_identified[:-1]].tolist():
            omissions.append(
                f"No beta is identified for {', '.join(map(str, unidentified))}: the reserves "
                "are zero or do not vary enough."
            )
        if regression.is_tied:
            omissions.append("Several kinks fit equally well, so none is given, and no thetas.")
        if regression.is_exact:
            omissions.append("The fit is exact, so there is no error to estimate and no test.")
        for name, test in tests.items():
            if test is None:
                omissions.append(f"There is no {name} test: {_UNDEFINED[name]}.")
        return tuple(omissions)


def _joint_test(
    bootstrap: WildBootstrap, model: Model, regression: Regression
) -> SpecificationTest | None:
    statistic = regression.wald(model.tested_betas)
    if statistic is None:
        return None
    draws = bootstrap.wald_statistics(model.tested_betas)
    test = chi_squared_test("wald", statistic, len(model.tested_betas))
    return replace(test, bootstrap_p_value=bootstrap_p_value(statistic, draws))


def _intercept_test(
    bootstrap: WildBootstrap, model: Model, regression: Regression
) -> SpecificationTest | None:
    square = regression.wald(model.tested_intercept)
    if square is None:
        return None
    draws = bootstrap.wald_statistics(model.tested_intercept)
    return SpecificationTest(
        test="intercept",
        statistic=float(np.copysign(square**0.5, regression.parameters[-1])),
        p_value=float(2 * ndtr(-(square**0.5))),
        bootstrap_p_value=bootstrap_p_value(square, draws),
    )
