"""Derive one device's speed and heading from its positions, so that no fault looks like braking."""

from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from lossmart.numerics.arrays import Flags, Floats, Integers

# The ellipsoid of WGS 84, in meters.
_RADIUS, _ECCENTRICITY_SQUARED = 6_378_137.0, 0.00669437999014
# In seconds, meters a second, and meters a second squared.
SHORTEST_STEP, _LONGEST_SMOOTHED_STEP, _LONGEST_STEP = 0.9, 2.5, 300
_FASTEST, _CREEPING, _SLOWEST_HEADING = 90, 1, 3
_STRONGEST_SURGE, _HARDEST_STOP = 2.5, 5
_WINDOW = 5

_Complex = NDArray[np.complex128]


def derive_motion(
    seconds: Floats, latitudes: Floats, longitudes: Floats, shortest_step: float = SHORTEST_STEP
) -> tuple[Floats, Floats]:
    """Return each reading's speed in meters a second and its heading in degrees, or NaN.

    The readings are in order of time. Positions less than `shortest_step` seconds apart are not
    compared, since their rounding would outweigh their distance.
    """
    # As a complex number, a place has its latitude as the real part.
    places = np.radians(latitudes) + 1j * np.unwrap(np.radians(longitudes))
    times, turn = np.unique(seconds, return_inverse=True)
    fixes = places[_one_reading_a_time(seconds, places, turn)]
    is_live = ~_is_frozen(times, fixes)
    chosen = np.flatnonzero(is_live)
    # At either end, nothing tells which of two positions with one time is right.
    disputed = np.intersect1d(turn[places != fixes[turn]], [0, len(times) - 1])
    chosen = chosen[~np.isin(chosen, disputed)]
    chosen = chosen[_spaced(times[chosen], shortest_step)]
    speeds, headings = np.full((2, len(times)), np.nan)
    for run in np.split(chosen, np.flatnonzero(np.diff(times[chosen]) > _LONGEST_STEP) + 1):
        if len(run) > 1:
            span = slice(run[0], np.searchsorted(times, times[run[-1]] + shortest_step))
            speeds[span], headings[span] = _along_run(times[run], fixes[run], times[span])
    speeds[~is_live] = headings[~is_live] = np.nan
    return speeds[turn], headings[turn]


def _velocities(times: Floats, fixes: _Complex) -> _Complex:
    """Return the velocity of each step, with north as the real part and east as the imaginary."""
    steps, latitudes = np.diff(fixes), (fixes.real[1:] + fixes.real[:-1]) / 2
    flattening = 1 - _ECCENTRICITY_SQUARED * np.sin(latitudes) ** 2
    north = steps.real * _RADIUS * (1 - _ECCENTRICITY_SQUARED) / flattening**1.5
    east = steps.imag * _RADIUS * np.cos(latitudes) / np.sqrt(flattening)
    return np.asarray((north + 1j * east) / np.diff(times))


def _one_reading_a_time(seconds: Floats, places: _Complex, turn: Integers) -> Integers:
    """Of the readings with one time, choose the one that lies best between its neighbors."""
    firsts = np.flatnonzero(np.diff(turn, prepend=-1))
    if len(firsts) == len(seconds):
        return firsts
    before = firsts[np.maximum(turn - 1, 0)]
    after = firsts[np.minimum(turn + 1, turn[-1])]
    share = (seconds - seconds[before]) / np.maximum(seconds[after] - seconds[before], 1e-9)
    misses = np.abs(places - places[before] - share * (places[after] - places[before]))
    return np.lexsort((misses, turn))[firsts]


def _is_frozen(times: Floats, fixes: _Complex) -> Flags:
    """In a tunnel a receiver repeats its last position, and then leaps. A car pulls away."""
    is_frozen = np.zeros(len(times), dtype=bool)
    speeds = np.append(np.abs(_velocities(times, fixes)), [0, 0])
    edges = np.flatnonzero(np.diff(np.diff(fixes) == 0, prepend=False, append=False))
    for first, last in zip(edges[::2], edges[1::2], strict=True):
        if last + 1 == len(times) or times[last + 1] - times[last] > _LONGEST_STEP:
            # No leap follows, as in a garage. But no car stops dead from speed.
            entry = times[first] - times[first - 1]
            is_frozen[first + 1 : last + 1] = first and speeds[first - 1] > _HARDEST_STOP * entry
        elif speeds[last] > 1.5 * speeds[last + 1] and last + 2 < len(times):
            leap = speeds[last] * (times[last + 1] - times[last])
            is_frozen[first + 1 : last + 1] = leap > _CREEPING * (times[last + 1] - times[first])
    return is_frozen


def _spaced(times: Floats, shortest_step: float) -> Integers:
    if (np.diff(times) >= shortest_step).all():
        return np.arange(len(times))
    following = np.searchsorted(times, times + shortest_step).tolist()
    chosen = [0]
    while following[chosen[-1]] < len(times):
        chosen.append(following[chosen[-1]])
    return np.array(chosen)


def _along_run(times: Floats, fixes: _Complex, wanted: Floats) -> tuple[Floats, Floats]:
    """Return the speeds and headings at the `wanted` times, from fixes with no long gap."""
    velocities, steps = _velocities(times, fixes), np.diff(times)
    speeds = np.abs(velocities)
    # A jump shows as a step that is far faster than those around it.
    usual = _running_median(speeds, reflects=True)
    is_sound = (speeds <= _FASTEST) & (speeds <= usual + _STRONGEST_SURGE * (steps + 1))
    if not is_sound.any():
        return np.full(len(wanted), np.nan), np.full(len(wanted), np.nan)
    middles, steps = (times[1:] - steps / 2)[is_sound], steps[is_sound]
    speeds, velocities = _smoothed(speeds[is_sound], steps), velocities[is_sound]
    # A reading stands for the second before it. On a straight line between the steps' middles,
    # the speed never falls faster than it was seen to.
    found = np.interp(wanted - 0.5, middles, speeds)
    has_heading = (speeds >= _SLOWEST_HEADING) & (velocities != 0)
    if not has_heading.any():
        return found, np.full(len(wanted), np.nan)
    angles = _smoothed(np.unwrap(np.angle(velocities[has_heading])), steps[has_heading])
    headings = np.degrees(np.interp(wanted - 0.5, middles[has_heading], angles))
    return found, np.where(found >= _SLOWEST_HEADING, headings.round(6) % 360, np.nan)


def _smoothed(values: Floats, steps: Floats) -> Floats:
    """A running median takes out jitter, and leaves a steady fall or turn as it is."""
    smoothed = values.copy()
    is_short = steps <= _LONGEST_SMOOTHED_STEP
    edges = [0, *(np.flatnonzero(np.diff(is_short)) + 1), len(values)]
    for start, end in pairwise(edges):
        if is_short[start]:
            smoothed[start:end] = _running_median(values[start:end], reflects=False)
    return smoothed


def _running_median(values: Floats, reflects: bool) -> Floats:
    padded = np.pad(values, _WINDOW // 2, "reflect" if reflects else "edge")
    return np.sort(sliding_window_view(padded, _WINDOW))[:, _WINDOW // 2]
