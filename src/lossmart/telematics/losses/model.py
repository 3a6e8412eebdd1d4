"""The three-layer model's parameters, and what they say of any driving."""

from dataclasses import dataclass, fields
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from lossmart.catalog.analyses.telematics import DEFAULTS, MAX_HIDDEN_STATES
from lossmart.catalog.setting_groups import checked_threads
from lossmart.errors import LossmartError, NotEstimableError
from lossmart.numerics.arrays import Floats, Integers, kernel
from lossmart.numerics.hmm.compression import compress
from lossmart.numerics.hmm.forward_backward import TokenMatrices, expectations
from lossmart.numerics.hmm.log_space import posteriors_in_log_space
from lossmart.numerics.hmm.sequences import Sequences
from lossmart.numerics.hmm.viterbi import States, viterbi_paths
from lossmart.numerics.streams import random_stream
from lossmart.numerics.threads import map_on_threads
from lossmart.telematics.baum_welch import Parameters
from lossmart.telematics.losses import encoding
from lossmart.telematics.losses.encoding import NO_LOSSES, Codebook, Losses
from lossmart.telematics.losses.results import LossSample, PurePremiums
from lossmart.telematics.model import StatePaths, probabilities
from lossmart.telematics.symbols import bounds_from, sequences_from

# Driving that the model rules out must still get a price.
_PROBABILITY_FLOOR = 1e-40


