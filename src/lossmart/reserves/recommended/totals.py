"""The distribution of a sum of lines whose errors are correlated."""

from functools import cache

import numpy as np
from scipy import special

from lossmart.numerics.arrays import Floats
from lossmart.reserves.recommended.blend import Distribution

POINTS = 4096


def total_outcomes(lines: Distribution, correlation: float) -> Floats:
    """Return equally likely totals, joining the lines by a normal copula with one correlation."""
    scores = _even_scores(lines.median.size + 1)
    joined = np.sqrt(correlation) * scores[0] + np.sqrt(1 - correlation) * scores[1:]
    return np.asarray(lines.quantiles(joined).sum(axis=0))


def total_std_error(lines: Distribution, correlation: float) -> float:
    """Return the exact standard deviation of that total, which points would miss in the tails."""
    rate = np.concatenate([lines.upper, -lines.lower])
    stretch = lines.scale / (lines.upper + lines.lower)
    means = np.concatenate([stretch, -stretch]) * np.exp(rate**2 / 2)
    line = np.tile(np.arange(stretch.size), 2)
    correlations = np.where(line[:, None] == line, 1.0, correlation)
    return float(np.sqrt(means @ np.expm1(np.outer(rate, rate) * correlations) @ means))


@cache
def _even_scores(dimensions: int) -> Floats:
    """Spread normal scores evenly by Sobol's sequence, so that no result depends on a seed."""
    from scipy.stats import qmc  # Slow to import, and one line needs none.

    points = qmc.Sobol(dimensions, scramble=False).random(POINTS) + 0.5 / POINTS
    return np.asarray(special.ndtri(points.T))
