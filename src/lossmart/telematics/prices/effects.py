"""What each behaviour does to the claim rate, and how far held-out devices bear that out."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import linalg, optimize, special

from lossmart.numerics.arrays import Flags, Floats, Integers
from lossmart.numerics.streams import random_stream

_MAX_STEPS = 100
_MIN_GAIN = 1e-10
# The calibration slope is held at 1 or below, so this prior only keeps it finite.
_SLOPE_PRIOR = 100.0


@dataclass(frozen=True, eq=False)
class Exposure:
    """Miles and claims, in rows that are in the order of devices and then of time."""

    devices: Integers
    miles: Floats
    claims: Floats
    #: The behaviours that each row is rated on.
    scores: Floats

    def only(self, is_kept: Flags) -> "Exposure":
        return Exposure(
            self.devices[is_kept], self.miles[is_kept], self.claims[is_kept], self.scores[is_kept]
        )

    def expected(self, log_rates: Floats) -> Floats:
        """Share out the claims in proportion to miles times rates."""
        weights = self.miles * np.exp(log_rates - log_rates.max())
        return np.asarray(weights * (self.claims.sum() / weights.sum()))


@dataclass(frozen=True, eq=False)
class Effects:
    #: The change in the log of the claim rate for one unit of each score.
    values: Floats
    covariance: Floats


@dataclass(frozen=True)
class Evidence:
    """How well effects that were fitted without each device predict its claims."""

    #: The slope of log claims on the held-out log rates. It is 1 if they are right as they are.
    slope: float = np.nan
    z_score: float = np.nan
    #: The share of the fitted effects that the price keeps.
    weight: float = 0.0


def fit_effects(rows: Exposure, prior_sd: float, *, is_signed: bool = False) -> Effects:
    """Fit a Poisson regression with a normal prior on the effects, by Newton's method.

    The intercept is profiled out, so the fit balances. No effect is below 0 unless `is_signed`.
    """
    scores, precision = rows.scores, prior_sd**-2
    observed, total = rows.claims @ scores, rows.claims.sum()

    def evaluate(values: Floats) -> tuple[float, Floats]:
        log_rates = scores @ values
        highest = log_rates.max()
        weights = rows.miles * np.exp(log_rates - highest)
        level = highest + np.log(weights.sum())
        objective = observed @ values - total * level - precision * values @ values / 2
        return float(objective), weights / weights.sum()

    values = np.zeros(scores.shape[1])
    objective, shares = evaluate(values)
    for _ in range(_MAX_STEPS):
        mean = shares @ scores
        gradient = observed - total * mean - precision * values
        spread = (scores.T * shares) @ scores - np.outer(mean, mean)
        information = total * spread + precision * np.eye(len(values))
        step = np.linalg.solve(information, gradient)
        if not is_signed:
            root = linalg.cholesky(information)
            step = optimize.nnls(root, root @ (values + step), maxiter=1000)[0] - values
        if gradient @ step < _MIN_GAIN * max(total, 1):
            return Effects(values + step, np.linalg.inv(information))
        # The slack is the rounding in a sum over all rows.
        while not (trial := evaluate(values + step))[0] >= objective - 1e-12 * abs(objective):
            step /= 2
        values, (objective, shares) = values + step, trial
    raise ArithmeticError("Newton's method did not reach the maximum of a concave likelihood.")


def deal_folds(rows: Exposure, folds: int, seed: int) -> Integers:
    """Give each row its device's fold, from 0, so that the folds have about as many claims."""
    _, device = np.unique(rows.devices, return_inverse=True)
    claims = np.bincount(device, rows.claims)
    order = np.lexsort([random_stream(seed, "price folds").random(len(claims)), -claims])
    rounds, places = np.divmod(np.argsort(order), folds)
    return np.asarray(np.where(rounds % 2, folds - 1 - places, places)[device])


def held_out_evidence(rows: Exposure, folds: Integers, prior_sd: float, level: float) -> Evidence:
    """Test the fitted effects on the devices of each fold in turn."""
    log_rates = np.zeros(len(folds))
    for fold in np.unique(folds).tolist():
        is_held_out = folds == fold
        if rows.claims[~is_held_out].any():
            effects = fit_effects(rows.only(~is_held_out), prior_sd)
            rates = rows.scores[is_held_out] @ effects.values
            # Only the order within a fold is evidence: its fit errs against its own total.
            log_rates[is_held_out] = rates - np.average(rates, weights=rows.miles[is_held_out])

    flat = rows.expected(np.zeros(len(folds)))
    by_device = np.bincount(rows.devices, log_rates * (rows.claims - flat))
    # The first is Poisson's. The second also holds where devices differ in other ways.
    variance = max(flat @ log_rates**2, by_device @ by_device)
    if variance < _MIN_GAIN:
        return Evidence(slope=0.0, z_score=0.0)
    z_score = float(by_device.sum() / np.sqrt(variance))
    held_out = replace(rows, scores=log_rates[:, None])
    slope = float(fit_effects(held_out, _SLOPE_PRIOR, is_signed=True).values[0])
    return Evidence(slope, z_score, min(max(slope, 0.0), 1.0) * phase_in(z_score, level))


def phase_in(z_score: float, level: float) -> float:
    """Rise from 0 at the critical value to 1 at twice that, so that no one claim flips a price."""
    return float(np.clip(z_score / -special.ndtri(level / 2) - 1, 0, 1))