@dataclass(frozen=True, eq=False, init=False)
class LossHmm:
    """The three-layer hidden Markov model of risk class, behaviour and loss (Jiang, 2022).

    In each second a hidden risk class follows a Markov chain. A symbol is drawn given the class and
    the last symbol. A loss then occurs with a probability, and has a gamma-distributed size, given
    the class and the symbol. A pair of successive symbols that no class emits counts as a missing
    reading.

    Parameters
    ----------
    initial : array of shape (classes,)
        The probability that a sequence starts in each class.
    transitions : array of shape (classes, classes)
        The probability of moving from the row's class to the column's in one second.
    first_behaviors : array of shape (classes, symbols)
        The probability of each symbol in a sequence's first second.
    behaviors : array of shape (classes, symbols, symbols)
        The probability of each later symbol, indexed by class, previous symbol and symbol.
    loss_probabilities : float or array that broadcasts to (classes, symbols)
        The probability of a loss in one second.
    shapes, scales : float or array that broadcasts to (classes, symbols)
        The gamma distribution of a loss's size, whose mean is their product. The scales are in the
        currency of the losses.

    Attributes
    ----------
    initial, transitions, first_behaviors, behaviors, loss_probabilities, shapes, scales : array
        Read-only copies of the parameters, each at its full shape.

    Raises
    ------
    LossmartError
        If the shapes disagree, a row is not probabilities that add up to 1, a value is out of
        range, or there are more than 32 classes.

    Examples
    --------
    >>> model = LossHmm(
    ...     initial=[0.5, 0.5], transitions=[[0.9, 0.1], [0.1, 0.9]],
    ...     first_behaviors=[[0.8, 0.2], [0.2, 0.8]],
    ...     behaviors=[[[0.8, 0.2], [0.8, 0.2]], [[0.2, 0.8], [0.2, 0.8]]],
    ...     loss_probabilities=[[0.001], [0.01]], shapes=2, scales=500,
    ... )
    >>> model.loss_probabilities.tolist()
    [[0.001, 0.001], [0.01, 0.01]]
    """

    initial: Floats
    transitions: Floats
    first_behaviors: Floats
    behaviors: Floats
    loss_probabilities: Floats
    shapes: Floats
    scales: Floats

    def __init__(
        self,
        *,
        initial: ArrayLike,
        transitions: ArrayLike,
        first_behaviors: ArrayLike,
        behaviors: ArrayLike,
        loss_probabilities: ArrayLike,
        shapes: ArrayLike,
        scales: ArrayLike,
    ) -> None:
        first = probabilities(first_behaviors, "first_behaviors", 2)
        classes, symbols = size = first.shape
        values = (
            probabilities(initial, "initial", 1),
            probabilities(transitions, "transitions", 2),
            first,
            probabilities(behaviors, "behaviors", 3),
            _by_cell(loss_probabilities, "loss_probabilities", size, 0, 1),
            _by_cell(shapes, "shapes", size, 1e-9, 1e9),
            _by_cell(scales, "scales", size, 1e-200, 1e200),
        )
        wanted = (classes,), (classes, classes), size, (classes, symbols, symbols), size, size, size
        for field, value, shape in zip(fields(self), values, wanted, strict=True):
            if value.shape != shape:
                raise LossmartError(
                    f"first_behaviors has {classes} classes and {symbols} symbols, but "
                    f"{field.name} has the shape {value.shape}."
                )
            object.__setattr__(self, field.name, value)
        if classes > MAX_HIDDEN_STATES:
            raise LossmartError(f"A model has at most {MAX_HIDDEN_STATES} classes.")

    def log_likelihood(
        self,
        symbols: ArrayLike,
        lengths: ArrayLike | None = None,
        *,
        losses: ArrayLike | None = None,
        threads: int | None = None,
    ) -> float:
        """Compute the log-likelihood of all the sequences together.

        Parameters
        ----------
        symbols : array of int, shape (seconds,)
            The symbol of each second, from 0 to the model's last, with the sequences end to end.
        lengths : array of int, shape (sequences,), optional
            The seconds in each sequence. By default the symbols are one sequence.
        losses : array of shape (seconds,), optional
            The loss in each second: 0 for none, an amount, or NaN for one of unknown size. Without
            it, only behaviour counts.
        threads : int, optional
            How many threads to use, by default one for each core. The result does not depend on it.

        Returns
        -------
        float
            The natural log of the likelihood, or minus infinity if the model rules a sequence out.

        Raises
        ------
        LossmartError
            If an argument is invalid, or a symbol is beyond the model's.

        Examples
        --------
        >>> model = LossHmm(
        ...     initial=[0.5, 0.5], transitions=[[0.9, 0.1], [0.1, 0.9]],
        ...     first_behaviors=[[0.8, 0.2], [0.2, 0.8]],
        ...     behaviors=[[[0.8, 0.2], [0.8, 0.2]], [[0.2, 0.8], [0.2, 0.8]]],
        ...     loss_probabilities=[[0.001], [0.01]], shapes=2, scales=500,
        ... )
        >>> round(model.log_likelihood([0, 0, 1]), 2)
        -2.34
        """
        sequences, events = _checked(symbols, lengths, losses)
        return log_likelihood_of(self, sequences, events, checked_threads(threads))

    def decode(
        self,
        symbols: ArrayLike,
        lengths: ArrayLike | None = None,
        *,
        losses: ArrayLike | None = None,
        threads: int | None = None,
    ) -> StatePaths:
        """Find each sequence's likeliest path of risk classes, by the Viterbi algorithm.

        Parameters
        ----------
        symbols : array of int, shape (seconds,)
            The symbol of each second, from 0 to the model's last, with the sequences end to end.
        lengths : array of int, shape (sequences,), optional
            The seconds in each sequence. By default the symbols are one sequence.
        losses : array of shape (seconds,), optional
            The loss in each second: 0 for none, an amount, or NaN for one of unknown size. Without
            it, only behaviour counts.
        threads : int, optional
            How many threads to use, by default one for each core. The result does not depend on it.

        Returns
        -------
        StatePaths
            The class of each second, and each sequence's log-likelihood jointly with its path.

        Raises
        ------
        LossmartError
            If an argument is invalid, or a symbol is beyond the model's.

        Examples
        --------
        >>> model = LossHmm(
        ...     initial=[0.5, 0.5], transitions=[[0.9, 0.1], [0.1, 0.9]],
        ...     first_behaviors=[[0.8, 0.2], [0.2, 0.8]],
        ...     behaviors=[[[0.8, 0.2], [0.8, 0.2]], [[0.2, 0.8], [0.2, 0.8]]],
        ...     loss_probabilities=[[0.001], [0.01]], shapes=2, scales=500,
        ... )
        >>> model.decode([0, 0, 0, 1, 1, 1]).states.tolist()
        [0, 0, 0, 1, 1, 1]
        """
        sequences, events = _checked(symbols, lengths, losses)
        encoded, _, matrices, log_scales = _encode(self, sequences, events)
        classes, scores = viterbi_paths(encoded, matrices, checked_threads(threads))
        if events is not None:
            sequence_of_loss = np.searchsorted(sequences.bounds, events.positions, "right") - 1
            scores += np.bincount(sequence_of_loss, log_scales, len(scores))
        return StatePaths(states=classes, scores=scores)

    def posteriors(
        self,
        symbols: ArrayLike,
        lengths: ArrayLike | None = None,
        *,
        losses: ArrayLike | None = None,
    ) -> Floats:
        """Compute each second's probability of each risk class, given its whole sequence.

        Parameters
        ----------
        symbols : array of int, shape (seconds,)
            The symbol of each second, from 0 to the model's last, with the sequences end to end.
        lengths : array of int, shape (sequences,), optional
            The seconds in each sequence. By default the symbols are one sequence.
        losses : array of shape (seconds,), optional
            The loss in each second: 0 for none, an amount, or NaN for one of unknown size. Without
            it, only behaviour counts.

        Returns
        -------
        array of shape (seconds, classes)
            The probabilities. Each row adds up to 1.

        Raises
        ------
        LossmartError
            If an argument is invalid, or a symbol is beyond the model's.
        NotEstimableError
            If the model rules a sequence out.

        Examples
        --------
        >>> model = LossHmm(
        ...     initial=[0.5, 0.5], transitions=[[0.9, 0.1], [0.1, 0.9]],
        ...     first_behaviors=[[0.8, 0.2], [0.2, 0.8]],
        ...     behaviors=[[[0.8, 0.2], [0.8, 0.2]], [[0.2, 0.8], [0.2, 0.8]]],
        ...     loss_probabilities=[[0.001], [0.01]], shapes=2, scales=500,
        ... )
        >>> model.posteriors([0]).round(2).tolist()
        [[0.8, 0.2]]
        >>> model.posteriors([0], losses=[900]).round(2).tolist()
        [[0.29, 0.71]]
        """
        encoded, _, matrices, _ = _encode(self, *_checked(symbols, lengths, losses))
        posteriors = posteriors_in_log_space(encoded, matrices)
        invalid = np.flatnonzero(~posteriors.any(axis=1))
        if invalid.size:
            raise NotEstimableError(f"The model rules out the sequence from position {invalid[0]}.")
        return posteriors

    def pure_premiums(
        self, symbols: ArrayLike, lengths: ArrayLike | None = None, *, threads: int | None = None
    ) -> PurePremiums:
        """Price each sequence from its behaviour alone, by Jiang's Proposition 2.

        A class's rate is its expected loss a second, averaged over its time at each symbol in all
        the sequences together. So one sequence's premium can depend on the others.

        Parameters
        ----------
        symbols : array of int, shape (seconds,)
            The symbol of each second, from 0 to the model's last, with the sequences end to end.
        lengths : array of int, shape (sequences,), optional
            The seconds in each sequence. By default the symbols are one sequence.
        threads : int, optional
            How many threads to use, by default one for each core. The result does not depend on it.

        Returns
        -------
        PurePremiums
            Each sequence's time in each class and expected loss, and each class's rate.

        Raises
        ------
        LossmartError
            If an argument is invalid, or a symbol is beyond the model's.

        Examples
        --------
        >>> model = LossHmm(
        ...     initial=[0.5, 0.5], transitions=[[0.9, 0.1], [0.1, 0.9]],
        ...     first_behaviors=[[0.8, 0.2], [0.2, 0.8]],
        ...     behaviors=[[[0.8, 0.2], [0.8, 0.2]], [[0.2, 0.8], [0.2, 0.8]]],
        ...     loss_probabilities=[[0.001], [0.01]], shapes=2, scales=500,
        ... )
        >>> model.pure_premiums([0, 1], lengths=[1, 1]).expected_losses.round(2).tolist()
        [2.8, 8.2]
        """
        sequences = sequences_from(symbols, lengths)
        bounds = np.arange(len(sequences) + 1)
        cells = cell_seconds(self, sequences, bounds, checked_threads(threads))
        seconds, totals = cells.sum(axis=2), cells.sum(axis=0)
        losses = totals * self.loss_probabilities * self.shapes * self.scales
        with np.errstate(invalid="ignore"):
            rates = losses.sum(axis=1) / totals.sum(axis=1)
        expected_losses = seconds @ np.nan_to_num(rates)
        return PurePremiums(seconds=seconds, class_rates=rates, expected_losses=expected_losses)

    def sample(self, lengths: ArrayLike, *, seed: int = DEFAULTS.seed) -> LossSample:
        """Simulate classes, symbols and losses from the model.

        Parameters
        ----------
        lengths : array of int, shape (sequences,)
            The seconds in each sequence.
        seed : int
            The seed of the draws. The same seed gives the same sample.

        Returns
        -------
        LossSample
            The class, symbol and loss of each second.

        Raises
        ------
        LossmartError
            If a length is not a positive whole number, or the seed is invalid.

        Examples
        --------
        >>> model = LossHmm(
        ...     initial=[0.5, 0.5], transitions=[[0.9, 0.1], [0.1, 0.9]],
        ...     first_behaviors=[[0.8, 0.2], [0.2, 0.8]],
        ...     behaviors=[[[0.8, 0.2], [0.8, 0.2]], [[0.2, 0.8], [0.2, 0.8]]],
        ...     loss_probabilities=[[0.001], [0.01]], shapes=2, scales=500,
        ... )
        >>> drawn = model.sample([1000] * 100, seed=1)
        >>> round(float(drawn.symbols.mean()), 1)
        0.5
        """
        stream = random_stream(DEFAULTS.overridden({"seed": seed}).seed, "loss hmm", "sample")
        moves = np.vstack([self.transitions, self.initial]).cumsum(axis=1)
        behaviors = _behavior_table(self).cumsum(axis=2)
        classes, symbols = _sample_chain(bounds_from(lengths), moves, behaviors, stream)
        at = np.flatnonzero(stream.random(len(symbols)) < self.loss_probabilities[classes, symbols])
        losses, cells = np.zeros(len(symbols)), (classes[at], symbols[at])
        losses[at] = np.maximum(stream.gamma(self.shapes[cells], self.scales[cells]), 1e-300)
        return LossSample(classes=classes, symbols=symbols, losses=losses)


