"""Fleets with known relativities, as counts by trip and period. They share no code with the fit."""

from dataclasses import dataclass

import numpy as np

from lossmart.catalog.analyses.telematics import DEFAULTS
from lossmart.telematics.prices.pricing import price_devices


@dataclass(frozen=True)
class Planted:
    trips: dict
    periods: dict
    #: Each device's claims a mile, over the fleet's.
    relativities: np.ndarray

    def priced(self, **settings):
        return price_devices(self.trips, self.periods, DEFAULTS.overridden(settings))


def planted_fleet(
    seed, spread=3.0, devices=1000, trips=10, years=3, unseen_variance=0.0, habit_sd=0.15
):
    """One claim in 200,000 miles, and 15,000 miles a year.

    The driver with the worst temper has `spread` times the rate of the one with the best. No
    reading gives the temper itself: it shows in brakes, turns and speed, each beside a habit that
    carries no risk. `unseen_variance` is that of a further factor, which no behaviour shows.
    """
    rng = np.random.default_rng(seed)
    temper = rng.random(devices)
    habits = rng.normal(size=(4, devices))
    risk = spread**temper
    if unseen_variance:
        risk *= rng.gamma(1 / unseen_variance, unseen_variance, devices)

    device = np.repeat(np.arange(devices), trips)
    seconds = 300 + rng.lognormal(6.5, 0.7, len(device)).astype(int)
    mood, (brakes, turns, speed, roads) = temper[device], habits[:, device]

    def seconds_at(log_odds, trip_sd):
        log_odds = log_odds + rng.normal(0, trip_sd, len(device))
        return rng.binomial(seconds, 1 / (1 + np.exp(-log_odds)))

    town = seconds_at(0.6 * roads, 0.8)
    sample = {
        "device": device,
        "seconds": seconds,
        "hard_braking": rng.poisson(seconds / 3600 * (0.5 + 8 * mood) * np.exp(habit_sd * brakes)),
        "sharp_turns": seconds_at(-3.3 + 1.2 * mood + habit_sd * turns, 0.4),
        "town_driving": town,
        "fast_driving": rng.binomial(seconds - town, rng.beta(2, 2, len(device))),
        "speeding": seconds_at(-6 + 2 * mood + 0.7 * speed, 1),
        "long_drives": (seconds - 7200).clip(0),
    }

    device = np.repeat(np.arange(devices), years)
    miles = 15_000 * rng.gamma(8, 1 / 8, devices)[device] * rng.gamma(50, 1 / 50, len(device))
    relativities = risk / np.average(risk[device], weights=miles)
    periods = {
        "device": device,
        "rated_trips": np.full(len(device), trips),
        "miles": miles,
        "usual_miles": miles,
        "claims": rng.poisson(miles * relativities[device] / 200_000),
    }
    return Planted(sample, periods, relativities)
