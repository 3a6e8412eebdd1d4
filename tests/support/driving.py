"""Readings to test with, and the rules for trips written again in pandas."""

import numpy as np
import pandas as pd

START = pd.Timestamp("2024-01-01 08:00:00")
AXES = ["accel_x", "accel_y", "accel_z"]


def at(seconds):
    return START + pd.to_timedelta(seconds, unit="s")


def readings_of(speeds, device_id="car", first_second=0, **sensors):
    """One a second, less those whose speed is None."""
    speeds = np.array(speeds, dtype=float)
    times = at(first_second + np.arange(len(speeds)))
    frame = pd.DataFrame(
        {"device_id": device_id, "recorded_at": times, "speed_mph": speeds, **sensors}
    )
    return frame[~np.isnan(speeds)]


def wandering_fleet(devices, trips, seconds=400, seed=0):
    """Trip k of each device starts at second 10,000 k, and never stops."""
    rng = np.random.default_rng(seed)
    return pd.concat(
        readings_of(
            np.abs(rng.uniform(10, 70) + rng.normal(0, 3, seconds).cumsum()) + 2,
            f"car{device}",
            10_000 * trip,
            heading_degrees=rng.normal(0, rng.uniform(2, 6), seconds).cumsum() % 360,
        )
        for device in range(devices)
        for trip in range(trips)
    )


def trips_in_pandas(readings, max_gap=300, max_stop=120, min_trip=300, long_drive=7200):
    """The trips, and their seconds. It is vectorised throughout, so the benchmark uses it too."""
    readings = readings[readings.speed_mph.between(0, 200)]
    codes, devices = pd.factorize(readings.device_id, sort=True)
    clock = readings.recorded_at.to_numpy().astype("M8[s]").astype(np.int64)
    has_accelerometer = "accel_x" in readings and readings.accel_x.notna().any()
    if has_accelerometer:
        values = readings[["speed_mph", *AXES]]
    else:
        angle = np.radians(readings.get("heading_degrees", np.nan))
        values = readings[["speed_mph"]].assign(east=np.sin(angle), north=np.cos(angle))
    means = values.groupby((codes << 36) + clock).mean()

    known = means.index.to_numpy()
    gaps = np.diff(known, prepend=known[0] - max_gap - 1)
    steps = np.where(gaps > max_gap, 1, gaps)
    back = np.repeat(steps.cumsum(), steps) - 1 - np.arange(steps.sum())
    key = np.repeat(known, steps) - back
    speed = np.interp(key, known, means.speed_mph)
    if has_accelerometer:
        x, y, z = (np.interp(key, known, means[axis]) for axis in AXES)
        size = np.sqrt(x * x + y * y + z * z)
        cosine = (x[1:] * x[:-1] + y[1:] * y[:-1] + z[1:] * z[:-1]) / (size[1:] * size[:-1])
        is_turn = np.append(False, cosine < np.cos(np.radians(7.5)))
    else:
        change = np.degrees(np.arctan2(means.east, means.north)).diff().to_numpy()
        is_turn = np.repeat(np.abs((change + 180) % 360 - 180) / steps > 7.5, steps)
        is_turn &= (speed >= 1) & (np.roll(speed, 1) >= 1)

    stretch = np.repeat((gaps > max_gap).cumsum(), steps)
    moving = np.flatnonzero(speed >= 1 - 1e-9)
    splits = (np.diff(moving) - 1 > max_stop) | (np.diff(stretch[moving]) > 0)
    firsts, lasts = moving[np.append(True, splits)], moving[np.append(splits, True)]
    is_long_enough = lasts - firsts + 1 >= min_trip
    firsts, lengths = firsts[is_long_enough], (lasts - firsts + 1)[is_long_enough]
    second = np.arange(lengths.sum()) - np.repeat(lengths.cumsum() - lengths, lengths)
    rows = np.repeat(firsts, lengths) + second

    brake = (speed[rows - 1] - speed[rows] > 7 + 1e-9) & (second > 0)
    turn = is_turn[rows] & (second > 0)
    band = np.digitize(speed[rows] + 1e-9, [35, 50, 80])
    seconds = pd.DataFrame(
        {
            "trip": np.repeat(np.arange(len(firsts)), lengths),
            "second": second,
            "speed_mph": speed[rows],
            "symbol": 8 * band + 4 * brake + 2 * turn + (second >= long_drive),
            "is_interpolated": back[rows] > 0,
        }
    )
    starts = lengths.cumsum() - lengths
    trips = pd.DataFrame(
        {
            "device_id": devices[key[firsts] >> 36],
            "started_at": (key[firsts] % 2**36).astype("M8[s]"),
            "seconds": lengths,
            "miles": np.add.reduceat(seconds.speed_mph.to_numpy(), starts) / 3600,
            "hard_brakes": np.add.reduceat(brake, starts),
            "big_turns": np.add.reduceat(turn, starts),
            "interpolated_seconds": np.add.reduceat(seconds.is_interpolated.to_numpy(), starts),
        }
    )
    return trips, seconds
