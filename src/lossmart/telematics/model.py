"""A categorical hidden Markov model, and how it is spelled in the engine's letters."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lossmart.catalog.analyses.telematics import MAX_HIDDEN_STATES
from lossmart.catalog.setting_groups import checked_threads
from lossmart.errors import LossmartError
from lossmart.numerics.arrays import Floats
from lossmart.numerics.hmm.compression import compress
from lossmart.numerics.hmm.forward_backward import expectations
from lossmart.numerics.hmm.sequences import Sequences
from lossmart.numerics.hmm.viterbi import States, best_paths
from lossmart.telematics.symbols import MAX_SYMBOLS, sequences_from


@dataclass(frozen=True, kw_only=True, eq=False)
class StatePaths:
    #: One for each symbol, numbered from 0.
    states: States
    #: One for each sequence: the log-probability of its symbols together with its path.
    scores: Floats


@dataclass(frozen=True, eq=False, init=False)
class HiddenMarkovModel:
    """`initial[state]`, `transitions[from_state, to_state]` and `emissions[state, symbol]`.

    A symbol that no state emits, such as one unseen in training, counts as a missing reading.
    """

    initial: Floats
    transitions: Floats
    emissions: Floats

    def __init__(self, initial: ArrayLike, transitions: ArrayLike, emissions: ArrayLike) -> None:
        object.__setattr__(self, "initial", probabilities(initial, "initial", 1))
        object.__setattr__(self, "transitions", probabilities(transitions, "transitions", 2))
        object.__setattr__(self, "emissions", probabilities(emissions, "emissions", 2))
        states = len(self.initial)
        if self.transitions.shape != (states, states) or len(self.emissions) != states:
            raise LossmartError(
                f"initial has {states} states, but transitions has the shape "
                f"{self.transitions.shape} and emissions {self.emissions.shape}."
            )
        if states > MAX_HIDDEN_STATES or self.emissions.shape[1] > MAX_SYMBOLS:
            raise LossmartError(
                f"A model has at most {MAX_HIDDEN_STATES} states and {MAX_SYMBOLS} symbols."
            )

    def log_likelihood(
        self, symbols: ArrayLike, lengths: ArrayLike | None = None, *, threads: int | None = None
    ) -> float:
        """Of all sequences together. It is minus infinity if the model rules one out."""
        threads = checked_threads(threads)
        letters, matrices = self._spell(sequences_from(symbols, lengths))
        corpus = compress(letters, len(matrices), threads)
        return expectations(corpus, matrices, threads).log_likelihood

    def decode(
        self, symbols: ArrayLike, lengths: ArrayLike | None = None, *, threads: int | None = None
    ) -> StatePaths:
        """Each sequence's likeliest path, by Viterbi.

        A sequence that the model rules out scores minus infinity, and gets the path with the fewest
        impossible steps.
        """
        letters, matrices = self._spell(sequences_from(symbols, lengths))
        states, scores = best_paths(letters, matrices, checked_threads(threads))
        return StatePaths(states=states, scores=scores)

    def _spell(self, sequences: Sequences) -> tuple[Sequences, Floats]:
        symbols = int(sequences.codes.max()) + 1
        return letters_of(sequences, symbols), tolerant_letter_matrices(self, symbols)


def letters_of(sequences: Sequences, symbols: int) -> Sequences:
    """A symbol is its own letter, except that `symbols` is added where it opens a sequence."""
    letters = sequences.codes.astype(np.min_scalar_type(2 * symbols))
    letters[sequences.bounds[:-1]] += symbols
    return Sequences(letters, sequences.bounds)


def letter_matrices(initial: Floats, transitions: Floats, emissions: Floats) -> Floats:
    opening = np.zeros_like(transitions)
    opening[0] = initial
    matrices = np.stack([transitions, opening])[:, None] * emissions.T[None, :, None, :]
    return matrices.reshape(-1, *transitions.shape)


def tolerant_letter_matrices(model: HiddenMarkovModel, symbols: int) -> Floats:
    """For symbols below `symbols`, of which those that no state emits say nothing."""
    emissions = np.pad(model.emissions, [(0, 0), (0, symbols)])[:, :symbols]
    emissions[:, ~emissions.any(axis=0)] = 1.0
    return letter_matrices(model.initial, model.transitions, emissions)


def probabilities(given: ArrayLike, name: str, dimensions: int) -> Floats:
    try:
        values = np.array(given, dtype=np.float64)
    except (TypeError, ValueError):
        raise LossmartError(f"{name} must be an array of numbers.") from None
    if values.ndim != dimensions or not values.size:
        kind = ("a vector", "a matrix", "an array with three axes")[dimensions - 1]
        raise LossmartError(f"{name} must be {kind}.")
    if not (values >= 0).all() or not np.allclose(values.sum(axis=-1), 1, rtol=0, atol=1e-6):
        rows = "Each row of " if dimensions > 1 else ""
        raise LossmartError(f"{rows}{name} must hold probabilities that add up to 1.")
    values.flags.writeable = False
    return values
