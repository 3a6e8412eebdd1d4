"""A synthetic trip as a device would record it."""

import numpy as np
import pyarrow as pa

from lossmart.numerics.arrays import Floats, Integers

_FIRST_MORNING = np.datetime64("2024-05-06T06:00:00")
_DUPLICATED, _WITHOUT_SPEED, _DROPOUTS = 0.002, 0.0005, 0.0005
_DECIMALS = {"speed_mph": 1, "accel_x": 3, "accel_y": 3, "accel_z": 3, "heading_degrees": 1}


def as_recorded(
    device_id: str, start: int, readings: Floats, stream: np.random.Generator
) -> pa.Table:
    """Add a device's faults: dropouts, readings sent twice, and readings without a speed."""
    copies = np.where(stream.random(len(readings)) < _DUPLICATED, 2, 1)
    for first in np.flatnonzero(stream.random(len(readings)) < _DROPOUTS):
        copies[first : first + int(stream.lognormal(1.5, 1.6))] = 0
    has_no_speed = stream.random(len(readings)) < _WITHOUT_SPEED
    seconds = np.repeat(np.arange(len(readings)), copies)
    columns = keys_of(device_id, "recorded_at", start + seconds)
    for position, (name, decimals) in enumerate(_DECIMALS.items()):
        is_missing = has_no_speed[seconds] if name == "speed_mph" else None
        columns[name] = pa.array(readings[seconds, position].round(decimals), mask=is_missing)
    return pa.table(columns)


def keys_of(device_id: str, time_column: str, seconds: Integers) -> dict[str, pa.Array]:
    return {
        "device_id": pa.repeat(device_id, len(seconds)),
        time_column: pa.array(_FIRST_MORNING + seconds),
    }
