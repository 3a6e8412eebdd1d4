"""The protocol's baselines. They share no code with the recommended estimate."""

import numpy as np
from scipy import special

from lossmart.numerics.arrays import Floats

PERCENTILES = np.arange(1, 100) / 100
DRAWS = 1000


def _factors(triangles: Floats) -> tuple[Floats, Floats]:
    """Return volume-weighted factors, NaN without positive totals, and their divisors."""
    later = triangles[..., 1:]
    base = np.where(np.isnan(later), 0.0, triangles[..., :-1]).sum(axis=-2)
    total = np.nansum(later, axis=-2)
    is_defined = (base > 0) & (total > 0)
    return np.where(is_defined, total, np.nan) / np.where(is_defined, base, np.nan), base


def _project(triangles: Floats, factors: Floats) -> Floats:
    square = triangles.copy()
    for lag in range(1, square.shape[-1]):
        projected = square[..., lag - 1] * factors[..., lag - 1, None]
        square[..., lag] = np.where(np.isnan(square[..., lag]), projected, square[..., lag])
    return square


def mack(triangle: Floats) -> tuple[float, float]:
    """Return the chain ladder's total ultimate and Mack's error, or NaN where undefined."""
    factors, base = _factors(triangle)
    if np.isnan(factors).any() or np.nanmin(triangle) < 0:
        return np.nan, np.nan
    variances: list[float] = []
    for lag, factor in enumerate(factors):
        is_link = (triangle[:, lag] > 0) & ~np.isnan(triangle[:, lag + 1])
        earlier, later = triangle[is_link, lag], triangle[is_link, lag + 1]
        if is_link.sum() > 1:
            variances.append(
                np.sum((later - factor * earlier) ** 2 / earlier) / (is_link.sum() - 1)
            )
        elif lag >= 2:
            older, newer = variances[-2:]
            variances.append(min(newer**2 / older, older, newer) if older > 0 else 0.0)
        else:
            return np.nan, np.nan
    square = _project(triangle, factors)
    to_develop = np.where(np.isnan(triangle[:, 1:]), square[:, :-1], 0.0).sum(axis=0)
    later_growth = np.cumprod(factors[::-1])[::-1] / factors
    variance = np.sum(variances * later_growth**2 * (to_develop + to_develop**2 / base))
    return float(square[:, -1].sum()), float(np.sqrt(variance))


def mack_quantiles(triangle: Floats, paid: float) -> Floats:
    """Return percentiles 1 to 99 of unpaid losses, from a lognormal with Mack's mean and error.

    Meyers makes the ultimate lognormal. Up to 2002 a lognormal reserve scored better than that.
    """
    ultimate, error = mack(triangle)
    unpaid = ultimate - paid
    if not (unpaid > 0 and error > 0):
        return np.full(PERCENTILES.size, np.nan)
    variance = np.log1p((error / unpaid) ** 2)
    return np.asarray(
        unpaid * np.exp(np.sqrt(variance) * special.ndtri(PERCENTILES) - variance / 2)
    )


def bootstrap_quantiles(triangle: Floats, random: np.random.Generator) -> Floats:
    """Return percentiles 1 to 99 by England and Verrall's over-dispersed Poisson bootstrap."""
    undefined = np.full(PERCENTILES.size, np.nan)
    factors, _ = _factors(triangle)
    if np.isnan(factors).any():
        return undefined
    is_known = ~np.isnan(triangle)
    reached = np.append(1 / np.cumprod(factors[::-1])[::-1], 1.0)
    fitted = np.diff(_project(triangle, factors)[:, -1:] * reached, prepend=0.0)[is_known]
    root = np.sqrt(np.abs(fitted))
    error = np.diff(triangle, prepend=0.0)[is_known] - fitted
    residuals = error[root > 1e-3] / root[root > 1e-3]
    freedom = fitted.size - (sum(triangle.shape) - 1)
    dispersion = np.sum(residuals**2) / freedom
    if not dispersion > 0:
        return undefined
    pool = residuals * np.sqrt(fitted.size / freedom)
    increments = np.full((DRAWS, *triangle.shape), np.nan)
    increments[:, is_known] = fitted + root * random.choice(pool, (DRAWS, fitted.size))
    pseudo = increments.cumsum(axis=2)
    future = np.diff(_project(pseudo, _factors(pseudo)[0]), prepend=0.0)[:, ~is_known]
    future = future[np.isfinite(future).all(axis=1)]
    if len(future) < DRAWS / 2:
        return undefined
    # Gammas of one scale add up, so each draw needs one for its gains and one for its losses.
    gains, losses = future.clip(0).sum(axis=1), (-future).clip(0).sum(axis=1)
    unpaid = dispersion * (random.gamma(gains / dispersion) - random.gamma(losses / dispersion))
    return np.asarray(np.quantile(unpaid, PERCENTILES))
