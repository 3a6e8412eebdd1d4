"""A categorical hidden Markov model, and the encoding of its symbols for the engine."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lossmart.catalog.analyses.telematics import MAX_HIDDEN_STATES
from lossmart.catalog.setting_groups import checked_threads
from lossmart.errors import LossmartError
from lossmart.numerics.arrays import Flags, Floats
from lossmart.numerics.hmm.compression import compress
from lossmart.numerics.hmm.forward_backward import expectations
from lossmart.numerics.hmm.sequences import Sequences
from lossmart.numerics.hmm.viterbi import States, viterbi_paths
from lossmart.telematics.symbols import MAX_SYMBOLS, sequences_from


@dataclass(frozen=True, kw_only=True, eq=False)
class StatePaths:
    """The likeliest path of hidden states through each sequence, as `decode` returns it.

    Attributes
    ----------
    states : array of int, shape (seconds,)
        The state of each second, numbered from 0. For a `LossHmm` it is the risk class.
    scores : array of shape (sequences,)
        The natural log of the joint probability of each sequence and its path. It is minus
        infinity if the model rules the sequence out.

    Examples
    --------
    >>> sticky, noisy = [[0.9, 0.1], [0.1, 0.9]], [[0.8, 0.2], [0.2, 0.8]]
    >>> model = HiddenMarkovModel(initial=[0.5, 0.5], transitions=sticky, emissions=noisy)
    >>> paths = model.decode([0, 0, 1], lengths=[2, 1])
    >>> paths.states.tolist(), paths.scores.round(1).tolist()
    ([0, 0, 1], [-1.2, -0.9])
    """

    states: States
    scores: Floats


@dataclass(frozen=True, eq=False, init=False)
class HiddenMarkovModel:
    """A hidden Markov model in which each state emits one symbol a second.

    A symbol that no state emits, such as one unseen in training, counts as a missing reading.

    Parameters
    ----------
    initial : array of shape (states,)
        The probability that a sequence starts in each state.
    transitions : array of shape (states, states)
        The probability of moving from the row's state to the column's in one second.
    emissions : array of shape (states, symbols)
        The probability that each state emits each symbol.

    Attributes
    ----------
    initial, transitions, emissions : array
        Read-only copies of the parameters.

    Raises
    ------
    LossmartError
        If the shapes disagree, a row is not probabilities that add up to 1, or there are more
        than 32 states or 1,024 symbols.

    Examples
    --------
    >>> sticky, noisy = [[0.9, 0.1], [0.1, 0.9]], [[0.8, 0.2], [0.2, 0.8]]
    >>> model = HiddenMarkovModel(initial=[0.5, 0.5], transitions=sticky, emissions=noisy)
    >>> model.emissions.shape
    (2, 2)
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
        """Compute the log-likelihood of all the sequences together.

        Parameters
        ----------
        symbols : array of int, shape (seconds,)
            The symbol of each second, from 0 to 1,023, with the sequences end to end.
        lengths : array of int, shape (sequences,), optional
            The seconds in each sequence. By default the symbols are one sequence.
        threads : int, optional
            How many threads to use, by default one for each core. The result does not depend on it.

        Returns
        -------
        float
            The natural log of the probability, or minus infinity if the model rules a sequence out.

        Raises
        ------
        LossmartError
            If an array is malformed, the lengths do not add up, or `threads` is invalid.

        Examples
        --------
        >>> sticky, noisy = [[0.9, 0.1], [0.1, 0.9]], [[0.8, 0.2], [0.2, 0.8]]
        >>> model = HiddenMarkovModel(initial=[0.5, 0.5], transitions=sticky, emissions=noisy)
        >>> round(model.log_likelihood([0, 0, 1]), 2)
        -2.34
        """
        threads = checked_threads(threads)
        encoded, matrices = self._encode(sequences_from(symbols, lengths))
        compressed = compress(encoded, len(matrices), threads)
        return expectations(compressed, matrices, threads).log_likelihood

    def decode(
        self, symbols: ArrayLike, lengths: ArrayLike | None = None, *, threads: int | None = None
    ) -> StatePaths:
        """Find each sequence's likeliest path of states, by the Viterbi algorithm.

        A sequence that the model rules out scores minus infinity, and gets the path with the fewest
        impossible steps.

        Parameters
        ----------
        symbols : array of int, shape (seconds,)
            The symbol of each second, from 0 to 1,023, with the sequences end to end.
        lengths : array of int, shape (sequences,), optional
            The seconds in each sequence. By default the symbols are one sequence.
        threads : int, optional
            How many threads to use, by default one for each core. The result does not depend on it.

        Returns
        -------
        StatePaths
            The state of each second, and the score of each sequence.

        Raises
        ------
        LossmartError
            If an array is malformed, the lengths do not add up, or `threads` is invalid.

        Examples
        --------
        >>> sticky, noisy = [[0.9, 0.1], [0.1, 0.9]], [[0.8, 0.2], [0.2, 0.8]]
        >>> model = HiddenMarkovModel(initial=[0.5, 0.5], transitions=sticky, emissions=noisy)
        >>> model.decode([0, 0, 0, 1, 1, 1]).states.tolist()
        [0, 0, 0, 1, 1, 1]
        """
        encoded, matrices = self._encode(sequences_from(symbols, lengths))
        states, scores = viterbi_paths(encoded, matrices, checked_threads(threads))
        return StatePaths(states=states, scores=scores)

    def _encode(self, sequences: Sequences) -> tuple[Sequences, Floats]:
        symbols = int(sequences.codes.max()) + 1
        return encode(sequences, symbols), inference_matrices(self, symbols)


def encode(sequences: Sequences, symbols: int) -> Sequences:
    """Turn symbols into observation codes, by adding `symbols` to the first of each sequence."""
    codes = sequences.codes.astype(np.min_scalar_type(2 * symbols))
    codes[sequences.bounds[:-1]] += symbols
    return Sequences(codes, sequences.bounds)


def code_matrices(
    initial: Floats, transitions: Floats, emissions: Floats, is_first: Flags
) -> Floats:
    """Build each code's matrix from emissions by state and code. `is_first` is by code."""
    from_start = np.zeros_like(transitions)
    from_start[0] = initial
    moves = np.stack([transitions, from_start])[is_first.astype(np.intp)]
    return np.asarray(moves * emissions.T[:, None, :])


def symbol_matrices(initial: Floats, transitions: Floats, emissions: Floats) -> Floats:
    """Build the matrices of the codes that `encode` gives."""
    is_first = np.repeat([False, True], emissions.shape[1])
    return code_matrices(initial, transitions, np.tile(emissions, 2), is_first)


def inference_matrices(model: HiddenMarkovModel, symbols: int) -> Floats:
    """Build a model's matrices, taking a symbol that no state emits as a missing reading."""
    emissions = np.pad(model.emissions, [(0, 0), (0, symbols)])[:, :symbols]
    emissions[:, ~emissions.any(axis=0)] = 1.0
    return symbol_matrices(model.initial, model.transitions, emissions)


def probabilities(given: ArrayLike, name: str, dimensions: int) -> Floats:
    """Check that each row holds probabilities that add up to 1, and return a read-only copy."""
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
