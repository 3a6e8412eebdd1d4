"""The hidden Markov engine beside hmmlearn, and trips in SQL beside pandas."""

import math
import os
from collections.abc import Iterator
from functools import partial
from importlib.metadata import version
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
from numpy.testing import assert_allclose

from benchmarks.timing import Comparison, best_of
from lossmart.catalog.settings import DEFAULTS
from lossmart.numerics.arrays import Floats, Integers
from lossmart.numerics.shards import Shards
from lossmart.numerics.threads import serial_blas
from lossmart.telematics import LossHmm, fit_hmm
from lossmart.telematics.baum_welch import BaumWelch, Parameters
from lossmart.telematics.losses.encoding import observations_from
from lossmart.telematics.losses.fitting import LossFitter
from lossmart.telematics.symbols import SYMBOLS, sequences_from
from tests.support.commands import TEST_DATA
from tests.support.driving import trips_in_pandas
from tests.support.hmm import in_hmmlearn, random_loss_model, random_model
from tests.support.models import Models, telematics_models

SECONDS = 10_000_000
STATES = 7
ITERATIONS = 100
PEER_ITERATIONS = 3
LOSSES = 1000


def comparisons(fleet_csv: Path, is_quick: bool) -> Iterator[Comparison]:
    readings = duckdb.read_csv(str(fleet_csv)).distinct().order("device_id, recorded_at").df()
    peer_seconds, (expected, seconds) = best_of(3, partial(trips_in_pandas, readings))
    our_seconds, models = min((_trips_in_sql(readings) for _ in range(3)), key=lambda run: run[0])
    pd.testing.assert_frame_equal(models["trips"][expected.columns], expected, check_dtype=False)
    yield Comparison(
        f"Trips from {len(readings) / 1e6:.1f} million readings",
        f"pandas {version('pandas')}",
        peer_seconds,
        our_seconds,
        target=1.5,
    )
    del readings, models
    yield from _engine("fleet", seconds, is_quick)
    if is_quick:
        return

    if files := sorted(TEST_DATA.glob("chicago_driving/*/*.csv.gz")):
        days = [pd.read_csv(path).assign(device_id=path.parent.name) for path in files]
        chicago = pd.concat(days).assign(recorded_at=lambda rows: pd.to_datetime(rows.timestamp))
        yield from _engine("Chicago", trips_in_pandas(chicago)[1], is_quick)
    else:
        print(f"Chicago is left out: {TEST_DATA} does not hold it. Set LOSSMART_TEST_DATA.")


def _trips_in_sql(readings: pd.DataFrame) -> tuple[float, Models]:
    """Both sides start from a table in memory, and count each trip's symbols."""
    models = telematics_models(readings)

    return best_of(1, partial(models.ref, "trips"))[0], models


def _repeated(seconds: pd.DataFrame) -> tuple[Integers, Integers]:
    """Repeat the trips up to the size of the benchmark."""
    times = math.ceil(SECONDS / len(seconds))
    lengths = np.tile(np.bincount(seconds.trip), times)
    lengths = lengths[: np.searchsorted(lengths.cumsum(), SECONDS) + 1]
    return np.tile(seconds.symbol, times)[: lengths.sum()], lengths


def _with_losses(symbols: Integers) -> tuple[LossHmm, Floats]:
    """Return a random start, and losses at about the demo's inflated rate."""
    rng = np.random.default_rng(0)
    losses = np.zeros(len(symbols))
    losses[rng.integers(len(symbols), size=LOSSES)] = rng.gamma(2, 3000, LOSSES)
    return random_loss_model(rng, STATES, SYMBOLS, LOSSES / len(symbols)), losses


def _loss_iteration(symbols: Integers, lengths: Integers, threads: int) -> float:
    start, losses = _with_losses(symbols)
    given = observations_from(symbols, lengths, losses)
    em = LossFitter(Shards([given]), SYMBOLS, DEFAULTS.overridden({"threads": threads})).em
    packed = em.update(em.from_model(start).packed(), STATES)[1]
    with serial_blas():
        return float(
            np.mean([best_of(1, partial(em.update, packed, STATES))[0] for _ in range(30)])
        )


def _engine(name: str, seconds: pd.DataFrame, is_quick: bool) -> Iterator[Comparison]:
    symbols, lengths = _repeated(seconds)
    mean_run = len(symbols) / (1 + np.count_nonzero(np.diff(symbols)))
    data, peer = f"{name} (mean run {mean_run:.1f})", f"hmmlearn {version('hmmlearn')}, scaling"
    start = random_model(np.random.default_rng(0), STATES, SYMBOLS)
    column = symbols[:, None]

    fitting, fitted = best_of(
        1, lambda: in_hmmlearn(start, iterations=PEER_ITERATIONS).fit(column, lengths)
    )
    peer_iteration = fitting / PEER_ITERATIONS
    peer_decoding, (peer_score, _) = best_of(2, partial(in_hmmlearn(start).decode, column, lengths))

    most = min(2, os.cpu_count() or 1)
    for threads in [most] if is_quick else sorted({1, most}):
        on = f"{data}, 1 thread" if threads == 1 else f"{data}, {threads} threads"
        em = BaumWelch(Shards([sequences_from(symbols, lengths)]), SYMBOLS, threads)
        packed = Parameters(start.initial, start.transitions, start.emissions).packed()
        em.update(packed, STATES)
        runs = [best_of(1, partial(em.update, packed, STATES))[0] for _ in range(30)]
        yield Comparison(f"EM iteration, {on}", peer, peer_iteration, float(np.mean(runs)))

        yield Comparison(
            f"EM iteration with losses, {on}",
            peer,
            peer_iteration,
            _loss_iteration(symbols, lengths, threads),
        )

        whole_fit = partial(
            fit_hmm,
            symbols,
            lengths,
            start=start,
            accelerate=False,
            hmm_max_iterations=ITERATIONS,
            hmm_tolerance=0,
            threads=threads,
        )
        our_seconds, fit = best_of(1, whole_fit)
        assert_allclose(fit.log_likelihoods[:PEER_ITERATIONS], fitted.monitor_.history, rtol=1e-8)
        yield Comparison(
            f"{ITERATIONS} iterations with compression, {on}",
            f"{peer}, scaled up from {PEER_ITERATIONS}",
            ITERATIONS * peer_iteration,
            our_seconds,
        )

        our_seconds, paths = best_of(5, partial(start.decode, symbols, lengths, threads=threads))
        assert_allclose(paths.scores.sum(), peer_score, rtol=1e-8)
        target = 40 if threads == most else None
        yield Comparison(f"Viterbi, {on}", peer, peer_decoding, our_seconds, target)
