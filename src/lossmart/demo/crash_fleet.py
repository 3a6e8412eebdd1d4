"""A synthetic fleet that crashes so often that accidents fall within its readings.

Each device's name gives its driver's planted type.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from lossmart.demo.driving import Driver, drive
from lossmart.demo.recording import as_recorded, keys_of
from lossmart.numerics.arrays import Floats
from lossmart.numerics.streams import random_stream

DEVICES = 80
# Each type's share of time in the aggressive mood. The types take turns in this order.
DRIVER_TYPES = (("safe", 0.04), ("average", 0.2), ("safe", 0.04), ("risky", 0.6))

_TRIPS_PER_DEVICE = 10
_MEDIAN_TRIP_SECONDS, _LONGEST_TRIP_SECONDS = 980, 15_000
# By mood. Hundreds of times the real rates, so that a small fleet has enough to learn from.
_ACCIDENTS_AN_HOUR = (0.15, 1.8)
_CYCLE_SECONDS = 900.0


@dataclass(frozen=True)
class _Trip:
    device_id: str
    readings: pa.Table
    accidents: pa.Table


def telematics(scale: int) -> Iterator[pa.Table]:
    return (trip.readings for trip in _trips(scale))


def accidents(scale: int) -> Iterator[pa.Table]:
    return (trip.accidents for trip in _trips(scale))


def _trips(scale: int) -> Iterator[_Trip]:
    for number in range(1, DEVICES * scale + 1):
        driver_type, aggressive_share = DRIVER_TYPES[number % len(DRIVER_TYPES)]
        device_id = f"synthetic-{driver_type}-{number:03}"
        driver = Driver(aggressive_share, _CYCLE_SECONDS, _ACCIDENTS_AN_HOUR)
        # The demo's files are the same under every seed, like a user's.
        stream = random_stream(0, "fleet", device_id)
        for day in range(_TRIPS_PER_DEVICE):
            start = day * 86_400 + int(stream.integers(12 * 3600))
            seconds = min(_MEDIAN_TRIP_SECONDS * stream.lognormal(0, 0.85), _LONGEST_TRIP_SECONDS)
            driven = drive(60 + int(seconds), driver, stream)
            yield _Trip(
                device_id,
                as_recorded(device_id, start, driven.readings, stream),
                _as_claimed(device_id, start, driven.accidents, stream),
            )


def _as_claimed(
    device_id: str, start: int, crashes: Floats, stream: np.random.Generator
) -> pa.Table:
    seconds, speeds, is_aggressive = crashes.T
    mean_loss = (2000 + 80 * speeds) * (1 + 0.5 * is_aggressive)
    amounts = {"loss_amount": pa.array(stream.gamma(2, mean_loss / 2).round(2))}
    return pa.table(keys_of(device_id, "occurred_at", start + seconds.astype(np.int64)) | amounts)
