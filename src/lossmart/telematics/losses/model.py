"""The three-layer model's parameters, and what they say of any driving."""

from dataclasses import dataclass, fields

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
from lossmart.numerics.hmm.viterbi import States, best_paths
from lossmart.numerics.streams import random_stream
from lossmart.numerics.threads import map_on_threads
from lossmart.telematics.losses.letters import (
    NO_LOSSES,
    Alphabet,
    Losses,
    Spelling,
    losses_from,
    spell,
)
from lossmart.telematics.model import StatePaths, probabilities
from lossmart.telematics.symbols import bounds_from, sequences_from

# Driving that the model rules out must still get a price.
_UNLIKELY = 1e-40


@dataclass(frozen=True, kw_only=True, eq=False)
class LossSample:
    """One value for each second."""

    classes: States
    symbols: Integers
    losses: Floats


@dataclass(frozen=True, kw_only=True, eq=False)
class PurePremiums:
    #: By sequence and class: the expected seconds, from behaviour alone.
    seconds: Floats
    #: By class: the expected loss in one second. NaN for a class with no time.
    class_rates: Floats
    #: By sequence: its seconds times those rates.
    expected_losses: Floats


@dataclass(frozen=True, eq=False, init=False)
class LossHmm:
    """A hidden risk class, a behaviour symbol that depends on it and on the last, and a loss.

    The arrays are `initial[class]`, `transitions[from_class, to_class]`, `first_behaviors[class,
    symbol]` and `behaviors[class, previous_symbol, symbol]`. A loss has its probability, and a
    gamma's shape and scale, by class and symbol.

    `losses` has a value for each second: 0 for none, an amount, or NaN for a loss of unknown size.
    Without it, a method goes by behaviour alone. A move between symbols that no class makes counts
    as a missing reading.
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
        """Of all sequences together. It is minus infinity if the model rules one out."""
        return log_likelihood_of(
            self, *_checked(symbols, lengths, losses), checked_threads(threads)
        )

    def decode(
        self,
        symbols: ArrayLike,
        lengths: ArrayLike | None = None,
        *,
        losses: ArrayLike | None = None,
        threads: int | None = None,
    ) -> StatePaths:
        """Each sequence's likeliest path of classes by Viterbi, and that path's log-likelihood."""
        spelling, matrices, divisors = _spelled(self, *_checked(symbols, lengths, losses))
        classes, scores = best_paths(spelling.letters, matrices, checked_threads(threads))
        owners = np.searchsorted(spelling.letters.bounds, spelling.loss_positions, "right") - 1
        return StatePaths(
            states=classes, scores=scores + np.bincount(owners, divisors, len(scores))
        )

    def posteriors(
        self,
        symbols: ArrayLike,
        lengths: ArrayLike | None = None,
        *,
        losses: ArrayLike | None = None,
    ) -> Floats:
        """By second and class: the probability, given the whole sequence."""
        spelling, matrices, _ = _spelled(self, *_checked(symbols, lengths, losses))
        found = posteriors_in_log_space(spelling.letters, matrices)
        for position in np.flatnonzero(~found.any(axis=1))[:1]:
            raise NotEstimableError(f"The model rules out the sequence from position {position}.")
        return found

    def pure_premiums(
        self, symbols: ArrayLike, lengths: ArrayLike | None = None, *, threads: int | None = None
    ) -> PurePremiums:
        """By Jiang's Proposition 2. The classes' rates come from all the sequences together."""
        sequences = sequences_from(symbols, lengths)
        cells = cell_seconds(
            self, sequences, np.arange(len(sequences) + 1), checked_threads(threads)
        )
        seconds, totals = cells.sum(axis=2), cells.sum(axis=0)
        losses = totals * self.loss_probabilities * self.shapes * self.scales
        with np.errstate(invalid="ignore"):
            rates = losses.sum(axis=1) / totals.sum(axis=1)
        return PurePremiums(
            seconds=seconds, class_rates=rates, expected_losses=seconds @ np.nan_to_num(rates)
        )

    def sample(self, lengths: ArrayLike, *, seed: int = DEFAULTS.seed) -> LossSample:
        stream = random_stream(DEFAULTS.overridden({"seed": seed}).seed, "loss hmm", "sample")
        moves = np.vstack([self.transitions, self.initial]).cumsum(axis=1)
        classes, symbols = _walk(
            bounds_from(lengths), moves, _with_first(self).cumsum(axis=2), stream
        )
        at = np.flatnonzero(stream.random(len(symbols)) < self.loss_probabilities[classes, symbols])
        losses, cells = np.zeros(len(symbols)), (classes[at], symbols[at])
        losses[at] = np.maximum(stream.gamma(self.shapes[cells], self.scales[cells]), 1e-300)
        return LossSample(classes=classes, symbols=symbols, losses=losses)


def behaviors_by_pair(model: LossHmm, alphabet: Alphabet) -> Floats:
    return _with_first(model)[:, alphabet.previous, alphabet.current]


def log_likelihood_of(
    model: LossHmm,
    sequences: Sequences,
    losses: Losses | None,
    threads: int | None,
    floor: float = 0,
) -> float:
    spelling, matrices, divisors = _spelled(model, sequences, losses)
    corpus = compress(spelling.letters, len(matrices), threads)
    return expectations(corpus, matrices + floor, threads).log_likelihood + float(divisors.sum())


def cell_seconds(
    model: LossHmm, sequences: Sequences, bounds: Integers, threads: int | None
) -> Floats:
    """By range of sequences, class and symbol: the expected seconds, from behaviour alone."""
    spelling, matrices, _ = _spelled(model, sequences, None)
    tokens = TokenMatrices(compress(spelling.letters, len(matrices), threads), matrices + _UNLIKELY)
    by_symbol = np.eye(spelling.alphabet.symbols)[spelling.alphabet.current]

    def of_range(at: int) -> Floats:
        counts = tokens.expectations(bounds[at], bounds[at + 1]).counts
        return np.asarray(counts.sum(axis=1).T @ by_symbol)

    return np.array(map_on_threads(of_range, range(len(bounds) - 1), threads))


def _checked(
    symbols: ArrayLike, lengths: ArrayLike | None, losses: ArrayLike | None
) -> tuple[Sequences, Losses | None]:
    sequences = sequences_from(symbols, lengths)
    return sequences, None if losses is None else losses_from(losses, len(sequences.codes))


def _spelled(
    model: LossHmm, sequences: Sequences, losses: Losses | None
) -> tuple[Spelling, Floats, Floats]:
    """The letters, their matrices, and the log of what each loss's matrix was divided by."""
    symbols = model.first_behaviors.shape[1]
    if (largest := sequences.codes.max()) >= symbols:
        raise LossmartError(f"symbols has {largest}, but the model's end at {symbols - 1}.")
    spelling = spell(sequences, symbols, losses or NO_LOSSES)
    alphabet = spelling.alphabet
    of_pairs = behaviors_by_pair(model, alphabet)
    of_pairs[:, ~of_pairs.any(axis=0)] = 1.0
    chances = model.loss_probabilities * (losses is not None)
    shown, divisors = alphabet.with_losses(of_pairs, chances, model.shapes, model.scales)
    return spelling, alphabet.matrices(model.initial, model.transitions, shown), divisors


def _with_first(model: LossHmm) -> Floats:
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
def _walk(
    bounds: Integers, moves: Floats, behaviors: Floats, stream: np.random.Generator
) -> tuple[States, Integers]:
    """Both tables are cumulative, and their last rows open a sequence."""
    classes, symbols = np.empty(bounds[-1], dtype=np.uint8), np.empty(bounds[-1], dtype=np.int64)
    for sequence in range(len(bounds) - 1):
        state, symbol = moves.shape[1], behaviors.shape[2]
        for t in range(bounds[sequence], bounds[sequence + 1]):
            state = _drawn(moves[state], stream.random())
            symbol = _drawn(behaviors[state, symbol], stream.random())
            classes[t], symbols[t] = state, symbol
    return classes, symbols


@kernel
def _drawn(cumulative: Floats, chance: float) -> int:
    drawn = 0
    while cumulative[drawn] <= chance * cumulative[-1]:
        drawn += 1
    return drawn
