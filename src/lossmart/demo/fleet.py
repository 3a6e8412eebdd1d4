"""A synthetic fleet. Each device's name gives its driver's planted type."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from lossmart.demo.driving import drive
from lossmart.numerics.arrays import Floats, Integers
from lossmart.numerics.streams import random_stream

DEVICES = 80
# Each type's share of time in the aggressive mood. The types take turns in this order.
DRIVER_TYPES = (("safe", 0.04), ("average", 0.2), ("safe", 0.04), ("risky", 0.6))

_TRIPS_PER_DEVICE = 10
_FIRST_MORNING = np.datetime64("2024-05-06T06:00:00")
_MEDIAN_TRIP_SECONDS, _LONGEST_TRIP_SECONDS = 980, 15_000
_DUPLICATED, _WITHOUT_SPEED, _DROPOUTS = 0.002, 0.0005, 0.0005
_DECIMALS = {"speed_mph": 1, "accel_x": 3, "accel_y": 3, "accel_z": 3, "heading_degrees": 1}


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
        # The demo's files are the same under every seed, like a user's.
        stream = random_stream(0, "fleet", device_id)
        for day in range(_TRIPS_PER_DEVICE):
            start = day * 86_400 + int(stream.integers(12 * 3600))
            seconds = min(_MEDIAN_TRIP_SECONDS * stream.lognormal(0, 0.85), _LONGEST_TRIP_SECONDS)
            driven = drive(60 + int(seconds), aggressive_share, stream)
            yield _Trip(
                device_id,
                _as_recorded(device_id, start, driven.readings, stream),
                _as_claimed(device_id, start, driven.accidents, stream),
            )


def _as_recorded(
    device_id: str, start: int, readings: Floats, stream: np.random.Generator
) -> pa.Table:
    """Add a device's faults: dropouts, readings sent twice, and readings without a speed."""
    copies = np.where(stream.random(len(readings)) < _DUPLICATED, 2, 1)
    for first in np.flatnonzero(stream.random(len(readings)) < _DROPOUTS):
        copies[first : first + int(stream.lognormal(1.5, 1.6))] = 0
    has_no_speed = stream.random(len(readings)) < _WITHOUT_SPEED
    seconds = np.repeat(np.arange(len(readings)), copies)
    columns = _keys(device_id, "recorded_at", start + seconds)
    for position, (name, decimals) in enumerate(_DECIMALS.items()):
        is_missing = has_no_speed[seconds] if name == "speed_mph" else None
        columns[name] = pa.array(readings[seconds, position].round(decimals), mask=is_missing)
    return pa.table(columns)


def _as_claimed(
    device_id: str, start: int, crashes: Floats, stream: np.random.Generator
) -> pa.Table:
    seconds, speeds, is_aggressive = crashes.T
    mean_loss = (2000 + 80 * speeds) * (1 + 0.5 * is_aggressive)
    amounts = {"loss_amount": pa.array(stream.gamma(2, mean_loss / 2).round(2))}
    return pa.table(_keys(device_id, "occurred_at", start + seconds.astype(np.int64)) | amounts)


def _keys(device_id: str, time_column: str, seconds: Integers) -> dict[str, pa.Array]:
    return {
        "device_id": pa.repeat(device_id, len(seconds)),
        time_column: pa.array(_FIRST_MORNING + seconds),
    }