def chain_of(model: LossHmm, codebook: Codebook) -> Parameters:
    """Return the model without its losses, with emissions by class and by the codebook's pairs."""
    emissions = _behavior_table(model)[:, codebook.previous, codebook.current]
    return Parameters(model.initial, model.transitions, emissions)


def log_likelihood_of(
    model: LossHmm,
    sequences: Sequences,
    losses: Losses | None,
    threads: int | None,
    floor: float = 0,
) -> float:
    """Compute the log-likelihood, with `floor` added to the probability of every second."""
    encoded, codebook, matrices, log_scales = _encode(model, sequences, losses)
    expected = expectations(compress(encoded, len(codebook), threads), matrices + floor, threads)
    return expected.log_likelihood + float(log_scales.sum())


def cell_seconds(
    model: LossHmm, sequences: Sequences, bounds: Integers, threads: int | None
) -> Floats:
    """Return the expected seconds by range of sequences, class and symbol, from behaviour alone."""
    encoded, codebook, matrices, _ = _encode(model, sequences, None)
    tokens = TokenMatrices(compress(encoded, len(codebook), threads), matrices + _PROBABILITY_FLOOR)
    pair_to_symbol = np.eye(codebook.symbols)[codebook.current]

    def seconds_in(span: tuple[int, int]) -> Floats:
        return np.asarray(tokens.expectations(*span).counts.sum(axis=1).T @ pair_to_symbol)

    return np.array(map_on_threads(seconds_in, pairwise(bounds.tolist()), threads))


