"""The EM update of a categorical hidden Markov model, on sequences that are compressed once."""

from functools import partial
from typing import NamedTuple

import numpy as np

from lossmart.numerics.arrays import Floats
from lossmart.numerics.hmm.compression import Corpus, compress
from lossmart.numerics.hmm.forward_backward import expectations
from lossmart.numerics.hmm.sequences import Sequences
from lossmart.numerics.shards import Shards, totals
from lossmart.telematics.model import letter_matrices, letters_of

# Fewer expected seconds than this are the trace of the engine's floor, not of the data.
_EMPTY = 1e-50


class Parameters(NamedTuple):
    initial: Floats
    transitions: Floats
    emissions: Floats

    def packed(self) -> Floats:
        return np.concatenate([part.ravel() for part in self])


class BaumWelch:
    def __init__(self, shards: Shards[Sequences], symbols: int, threads: int | None) -> None:
        self.symbols = symbols
        self._threads = threads
        self._corpora = shards.then(partial(_compressed, symbols, threads)).kept()

    def unpacked(self, vector: Floats, states: int) -> Parameters:
        moves_end = states + states * states
        parts = (
            vector[:states],
            vector[states:moves_end].reshape(states, states),
            vector[moves_end:].reshape(states, self.symbols),
        )
        return Parameters(*(part / part.sum(axis=-1, keepdims=True) for part in parts))

    def update(self, vector: Floats, states: int) -> tuple[float, Floats]:
        """The log-likelihood of packed parameters, and the next ones."""
        current = self.unpacked(vector, states)
        parts = self._corpora.map(partial(_counted, current, self._threads))
        log_likelihood, *counts = totals(parts)
        return log_likelihood, Parameters(*map(shares, counts, current)).packed()


def _compressed(symbols: int, threads: int | None, sequences: Sequences) -> Corpus:
    return compress(letters_of(sequences, symbols), 2 * symbols, threads)


def _counted(
    current: Parameters, threads: int | None, corpus: Corpus
) -> tuple[float, Floats, Floats, Floats]:
    """The log-likelihood, and the expected count behind each parameter."""
    expected = expectations(corpus, letter_matrices(*current), threads)
    later, opening = expected.counts.reshape(2, -1, *current.transitions.shape)
    counts = opening.sum(axis=(0, 1)), later.sum(axis=0), (later + opening).sum(axis=1).T
    return expected.log_likelihood, *counts


def shares(counts: Floats, current: Floats) -> Floats:
    """An empty state keeps the row that it has."""
    totals = counts.sum(axis=-1, keepdims=True)
    return np.where(totals > _EMPTY, counts / np.maximum(totals, _EMPTY), current)
