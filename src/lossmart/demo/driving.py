"""One synthetic trip, second by second: roads, moods, stops, hard brakes and crashes."""

from dataclasses import dataclass

import numpy as np

from lossmart.numerics.arrays import Floats, kernel

_TOWN, _ARTERIAL, _HIGHWAY = range(3)
# Each of these has a value for each road.
_CRUISING_MPH = (26.0, 42.0, 66.0)
_SECONDS_ON_ROAD = (260.0, 200.0, 520.0)
_SECONDS_BETWEEN_STOPS = (110.0, 240.0, 1e9)
_SECONDS_BETWEEN_CORNERS = (70.0, 200.0, 1e9)

# By mood: calm and aggressive.
_SPEEDING = (1.0, 1.17)
_MAX_ACCELERATION_MPH = (2.5, 4.5)
_SWERVE_G = (0.02, 0.085)
_HARD_BRAKES_PER_HOUR = (0.5, 12.0)

_G_PER_MPH = 0.0456
_SENSOR_NOISE_G = 0.03
_PARKED_SECONDS = 20


@dataclass(frozen=True)
class Driver:
    #: The share of the time in the aggressive mood.
    aggressive_share: float
    #: The mean length of a calm spell and an aggressive one together.
    cycle_seconds: float
    #: By mood.
    accidents_an_hour: tuple[float, float] = (0.0, 0.0)


@dataclass(frozen=True, eq=False)
class Drive:
    #: A row a second: speed in mph, three accelerations in g, and heading in degrees.
    readings: Floats
    #: A row an accident: its second, the speed before it, and 1 if the driver was aggressive.
    accidents: Floats


def drive(seconds: int, driver: Driver, stream: np.random.Generator) -> Drive:
    """Simulate one trip."""
    readings, accidents = np.empty((seconds, 5)), np.empty((seconds, 3))
    uniforms, noise = stream.random((seconds, 7)), stream.standard_normal((seconds, 5))
    moods = driver.aggressive_share, driver.cycle_seconds, driver.accidents_an_hour
    crashes = _drive(*moods, uniforms, noise, readings, accidents)
    return Drive(readings, accidents[:crashes])


@kernel
def _drive(
    aggressive_share: float,
    cycle_seconds: float,
    accidents_an_hour: tuple[float, float],
    uniforms: Floats,
    noise: Floats,
    readings: Floats,
    accidents: Floats,
) -> int:
    """Fill in the readings and the accidents, and return the number of accidents."""
    road, mood = _TOWN, int(uniforms[0, 6] < aggressive_share)
    speed, drift, heading, cornering = 0.0, 0.0, 360 * uniforms[0, 5], 0.0
    waiting, braking, crashes = _PARKED_SECONDS, 0, 0
    is_crashing = False
    for t in range(len(readings)):
        new_road, new_mood, stop, corner, brake, crash, draw = uniforms[t]
        if new_road < 1 / _SECONDS_ON_ROAD[road]:
            # Town and highway lead to an arterial, which leads to either.
            after_arterial = _HIGHWAY if draw < 0.4 else _TOWN
            road = after_arterial if road == _ARTERIAL else _ARTERIAL
        # Each mood ends at a rate that gives it its share of the time.
        leaving = 1 / aggressive_share if mood else 1 / (1 - aggressive_share)
        if new_mood < leaving / cycle_seconds:
            mood = 1 - mood
        if speed > 10 and not is_crashing:
            if crash < accidents_an_hour[mood] / 3600:
                accidents[crashes, 0], accidents[crashes, 1], accidents[crashes, 2] = t, speed, mood
                crashes, is_crashing, waiting = crashes + 1, True, int(30 + 100 * draw)
            elif brake < _HARD_BRAKES_PER_HOUR[mood] / 3600:
                braking = 2 if draw < 0.3 else 1
            elif stop < 1 / _SECONDS_BETWEEN_STOPS[road]:
                # Mostly a traffic light, and now and then an errand.
                waiting = int(5 + 40 * draw) if draw < 0.97 else 200
            elif corner < 1 / _SECONDS_BETWEEN_CORNERS[road]:
                cornering = 90.0 if draw < 0.5 else -90.0

        drift = 0.98 * drift + 0.6 * noise[t, 0]
        wanted = 12.0 if cornering else _CRUISING_MPH[road] * _SPEEDING[mood] + drift
        change = min(max(0.2 * (wanted - speed), -3.5), _MAX_ACCELERATION_MPH[mood])
        if is_crashing:
            change = -18.0
        elif braking:
            change, braking = -8.0 - 3 * draw, braking - 1
        elif waiting or len(readings) - t < _PARKED_SECONDS + speed / 3.5:
            change = -3.5
        change = max(change, -speed)
        speed += change
        if speed == 0:
            waiting, is_crashing = max(waiting - 1, 0), False

        turn = min(max(cornering, -18.0), 18.0) if 1 < speed < 16 else 0.0
        cornering = 0.0 if road == _HIGHWAY else cornering - turn
        heading += turn + 0.01 * speed * noise[t, 1]
        shaking = min(speed / 10, 1.0)
        sideways = np.radians(turn) * speed * _G_PER_MPH + shaking * _SWERVE_G[mood] * noise[t, 2]
        readings[t, 0] = speed
        readings[t, 1] = change * _G_PER_MPH + shaking * _SENSOR_NOISE_G * noise[t, 3]
        readings[t, 2] = sideways
        readings[t, 3] = 1 + shaking * _SENSOR_NOISE_G * noise[t, 4]
        readings[t, 4] = heading % 360
    return crashes
