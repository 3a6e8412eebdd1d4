"""A synthetic fleet of vans: years of miles and claims, and a short sample of each one's driving.

Each device's name gives its driver's planted type.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from lossmart.demo.driving import Driver, drive
from lossmart.demo.recording import as_recorded
from lossmart.numerics.streams import random_stream

DEVICES = 500
#: The most aggressive driver's claim rate over the calmest one's.
PLANTED_SPREAD = 3.0

_MILES_PER_CLAIM = 200_000
_MEAN_MILES_A_YEAR = 36_000
_MEAN_CLAIM, _CLAIM_SHAPE = 12_000, 0.8
_YEARS = np.arange("2019", "2025", dtype="M8[Y]").astype("M8[D]")

_TYPES = ("safe", "average", "risky")
_AGGRESSIVE_SHARES = (0.03, 0.6)
_CYCLE_SECONDS = 150.0
_TRIPS_PER_DEVICE = 3
_SHORTEST_TRIP_SECONDS, _MEDIAN_FURTHER_SECONDS = 380, 120


@dataclass(frozen=True)
class Van:
    device_id: str
    #: From 0 for the calmest driver to 1 for the most aggressive.
    temper: float

    @property
    def claims_per_mile(self) -> float:
        mean = (PLANTED_SPREAD - 1) / np.log(PLANTED_SPREAD)
        return float(PLANTED_SPREAD**self.temper / mean / _MILES_PER_CLAIM)


def vans(scale: int) -> Iterator[Van]:
    # The demo's files are the same under every seed, like a user's.
    for number, temper in enumerate(random_stream(0, "vans").random(DEVICES * scale), 1):
        yield Van(f"synthetic-{_TYPES[int(temper * len(_TYPES))]}-{number:03}", temper)


def telematics(scale: int) -> Iterator[pa.Table]:
    for van in vans(scale):
        stream = random_stream(0, "van trips", van.device_id)
        driver = Driver(float(np.interp(van.temper, (0, 1), _AGGRESSIVE_SHARES)), _CYCLE_SECONDS)
        for day in range(_TRIPS_PER_DEVICE):
            start = day * 86_400 + int(stream.integers(12 * 3600))
            further = int(_MEDIAN_FURTHER_SECONDS * stream.lognormal(0, 0.8))
            driven = drive(_SHORTEST_TRIP_SECONDS + further, driver, stream)
            yield as_recorded(van.device_id, start, driven.readings, stream)


def device_periods(scale: int) -> Iterator[pa.Table]:
    for van in vans(scale):
        stream = random_stream(0, "van claims", van.device_id)
        usual = _MEAN_MILES_A_YEAR * stream.gamma(12, 1 / 12)
        miles = (usual * stream.gamma(60, 1 / 60, len(_YEARS))).round()
        claims = stream.poisson(miles * van.claims_per_mile)
        losses = stream.gamma(_CLAIM_SHAPE * claims, _MEAN_CLAIM / _CLAIM_SHAPE)
        yield pa.table(
            {
                "device_id": pa.repeat(van.device_id, len(_YEARS)),
                "period_start": _YEARS,
                "miles": miles,
                "claim_count": claims,
                "incurred_loss": losses.round(2),
            }
        )
