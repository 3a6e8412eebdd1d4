"""The error's size against the expected payment: the paper's Figure 2 and equation 33."""

from itertools import product

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize

from lossmart.catalog.analyses.reserves import DEFAULTS
from lossmart.errors import LossmartError, NotEstimableError
from lossmart.numerics.arrays import Floats
from lossmart.reserves.results import VarianceCurve, VariancePoint

_BLOCK_CELLS = 2**15
# On payments scaled to a largest of 1. Beyond these the curve is a spike.
_MAX_DELTA, _MAX_THETA = 20.0, 500.0


def fit_variance_curve(
    fitted: ArrayLike,
    residuals: ArrayLike,
    *,
    min_variance_bandwidth: float = DEFAULTS.min_variance_bandwidth,
    max_variance_bandwidth: float = DEFAULTS.max_variance_bandwidth,
    variance_bandwidths: int = DEFAULTS.variance_bandwidths,
    variance_curve_points: int = DEFAULTS.variance_curve_points,
) -> VarianceCurve:
    """Estimate how the size of the regression's error depends on the expected payment.

    It regresses the squared residuals on the fitted values with a normal kernel. The bandwidth is
    `h n^(-1/5)` standard deviations of `fitted`, and leave-one-out cross-validation chooses `h`.

    Parameters
    ----------
    fitted : array of shape (n,)
        The fitted payments, as shares of earned premium, such as `BiasFit.fitted`.
    residuals : array of shape (n,)
        The residuals of the same observations, in the same unit.
    min_variance_bandwidth : float
        The smallest factor `h` that is tried.
    max_variance_bandwidth : float
        The largest factor that is tried.
    variance_bandwidths : int
        How many evenly spaced factors are tried.
    variance_curve_points : int
        How many evenly spaced payments the curve is given at.

    Returns
    -------
    VarianceCurve
        The kernel curve, and a parametric curve that is fitted to it.

    Raises
    ------
    LossmartError
        If the arrays are not finite vectors of one length, or an argument is out of range.
    NotEstimableError
        If the fitted values do not vary.

    Examples
    --------
    Here the error is a tenth of the payment.

    >>> import numpy as np
    >>> from lossmart.reserves import fit_variance_curve
    >>> fitted = np.linspace(0.05, 0.5, 200)
    >>> residuals = 0.1 * fitted * np.tile([1, -1], 100)
    >>> curve = fit_variance_curve(fitted, residuals, variance_curve_points=5)
    >>> middle = curve.points[2]
    >>> round(middle.variance**0.5 / middle.fitted_payment, 2)
    0.1
    """
    settings = DEFAULTS.overridden(
        {
            "min_variance_bandwidth": min_variance_bandwidth,
            "max_variance_bandwidth": max_variance_bandwidth,
            "variance_bandwidths": variance_bandwidths,
            "variance_curve_points": variance_curve_points,
        }
    )
    x, squares = np.asarray(fitted, dtype=float), np.asarray(residuals, dtype=float) ** 2
    if x.ndim != 1 or x.shape != squares.shape or not np.isfinite([x, squares]).all():
        raise LossmartError("fitted and residuals must be finite vectors of one length.")
    if len(x) < 2 or np.ptp(x) <= 1e-9 * np.abs(x).max():
        raise NotEstimableError("The fitted payments do not vary.")

    factors = np.linspace(
        settings.min_variance_bandwidth,
        settings.max_variance_bandwidth,
        settings.variance_bandwidths,
    )
    held_out = _smooth(x, squares, x, factors, leave_one_out=True)
    best = ((held_out - squares) ** 2).sum(axis=1).argmin()
    factor = factors[best : best + 1]

    grid = np.linspace(x.min(), x.max(), settings.variance_curve_points)
    # The correction can overshoot below zero where the data is thin.
    curve = np.maximum(_smooth(x, squares, np.concatenate([grid, x]), factor)[0], 0.0)
    variances, at_observations = np.split(curve, [len(grid)])
    # Fitting at the observations weights the curve by where the data is.
    shape = _fit_shape(x[x > 0], np.sqrt(at_observations[x > 0]))
    gamma, delta, theta = shape or (None, None, None)
    points = []
    for payment, variance in zip(grid.tolist(), variances.tolist(), strict=True):
        std_dev = _parametric(payment, *shape) if shape and payment > 0 else None
        points.append(
            VariancePoint(fitted_payment=payment, variance=variance, parametric_std_dev=std_dev)
        )
    return VarianceCurve(
        bandwidth_factor=float(factor[0]),
        gamma=gamma,
        delta=delta,
        theta=theta,
        points=tuple(points),
    )


