"""How seconds with behaviours and losses are spelled in the engine's letters.

A second without a loss is the letter of its pair: the symbol before, and its own. A second with a
loss is a letter of its own.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from lossmart.errors import LossmartError
from lossmart.numerics.arrays import Flags, Floats, Integers
from lossmart.numerics.hmm.sequences import Sequences

MAX_SYMBOLS = 256


class Losses(NamedTuple):
    #: Among all the seconds, in order.
    positions: Integers
    #: NaN where it is unknown.
    amounts: Floats


NO_LOSSES = Losses(np.empty(0, dtype=np.int64), np.empty(0))


def losses_from(given: ArrayLike, seconds: int) -> Losses:
    try:
        amounts = np.asarray(given, dtype=np.float64)
    except (TypeError, ValueError):
        raise LossmartError("losses must be an array of numbers.") from None
    if amounts.shape != (seconds,):
        raise LossmartError(
            f"losses has the shape {amounts.shape}, but there are {seconds:,} symbols."
        )
    positions = np.flatnonzero(amounts)
    for position in positions[(amounts[positions] < 0) | np.isinf(amounts[positions])][:1]:
        raise LossmartError(
            f"losses has {amounts[position]} at position {position}. Give an amount, 0 for no "
            "loss, or NaN for a loss of unknown size."
        )
    return Losses(positions, amounts[positions])


@dataclass(frozen=True, eq=False)
class Alphabet:
    symbols: int
    #: Of each pair that occurs. A sequence opens with the previous symbol `symbols`.
    previous: Integers
    current: Integers
    #: Each loss's pair. Its letter comes after those of the pairs.
    loss_pairs: Integers
    amounts: Floats

    def __len__(self) -> int:
        return len(self.previous) + len(self.loss_pairs)

    def pair_of_each_letter(self) -> Integers:
        return np.append(np.arange(len(self.previous)), self.loss_pairs)

    def matrices(self, initial: Floats, transitions: Floats, shown: Floats) -> Floats:
        """`shown` is the probability of each letter in each class."""
        opening = np.zeros_like(transitions)
        opening[0] = initial
        opens = self.previous[self.pair_of_each_letter()] == self.symbols
        return np.asarray(np.stack([transitions, opening])[opens * 1] * shown[:, None, :])

    def with_losses(
        self, of_pairs: Floats, chances: Floats, shapes: Floats, scales: Floats
    ) -> tuple[Floats, Floats]:
        """Each letter's probability by class, and the log of what each loss's was divided by.

        `of_pairs` is by class and pair, and the rest by class and symbol.
        """
        at, amounts = self.current[self.loss_pairs], self.amounts
        shape, relative = shapes[:, at], amounts / scales[:, at]
        densities = shape * np.log(relative) - relative - special.gammaln(shape) - np.log(amounts)
        with np.errstate(divide="ignore"):
            logs = np.log(of_pairs[:, self.loss_pairs] * chances[:, at])
        logs += np.where(np.isnan(amounts), 0, densities)
        divisors = np.nan_to_num(logs.max(axis=0), neginf=0)
        safe = of_pairs * (1 - chances[:, self.current])
        return np.hstack([safe, np.exp(logs - divisors)]).T, divisors


@dataclass(frozen=True, eq=False)
class Spelling:
    letters: Sequences
    alphabet: Alphabet
    loss_positions: Integers


def pair_codes(sequences: Sequences, symbols: int) -> NDArray[np.uint32]:
    """For each second, `symbols` times the symbol before, plus its own."""
    if symbols > MAX_SYMBOLS:
        raise LossmartError(f"A model with losses has at most {MAX_SYMBOLS} symbols.")
    pairs = np.roll(sequences.codes, 1).astype(np.uint32)
    pairs[sequences.bounds[:-1]] = symbols
    pairs *= symbols
    pairs += sequences.codes
    return pairs


def alphabet_of(symbols: int, occurs: Flags, loss_codes: Integers, amounts: Floats) -> Alphabet:
    """`occurs` is by pair code."""
    previous, current = np.divmod(np.flatnonzero(occurs), symbols)
    return Alphabet(symbols, previous, current, occurs.cumsum()[loss_codes] - 1, amounts)


def spell(
    sequences: Sequences, symbols: int, losses: Losses, occurs: Flags | None = None
) -> Spelling:
    """`occurs` names the pairs that get a letter, if those of other sequences are to count."""
    pairs = pair_codes(sequences, symbols)
    if occurs is None:
        occurs = np.zeros((symbols + 1) * symbols, dtype=bool)
        occurs[pairs] = True
    loss_codes = pairs[losses.positions].astype(np.int64)
    letters = (occurs.cumsum() - 1).astype(np.uint32)[pairs]
    letters[losses.positions] = occurs.sum() + np.arange(len(loss_codes))
    alphabet = alphabet_of(symbols, occurs, loss_codes, losses.amounts)
    return Spelling(Sequences(letters, sequences.bounds), alphabet, losses.positions)