def _checked(
    symbols: ArrayLike, lengths: ArrayLike | None, losses: ArrayLike | None
) -> tuple[Sequences, Losses | None]:
    if losses is None:
        return sequences_from(symbols, lengths), None
    return encoding.observations_from(symbols, lengths, losses)


def _encode(
    model: LossHmm, sequences: Sequences, losses: Losses | None
) -> tuple[Sequences, Codebook, Floats, Floats]:
    """Return the encoded sequences, their codebook, its matrices, and each loss's log scale."""
    symbols, loss_probabilities = model.first_behaviors.shape[1], model.loss_probabilities
    if (largest := sequences.codes.max()) >= symbols:
        raise LossmartError(f"symbols has {largest}, but the model's end at {symbols - 1}.")
    if losses is None:  # Where no loss can happen, the lack of one says nothing of the class.
        losses, loss_probabilities = NO_LOSSES, np.zeros_like(loss_probabilities)
    encoded, codebook = encoding.encode_with_losses(sequences, symbols, losses)
    chain = chain_of(model, codebook)
    chain.emissions[:, ~chain.emissions.any(axis=0)] = 1.0
    matrices, log_scales = codebook.matrices(chain, loss_probabilities, model.shapes, model.scales)
    return encoded, codebook, matrices, log_scales


def _behavior_table(model: LossHmm) -> Floats:
    """Append `first_behaviors` to `behaviors`, as the row of one more previous symbol."""
    return np.concatenate([model.behaviors, model.first_behaviors[:, None]], axis=1)


def _by_cell(
    given: ArrayLike, name: str, size: tuple[int, int], lowest: float, highest: float
) -> Floats:
    try:
        values = np.broadcast_to(np.array(given, dtype=np.float64, ndmin=2), size)
    except (TypeError, ValueError):
        raise LossmartError(f"{name} must be a number, or one for each class and symbol.") from None
    if not ((values >= lowest) & (values <= highest)).all():
        raise LossmartError(f"{name} must lie from {lowest:g} to {highest:g}.")
    return values


@kernel
def _sample_chain(
    bounds: Integers, moves: Floats, behaviors: Floats, stream: np.random.Generator
) -> tuple[States, Integers]:
    """Draw classes and symbols from cumulative tables, whose last rows begin a sequence."""
    classes, symbols = np.empty(bounds[-1], dtype=np.uint8), np.empty(bounds[-1], dtype=np.int64)
    for sequence in range(len(bounds) - 1):
        state, symbol = moves.shape[1], behaviors.shape[2]
        for t in range(bounds[sequence], bounds[sequence + 1]):
            state = _draw_category(moves[state], stream.random())
            symbol = _draw_category(behaviors[state, symbol], stream.random())
            classes[t], symbols[t] = state, symbol
    return classes, symbols


@kernel
def _draw_category(cumulative: Floats, uniform: float) -> int:
    drawn = 0
    while cumulative[drawn] <= uniform * cumulative[-1]:
        drawn += 1
    return drawn