def _parametric(x: float, gamma: float, delta: float, theta: float) -> float:
    return float(gamma * np.exp((1 + delta) * np.log(x) - theta * x))


def _smooth(
    x: Floats, y: Floats, at: Floats, factors: Floats, leave_one_out: bool = False
) -> Floats:
    """Return bias-corrected kernel estimates, of shape (factors, at).

    The bias grows with the bandwidth's square, so Bierens cancels it against a second estimate
    with the wider bandwidth `h n^(-1/10)`.
    """
    n = len(x)
    bandwidths = x.std(ddof=1) * np.outer([n**-0.2, n**-0.1], factors)
    estimates = np.empty((bandwidths.size, len(at)))
    y_and_ones = np.column_stack([y, np.ones(n)])
    step = max(1, _BLOCK_CELLS // n)
    for start in range(0, len(at), step):
        block = slice(start, start + step)
        distances = (at[block, np.newaxis] - x) ** 2
        if leave_one_out:
            np.fill_diagonal(distances[:, block], np.inf)
        # The nearest observation gets weight 1, so that far from the data not all underflow.
        distances -= distances.min(axis=1, keepdims=True)
        for row, bandwidth in enumerate(bandwidths.flat):
            sums = np.exp(np.maximum(distances * (-0.5 / bandwidth**2), -100.0)) @ y_and_ones
            estimates[row, block] = sums[:, 0] / sums[:, 1]
    narrow, wide = np.split(estimates, 2)
    corrected: Floats = (narrow - n**-0.2 * wide) / (1 - n**-0.2)
    return corrected


def _fit_shape(x: Floats, root: Floats) -> tuple[float, float, float] | None:
    """Fit gamma, delta and theta by least squares, with none negative. Gamma has a closed form."""
    if len(np.unique(x)) <= 3 or not root.any():
        return None
    unit = x / x.max()
    slopes = np.array([np.log(unit), -unit])
    target = root / np.linalg.norm(root)

    def shapes(exponents: Floats) -> Floats:
        logs = slopes[0] + exponents @ slopes
        curves = np.exp(logs - logs.max(axis=-1, keepdims=True))
        normalised: Floats = curves / np.linalg.norm(curves, axis=-1, keepdims=True)
        return normalised

    def unexplained(exponents: Floats) -> tuple[float, Floats]:
        shape = shapes(exponents)
        scale = float(shape @ target)
        return 1 - scale**2, -2 * scale * slopes @ (shape * (target - scale * shape))

    # The error has several valleys, so start from the best of a coarse grid.
    starts = np.array(list(product((0, 1, 3, 10), (0, 1, 3, 10, 30, 100))), dtype=float)
    best = minimize(
        unexplained,
        starts[(shapes(starts) @ target).argmax()],
        jac=True,
        method="L-BFGS-B",
        bounds=[(0, _MAX_DELTA), (0, _MAX_THETA)],
        options={"ftol": 1e-15, "gtol": 1e-10},
    ).x
    delta, theta = float(best[0]), float(best[1] / x.max())
    shape = shapes(best)
    peak = shape.argmax()
    gamma = (shape @ root) * shape[peak] / _parametric(x[peak], 1.0, delta, theta)
    return float(gamma), delta, theta
