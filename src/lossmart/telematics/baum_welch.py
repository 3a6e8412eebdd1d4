"""The EM update of a categorical hidden Markov model, on sequences that are compressed once."""

from functools import partial
from typing import NamedTuple

import numpy as np

from lossmart.numerics.arrays import Floats
from lossmart.numerics.hmm.compression import CompressedSequences, compress
from lossmart.numerics.hmm.forward_backward import expectations
from lossmart.numerics.hmm.sequences import Sequences
from lossmart.numerics.shards import Shards, totals
from lossmart.telematics.model import encode, symbol_matrices

#: A smaller expected count than this comes from the engine's floor, not from the data.
NEGLIGIBLE_COUNT = 1e-50


class Parameters(NamedTuple):
    """The probabilities of a hidden Markov model, or the expected counts behind them."""

    initial: Floats
    transitions: Floats
    emissions: Floats

    def packed(self) -> Floats:
        return np.concatenate([array.ravel() for array in self])


class BaumWelch:
    """Holds the compressed shards, and updates parameters that are packed into one vector."""

    def __init__(self, shards: Shards[Sequences], symbols: int, threads: int | None) -> None:
        self.symbols = symbols
        self._threads = threads
        self._shards = shards.then(partial(_compress_shard, symbols, threads)).kept()

    def unpacked(self, vector: Floats, states: int) -> Parameters:
        """Split a vector into its three arrays, and scale each row to add up to one."""
        initial, transitions, emissions = np.split(vector, [states, states + states**2])
        arrays = initial, transitions.reshape(states, -1), emissions.reshape(states, -1)
        return Parameters(*(array / array.sum(axis=-1, keepdims=True) for array in arrays))

    def update(self, vector: Floats, states: int) -> tuple[float, Floats]:
        """Return the log-likelihood of packed parameters, and the parameters after one EM step."""
        current = self.unpacked(vector, states)
        by_shard = self._shards.map(partial(_expected_counts, current, self._threads))
        log_likelihood, *counts = totals(by_shard)
        return log_likelihood, Parameters(*map(normalize_rows, counts, current)).packed()


def _compress_shard(symbols: int, threads: int | None, sequences: Sequences) -> CompressedSequences:
    return compress(encode(sequences, symbols), 2 * symbols, threads)


def _expected_counts(
    current: Parameters, threads: int | None, shard: CompressedSequences
) -> tuple[float, Floats, Floats, Floats]:
    """Return the log-likelihood, and the expected initial states, transitions and emissions."""
    expected = expectations(shard, symbol_matrices(*current), threads)
    later, first = expected.counts.reshape(2, -1, *current.transitions.shape)
    emissions = (later + first).sum(axis=1).T
    return expected.log_likelihood, first.sum(axis=(0, 1)), later.sum(axis=0), emissions


def normalize_rows(counts: Floats, current: Floats) -> Floats:
    """Turn rows of counts into probabilities. A row without counts keeps its current values."""
    return ratio_or(counts, counts.sum(axis=-1, keepdims=True), current)


def ratio_or(counts: Floats, divisors: Floats, fallback: Floats | float) -> Floats:
    """Divide, except where the divisor is negligible. There, give the fallback."""
    ratios = counts / np.maximum(divisors, NEGLIGIBLE_COUNT)
    return np.where(divisors > NEGLIGIBLE_COUNT, ratios, fallback)
