"""From readings in any order to a row for each second, with short gaps filled.

SQL can do this with a window over all the readings, and takes several times as long.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from lossmart.catalog.analyses.telematics import TelematicsSettings
from lossmart.numerics.arrays import Columns, Flags, Floats, Integers
from lossmart.numerics.threads import map_on_threads

FILLED_SECONDS = pa.schema(
    {
        "device_number": pa.int32(),
        "clock": pa.int64(),
        "speed_mph": pa.float64(),
        "is_interpolated": pa.bool_(),
        "starts_stretch": pa.bool_(),
        "ends_stretch": pa.bool_(),
        "is_moving": pa.bool_(),
        "was_moving": pa.bool_(),
        "is_hard_brake": pa.bool_(),
        "turn_degrees": pa.float64(),
    }
)

# Rounding must not decide a threshold. The macros `exceeds` and `reaches` have the same margin.
_MARGIN = 1e-9
# So few that a piece's arrays stay in the processor's cache.
_SECONDS_PER_PIECE = 1 << 16
_PIECES_AT_ONCE = 32


class _Observed(NamedTuple):
    """The seconds that have a reading, by device and time. NaN is a missing value."""

    device: Integers
    clock: Integers
    speed: Floats
    #: Three rows: the acceleration, or else the heading as a vector, which can be averaged.
    direction: Floats
    is_by_heading: Flags


def filled_seconds(tables: list[pa.Table], settings: TelematicsSettings) -> pa.RecordBatchReader:
    """Turn one shard of the model `device_readings` into one of `filled_seconds`."""
    (readings,) = tables
    batches = _batches(readings, settings) if readings else []
    return pa.RecordBatchReader.from_batches(FILLED_SECONDS, batches)


def _batches(readings: pa.Table, settings: TelematicsSettings) -> Iterator[pa.RecordBatch]:
    """Fill a few pieces at a time, since sparse readings may stand for many times their size."""
    names = readings.column_names
    arrays = map_on_threads(lambda name: readings[name].to_numpy(), names, settings.threads)
    columns = dict(zip(names, arrays, strict=True))
    order, times = _sorted_times(columns["device_number"], columns["clock"], settings)

    def fill(piece: tuple[int, int]) -> pa.RecordBatch:
        first, stop = piece
        # The piece leans on the second before it, which belongs to the last piece.
        rows = order[np.searchsorted(times, times[max(first - 1, 0)]) : stop]
        is_cut = stop < len(times) and times[stop] - times[stop - 1] <= settings.max_gap_seconds
        observed = _observed({name: columns[name][rows] for name in names})
        return _filled(observed, is_cut, settings).slice(1 if first else 0)

    pieces = _pieces(times, settings)
    for first in range(0, len(pieces), _PIECES_AT_ONCE):
        yield from map_on_threads(fill, pieces[first : first + _PIECES_AT_ONCE], settings.threads)


def _pieces(times: Integers, settings: TelematicsSettings) -> list[tuple[int, int]]:
    """Divide the sorted readings into ranges of whole seconds, which take about equal work."""
    work = np.diff(times).clip(1, settings.max_gap_seconds).cumsum()
    places = np.searchsorted(work, np.arange(0, work.max(initial=0), _SECONDS_PER_PIECE))
    return list(pairwise(sorted({0, *np.searchsorted(times, times[places]).tolist(), len(times)})))


def _sorted_times(
    devices: Integers, clocks: Integers, settings: TelematicsSettings
) -> tuple[Integers, Integers]:
    """Put the devices on one line of time, a long gap apart. Return the order, and those times."""
    earliest = int(clocks.min())
    span = int(clocks.max()) - earliest + settings.max_gap_seconds + 1
    # Ten thousand years of seconds leave room for 29 million devices in one shard.
    times = (devices - devices.min()).astype(np.int64) * span + (clocks - earliest)
    # This sort merges the runs that are in order already, as most readings are.
    order = np.argsort(times, kind="stable")
    return order, times[order]


def _observed(readings: Columns) -> _Observed:
    """Take the mean of the sorted readings in each second."""
    device, clock, speed = readings["device_number"], readings["clock"], readings["speed_mph"]
    direction = np.stack([readings[f"accel_{axis}"] for axis in "xyz"])
    # A device without the sensor may report zeros.
    is_by_heading = ~(np.abs(direction).sum(axis=0) > 0)
    headings = np.radians(readings["heading_degrees"][is_by_heading])
    for axis, values in zip(direction, (np.sin(headings), np.cos(headings), 0), strict=True):
        axis[is_by_heading] = values

    is_first = np.append(True, (np.diff(clock) != 0) | (np.diff(device) != 0))
    if is_first.all():
        return _Observed(device, clock, speed, direction, is_by_heading)
    firsts, second = np.flatnonzero(is_first), np.cumsum(is_first) - 1
    has_no_sensor = np.bincount(second, ~is_by_heading) == 0
    is_used = is_by_heading == has_no_sensor[second]
    means = [_means(axis, second, is_used & ~np.isnan(axis)) for axis in direction]
    mean_speed = np.bincount(second, speed) / np.bincount(second)
    return _Observed(device[firsts], clock[firsts], mean_speed, np.stack(means), has_no_sensor)


def _means(values: Floats, groups: Integers, is_used: Flags) -> Floats:
    with np.errstate(invalid="ignore"):
        return np.bincount(groups, np.where(is_used, values, 0)) / np.bincount(groups, is_used)


def _filled(seconds: _Observed, is_cut: bool, settings: TelematicsSettings) -> pa.RecordBatch:
    """Let each reading stand for the seconds back to the last, on the line between the two.

    A stretch is a run of readings with no gap too long to fill. If `is_cut`, the last one goes on.
    """
    since_last = np.diff(seconds.clock)
    is_apart = (since_last > settings.max_gap_seconds) | (np.diff(seconds.device) != 0)
    gaps = np.append(1, np.where(is_apart, 1, since_last))
    later = np.repeat(np.arange(len(gaps)), gaps)
    back = np.cumsum(gaps)[later] - np.arange(1, len(later) + 1)
    gap, starts = gaps[later], np.append(True, is_apart)[later]

    read_speed = seconds.speed[later]
    fall = np.where(starts, 0, (seconds.speed[later - 1] - read_speed) / gap)
    speed = read_speed + fall * back
    is_moving = speed >= settings.stopped_below_mph - _MARGIN
    was_moving = ~starts & (speed + fall >= settings.stopped_below_mph - _MARGIN)

    is_by_heading = seconds.is_by_heading[later]
    has_turn = ~starts & (is_by_heading == seconds.is_by_heading[later - 1])
    # At a standstill, a GPS heading wanders.
    has_turn &= ~is_by_heading | (is_moving & was_moving)
    turn = _turns(seconds.direction, later, back, gap, is_by_heading)
    columns = [
        seconds.device[later],
        seconds.clock[later] - back,
        speed,
        back > 0,
        starts,
        np.append(starts[1:], not is_cut),
        is_moving,
        was_moving,
        ~starts & (fall > settings.hard_brake_mph + _MARGIN),
        pa.array(turn, mask=~has_turn | np.isnan(turn)),
    ]
    return pa.record_batch(columns, schema=FILLED_SECONDS)


def _turns(
    direction: Floats, later: Integers, back: Integers, gap: Integers, is_by_heading: Flags
) -> Floats:
    """Return each second's angle to the one before it, in degrees."""
    turns = _angles(np.roll(direction, 1, axis=1), direction)[later] / gap
    # Across a gap a heading turns evenly, while an acceleration follows the straight line.
    rows = np.flatnonzero((gap > 1) & ~is_by_heading)
    read = direction[:, later[rows]]
    change = direction[:, later[rows] - 1] - read
    now = read + change * back[rows] / gap[rows]
    turns[rows] = _angles(now + change / gap[rows], now)
    return np.asarray(turns)


def _angles(one: Floats, other: Floats) -> Floats:
    """Return the angle between each two columns, in degrees."""
    crossed = sum((one[i] * other[j] - one[j] * other[i]) ** 2 for i, j in ((1, 2), (2, 0), (0, 1)))
    return np.asarray(np.degrees(np.arctan2(np.sqrt(crossed), (one * other).sum(axis=0))))
