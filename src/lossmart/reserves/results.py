"""What the reserve statistics return. `pandas.DataFrame(fit.betas)` gives a tidy table."""

from dataclasses import dataclass, field
from typing import Literal

from lossmart.numerics.arrays import Floats

Specification = Literal["no_intercept", "intercept", "piecewise"]


@dataclass(frozen=True, kw_only=True)
class Beta:
    """The expected reserve over the booked one, at the end of one report year.

    An error, interval or p-value is None where the data cannot give one.

    Attributes
    ----------
    report_year : int
        The year at whose end the reserves were booked.
    beta : float
        The estimate. Below 1 the reserves are overstated, and above 1 they are short.
    std_error : float or None
        White's (HC0) standard error, or the bootstrap's for `piecewise`.
    ci_low, ci_high : float or None
        The ends of the interval.
    p_value : float or None
        The two-sided p-value of the hypothesis that beta is 1.
    is_fragile : bool
        Whether one observation fixes this beta. That has no residual, so the error is too small.
    jackknife_std_error : float or None
        The HC3 error, which holds up better in small samples. It is None for `piecewise` and for
        a fragile beta.
    jackknife_ci_low, jackknife_ci_high : float or None
        The ends of the interval by that error.

    Examples
    --------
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
    >>> latest = fit.betas[-1]
    >>> latest.report_year, latest.ci_high < 1
    (2003, True)
    """

    report_year: int
    beta: float
    std_error: float | None
    ci_low: float | None
    ci_high: float | None
    p_value: float | None
    is_fragile: bool
    jackknife_std_error: float | None
    jackknife_ci_low: float | None
    jackknife_ci_high: float | None


@dataclass(frozen=True, kw_only=True)
class SpecificationTest:
    """One test of a reserve regression.

    Attributes
    ----------
    test : str
        `wald` tests that every beta is 1, and `intercept` that the intercept is 0. `jarque_bera`
        tests that the errors are normal, `breusch_pagan` that their variance is constant, and
        `icm_<scale>` that the regression has the right form.
    statistic : float
        The test statistic.
    degrees_of_freedom : int or None
        The degrees of freedom, if the statistic is chi-squared.
    p_value : float or None
        The asymptotic p-value. The `icm_` tests have none.
    bootstrap_p_value : float or None
        The wild bootstrap's p-value. Prefer it where there is one.

    Examples
    --------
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
    >>> wald = fit.tests[0]
    >>> wald.test, wald.degrees_of_freedom, wald.bootstrap_p_value < 0.05
    ('wald', 4, True)
    """

    test: str
    statistic: float
    degrees_of_freedom: int | None = None
    p_value: float | None = None
    bootstrap_p_value: float | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class BiasFit:
    """One specification of the reserve regression, fitted and tested.

    Attributes
    ----------
    specification : str
        The specification that was fitted.
    observations : int
        The number of revisions.
    r_squared : float or None
        The share of the payments' variance that is explained, or None if they do not vary.
    residual_std_error : float
        The standard deviation of the error, as a share of earned premium.
    intercept, intercept_std_error : float or None
        Alpha and its error, as shares of earned premium, if the fit has an intercept.
    kink_year : int or None
        The kink of `piecewise`. It is None otherwise, and if several kinks fit equally well.
    theta1, theta1_std_error : float or None
        Beta at the kink, and its error with the kink taken as known.
    theta2, theta2_std_error : float or None
        Beta in the last year of `piecewise`, and its error likewise.
    betas : tuple of Beta
        The betas that are identified, by year. `pandas.DataFrame(fit.betas)` gives a table.
    tests : tuple of SpecificationTest
        The tests that are defined for this fit.
    omissions : tuple of str
        Sentences that say which betas or tests are absent, and why.
    fitted, residuals : array of shape (observations,)
        The fitted payment ratios and their residuals, in the order of the rows given.

    Examples
    --------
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
    >>> fit.observations, fit.r_squared > 0.99, fit.omissions
    (120, True, ())
    """

    specification: Specification
    observations: int
    r_squared: float | None
    residual_std_error: float
    intercept: float | None
    intercept_std_error: float | None
    kink_year: int | None
    theta1: float | None
    theta1_std_error: float | None
    theta2: float | None
    theta2_std_error: float | None
    betas: tuple[Beta, ...]
    tests: tuple[SpecificationTest, ...]
    omissions: tuple[str, ...]
    fitted: Floats = field(repr=False)
    residuals: Floats = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class VariancePoint:
    """The size of the error at one expected payment.

    Attributes
    ----------
    fitted_payment : float
        The expected payment, as a share of earned premium.
    variance : float
        The kernel estimate of the error's variance, in that unit squared.
    parametric_std_dev : float or None
        The parametric curve's standard deviation, if there is a curve and the payment is positive.

    Examples
    --------
    >>> import numpy as np
    >>> from lossmart.reserves import fit_variance_curve
    >>> fitted = np.linspace(0.05, 0.5, 200)
    >>> residuals = 0.1 * fitted * np.tile([1, -1], 100)
    >>> curve = fit_variance_curve(fitted, residuals, variance_curve_points=5)
    >>> round(curve.points[2].fitted_payment, 3), round(curve.points[2].parametric_std_dev, 2)
    (0.275, 0.03)
    """

    fitted_payment: float
    variance: float
    parametric_std_dev: float | None


@dataclass(frozen=True, kw_only=True)
class VarianceCurve:
    """A kernel curve of the error's variance, and a parametric curve for its square root.

    Attributes
    ----------
    bandwidth_factor : float
        The factor `h` that cross-validation chose.
    gamma, delta, theta : float or None
        The parameters of `gamma x^(1+delta) exp(-theta x)`, the standard deviation at payment `x`.
        They are None if too few fitted payments are positive.
    points : tuple of VariancePoint
        Both curves at evenly spaced payments, from the least to the greatest.

    Examples
    --------
    >>> import numpy as np
    >>> from lossmart.reserves import fit_variance_curve
    >>> fitted = np.linspace(0.05, 0.5, 200)
    >>> residuals = 0.1 * fitted * np.tile([1, -1], 100)
    >>> curve = fit_variance_curve(fitted, residuals, variance_curve_points=5)
    >>> len(curve.points), round(curve.gamma, 1)
    (5, 0.1)
    """

    bandwidth_factor: float
    gamma: float | None
    delta: float | None
    theta: float | None
    points: tuple[VariancePoint, ...]
