"""From a fleet's file to its decoded trips, beside a script in pandas and hmmlearn.

The script would take hours, so its fits are scaled up. Each number of states is timed on a part of
the seconds, and charged for as many passes over all of them as Lossmart made from the same starts
under the same stopping rule. Plain EM needs more passes than that, so the peer's time is a floor.
"""

import time
from collections import Counter
from collections.abc import Iterator
from functools import partial
from importlib.metadata import version
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd

from benchmarks.timing import Comparison, best_of
from lossmart.intake.supply import files_of_input
from lossmart.telematics.baum_welch import BaumWelch
from lossmart.telematics.symbols import SYMBOLS
from tests.support.driving import trips_in_pandas
from tests.support.hmm import in_hmmlearn, random_model
from tests.support.models import Models

_TIMED_TRIPS = 400
_TIMED_PASSES = 3


def comparisons(fleet_csv: Path) -> Iterator[Comparison]:
    passes: list[int] = []
    update = BaumWelch.update

    def counted(em: BaumWelch, vector: np.ndarray, states: int) -> tuple[float, np.ndarray]:
        passes.append(states)
        return update(em, vector, states)

    started = time.perf_counter()
    with mock.patch.object(BaumWelch, "update", counted):
        files = {"telematics": files_of_input("telematics", fleet_csv.parent, fleet_csv.parent)}
        models = Models(files=files)
        decoded = len(models.ref("decoded_seconds"))
    our_seconds = time.perf_counter() - started
    del models

    started = time.perf_counter()
    readings = pd.read_csv(fleet_csv, engine="pyarrow").drop_duplicates()
    seconds = trips_in_pandas(readings.sort_values(["device_id", "recorded_at"]))[1]
    peer_seconds = time.perf_counter() - started
    assert len(seconds) == decoded

    part = seconds[seconds.trip < _TIMED_TRIPS]
    symbols, lengths = part.symbol.to_numpy()[:, None], np.bincount(part.trip)
    for states, count in sorted(Counter(passes).items()):
        start = random_model(np.random.default_rng(0), states, SYMBOLS)
        fit = partial(in_hmmlearn(start, iterations=_TIMED_PASSES).fit, symbols, lengths)
        peer_seconds += best_of(1, fit)[0] / _TIMED_PASSES * count * len(seconds) / len(part)
    decode = partial(in_hmmlearn(start).decode, symbols, lengths)
    peer_seconds += best_of(1, decode)[0] * len(seconds) / len(part)
    yield Comparison(
        f"From a file of {len(readings) / 1e6:.1f} million readings to decoded trips",
        f"pandas and hmmlearn {version('hmmlearn')}, scaled up to {len(passes):,} passes",
        peer_seconds,
        our_seconds,
        target=100,
    )
