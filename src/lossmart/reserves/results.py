"""What the reserve statistics return. `pandas.DataFrame(fit.betas)` gives a tidy table."""

from dataclasses import dataclass, field
from typing import Literal

from lossmart.numerics.arrays import Floats

Specification = Literal["no_intercept", "intercept", "piecewise"]


@dataclass(frozen=True, kw_only=True)
class Beta:
    """The expected reserve over the booked one, at the end of one report year."""

    report_year: int
    beta: float
    std_error: float | None
    ci_low: float | None
    ci_high: float | None
    p_value: float | None
    #: One observation fixes this beta. It has no residual, so the error is too small.
    is_fragile: bool
    #: HC3, which holds up better in small scopes. None for `piecewise` and a fragile beta.
    jackknife_std_error: float | None
    jackknife_ci_low: float | None
    jackknife_ci_high: float | None


@dataclass(frozen=True, kw_only=True)
class SpecificationTest:
    """One test. `p_value` is asymptotic: prefer `bootstrap_p_value` where there is one."""

    test: str
    statistic: float
    degrees_of_freedom: int | None = None
    p_value: float | None = None
    bootstrap_p_value: float | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class BiasFit:
    """One specification, fitted and tested. `fitted` and `residuals` follow the rows given."""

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
    #: Sentences that say which betas or tests are absent, and why.
    omissions: tuple[str, ...]
    fitted: Floats = field(repr=False)
    residuals: Floats = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class VariancePoint:
    """The error's size at one expected payment, by the kernel and by the parametric curve."""

    fitted_payment: float
    variance: float
    parametric_std_dev: float | None


@dataclass(frozen=True, kw_only=True)
class VarianceCurve:
    """A kernel curve of the error variance, and `gamma x^(1+delta) exp(-theta x)` for its root."""

    bandwidth_factor: float
    gamma: float | None
    delta: float | None
    theta: float | None
    points: tuple[VariancePoint, ...]
