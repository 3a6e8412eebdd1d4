"""How far trends could part before a result falls: Rambachan and Roth's relative magnitudes (2023).

Suppose that in each year under the law the gap between adopters and controls would anyway have
moved by at most `M` times its largest yearly move before the law. The effect then lies within
`M * years * largest move` of the estimate, where `years` is its comparisons' mean length.
Each end is the estimate plus or less a multiple of one earlier move. Which move is the largest is
unknown, so the interval is the union of those for every move and sign.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from lossmart.numerics.arrays import Floats


@dataclass(frozen=True)
class Bounds:
    relative_magnitude: float
    bound_low: float
    bound_high: float
    ci_low: float
    ci_high: float


@dataclass(frozen=True)
class Sensitivity:
    target: str
    estimate: float
    years_compared: float
    largest_earlier_change: float
    #: 0 if the interval covers zero even with parallel trends.
    breakdown_magnitude: float
    bounds: tuple[Bounds, ...]


@dataclass(frozen=True)
class Estimates:
    """An effect, and after it the earlier yearly moves."""

    values: Floats
    covariance: Floats
    degrees: Floats


def sensitivity(
    target: str, estimates: Estimates, years: float, magnitudes: Iterable[float], level: float
) -> Sensitivity:
    """Bound an effect at each relative magnitude, and find the least whose interval has zero."""
    estimate, largest = float(estimates.values[0]), float(np.abs(estimates.values[1:]).max())

    def distance_from_zero(magnitude: float) -> float:
        low, high = _interval(estimates, magnitude * years, level)
        return max(low, -high)

    breakdown = 0.0
    if distance_from_zero(0) > 0:
        beyond = 1.0
        while distance_from_zero(beyond) > 0:
            beyond *= 2
        breakdown = optimize.brentq(distance_from_zero, 0, beyond)
    bounds = [
        Bounds(
            magnitude,
            estimate - magnitude * years * largest,
            estimate + magnitude * years * largest,
            *_interval(estimates, magnitude * years, level),
        )
        for magnitude in sorted({0.0, *magnitudes})
    ]
    return Sensitivity(target, estimate, years, largest, breakdown, tuple(bounds))


def _interval(estimates: Estimates, multiple: float, level: float) -> tuple[float, float]:
    values, covariance, degrees = estimates.values, estimates.covariance, estimates.degrees
    multiples = np.array([[-multiple], [multiple]])
    of_effect, of_moves = covariance[0, 0], multiple**2 * np.diag(covariance)[1:]
    variances = of_effect + of_moves + 2 * multiples * covariance[0, 1:]
    # Both errors come from the same fitted shocks, so their degrees average and do not add.
    mean_degrees = (of_effect + of_moves) / (of_effect / degrees[0] + of_moves / degrees[1:])
    margins = special.stdtrit(mean_degrees, 1 - level / 2) * np.sqrt(np.maximum(variances, 0))
    centers = values[0] + multiples * values[1:]
    return float((centers - margins).min()), float((centers + margins).max())
