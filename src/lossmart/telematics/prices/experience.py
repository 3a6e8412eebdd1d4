"""What a device's own claims add to its driving: a gamma-distributed modifier with mean 1."""

from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from lossmart.numerics.arrays import Floats
from lossmart.telematics.prices.effects import phase_in

_VARIANCES = (1e-4, 10.0)


@dataclass(frozen=True)
class Experience:
    #: The modifier's variance among devices, by maximum likelihood.
    fitted_variance: float = np.nan
    #: The root of the likelihood ratio against no variance.
    z_score: float = np.nan
    #: The share of that variance that the price uses.
    weight: float = 0.0

    @property
    def variance(self) -> float:
        return self.weight * self.fitted_variance if self.weight else 0.0

    def modifiers(self, claims: Floats, expected: Floats) -> Floats:
        return (1 + self.variance * claims) / (1 + self.variance * expected)

    def credibilities(self, expected: Floats) -> Floats:
        return self.variance * expected / (1 + self.variance * expected)

    def log_moments(self, claims: Floats, expected: Floats) -> tuple[Floats, Floats]:
        """Return the mean and variance of each log modifier, under the whole fitted variance."""
        if not self.fitted_variance:
            return np.zeros(len(claims)), np.zeros(len(claims))
        shape = 1 / self.fitted_variance
        means = special.digamma(shape + claims) - np.log(shape + expected)
        return means, special.polygamma(1, shape + claims)


def fit_experience(claims: Floats, expected: Floats, level: float) -> Experience:
    """Fit the negative binomial's variance to the devices' claims, with their means given."""
    counts, devices = np.unique(claims, return_counts=True)

    def loss_against_poisson(log_variance: float) -> float:
        shape = np.exp(-log_variance)
        rising = special.gammaln(shape + counts) - special.gammaln(shape) - counts * np.log(shape)
        gain = devices @ rising - (shape + claims) @ np.log1p(expected / shape) + expected.sum()
        return -float(gain)

    best = optimize.minimize_scalar(
        loss_against_poisson, bounds=np.log(_VARIANCES), method="bounded", options={"xatol": 1e-9}
    )
    if best.fun >= 0:
        return Experience(fitted_variance=0.0, z_score=0.0)

    def slope(log_variance: float) -> float:
        shape = np.exp(-log_variance)
        rising = special.digamma(shape + counts) - special.digamma(shape)
        moved = (expected - claims) / (shape + expected) - np.log1p(expected / shape)
        return float(devices @ rising + moved.sum())

    # A minimum is found to half of the digits, and the root of the slope to all of them.
    ends = best.x - 1e-3, best.x + 1e-3
    is_inside = slope(ends[0]) * slope(ends[1]) < 0
    log_variance = optimize.brentq(slope, *ends, xtol=1e-14) if is_inside else best.x
    z_score = float(np.sqrt(-2 * best.fun))
    return Experience(float(np.exp(log_variance)), z_score, phase_in(z_score, level))
