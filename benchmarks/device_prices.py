"""The recommended telematics price, beside statsmodels.

`python -m benchmarks.device_prices` runs this alone. Both sides have one thread, and are timed in
processor seconds.
"""

import time
from collections.abc import Callable, Iterator
from importlib.metadata import version
from typing import TypeVar

import numpy as np
import statsmodels.api as sm
from numpy.testing import assert_allclose

from benchmarks.timing import Comparison
from lossmart.numerics.threads import serial_blas
from lossmart.telematics.prices.behaviors import BEHAVIORS
from lossmart.telematics.prices.effects import Exposure, fit_effects
from tests.support.planted_fleets import planted_fleet

DEVICES = 100_000

_Result = TypeVar("_Result")


def comparisons() -> Iterator[Comparison]:
    fleet = planted_fleet(0, devices=DEVICES)
    trips, periods = fleet.trips, fleet.periods
    sums = [np.bincount(trips["device"], trips[name]) for name in BEHAVIORS]
    shares = np.column_stack(sums) / np.bincount(trips["device"], trips["seconds"])[:, None]
    scores = ((shares - shares.mean(axis=0)) / shares.std(axis=0))[periods["device"]]
    rows = Exposure(periods["device"], periods["miles"], periods["claims"] * 1.0, scores)
    design = sm.add_constant(scores)
    start = np.append(np.log(rows.claims.sum() / rows.miles.sum()), np.zeros(len(BEHAVIORS)))

    def peer_fit() -> np.ndarray:
        model = sm.Poisson(rows.claims, design, exposure=rows.miles, check_rank=False)
        return np.asarray(model.fit(start, "newton", disp=False).params[1:])

    with serial_blas():
        peer_seconds, expected = _best_of(3, peer_fit)
        our_seconds, found = _best_of(3, lambda: fit_effects(rows, 1e6, is_signed=True))
        whole_seconds, _ = _best_of(2, fleet.priced)
    assert_allclose(found.values, expected, atol=1e-7)
    peer = f"statsmodels {version('statsmodels')}, Newton"
    task = f"One regression of the device price, {len(scores):,} periods"
    yield Comparison(task, peer, peer_seconds, our_seconds)
    task = f"Prices and scorecard of {DEVICES:,} devices"
    yield Comparison(task, f"{peer}, that one regression", peer_seconds, whole_seconds)


def _best_of(runs: int, function: Callable[[], _Result]) -> tuple[float, _Result]:
    seconds = []
    for _ in range(runs):
        started = time.process_time()
        result = function()
        seconds.append(time.process_time() - started)
    return min(seconds), result


if __name__ == "__main__":
    for comparison in comparisons():
        print(comparison)
