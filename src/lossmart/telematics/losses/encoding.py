"""Encode seconds, with their behaviours and losses, as the engine's observation codes.

A pair is a second's symbol together with the symbol before it. Each pair that occurs has a code,
which stands for a second without a loss. Each second with a loss has a code of its own.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from lossmart.errors import LossmartError
from lossmart.numerics.arrays import Flags, Floats, Integers
from lossmart.numerics.hmm.sequences import Sequences
from lossmart.telematics.baum_welch import Parameters
from lossmart.telematics.model import code_matrices
from lossmart.telematics.symbols import sequences_from

MAX_SYMBOLS = 256


class Losses(NamedTuple):
    """The positions of the seconds with a loss, and the amounts, which are NaN where unknown."""

    positions: Integers
    amounts: Floats


Observations = tuple[Sequences, Losses]

NO_LOSSES = Losses(np.empty(0, dtype=np.int64), np.empty(0))


def observations_from(
    symbols: ArrayLike, lengths: ArrayLike | None, losses: ArrayLike
) -> Observations:
    """Check a caller's symbols, lengths and losses."""
    sequences = sequences_from(symbols, lengths)
    seconds = len(sequences.codes)
    try:
        amounts = np.asarray(losses, dtype=np.float64)
    except (TypeError, ValueError):
        raise LossmartError("losses must be an array of numbers.") from None
    if amounts.shape != (seconds,):
        raise LossmartError(
            f"losses has the shape {amounts.shape}, but there are {seconds:,} symbols."
        )
    positions = np.flatnonzero(amounts)
    invalid = positions[(amounts[positions] < 0) | np.isinf(amounts[positions])]
    if invalid.size:
        raise LossmartError(
            f"losses has {amounts[invalid[0]]} at position {invalid[0]}. Give an amount, 0 for "
            "no loss, or NaN for a loss of unknown size."
        )
    return sequences, Losses(positions, amounts[positions])


@dataclass(frozen=True, eq=False)
class Codebook:
    """What each observation code stands for. The codes of pairs come before those of losses."""

    symbols: int
    #: The two symbols of each pair. In a sequence's first second, `previous` equals `symbols`.
    previous: Integers
    current: Integers
    #: The pair and the amount of each loss.
    loss_pairs: Integers
    amounts: Floats

    def __len__(self) -> int:
        return len(self.previous) + len(self.loss_pairs)

    @cached_property
    def pair_of_code(self) -> Integers:
        return np.append(np.arange(len(self.previous)), self.loss_pairs)

    @cached_property
    def is_first(self) -> Flags:
        """Mark the codes that begin a sequence."""
        return np.asarray(self.previous[self.pair_of_code] == self.symbols)

    def matrices(
        self, chain: Parameters, loss_probabilities: Floats, shapes: Floats, scales: Floats
    ) -> tuple[Floats, Floats]:
        """Return each code's matrix, and the log of the factor taken out of each loss's matrix.

        The chain's emissions are by class and pair, and the other arrays by class and symbol. A
        gamma density can underflow, so each loss is scaled to have 1 in its likeliest class.
        """
        loss_symbols, amounts = self.current[self.loss_pairs], self.amounts
        shape, relative = shapes[:, loss_symbols], amounts / scales[:, loss_symbols]
        densities = shape * np.log(relative) - relative - special.gammaln(shape) - np.log(amounts)
        with np.errstate(divide="ignore"):
            logs = np.log(chain.emissions[:, self.loss_pairs] * loss_probabilities[:, loss_symbols])
        logs += np.where(np.isnan(amounts), 0, densities)
        log_scales = np.nan_to_num(logs.max(axis=0), neginf=0)
        without_loss = chain.emissions * (1 - loss_probabilities[:, self.current])
        emissions = np.hstack([without_loss, np.exp(logs - log_scales)])
        return code_matrices(chain.initial, chain.transitions, emissions, self.is_first), log_scales


def pair_indices(sequences: Sequences, symbols: int) -> NDArray[np.uint32]:
    """Number each second's pair as `symbols` times the symbol before, plus its own."""
    if symbols > MAX_SYMBOLS:
        raise LossmartError(f"A model with losses has at most {MAX_SYMBOLS} symbols.")
    pairs = np.roll(sequences.codes, 1).astype(np.uint32)
    pairs[sequences.bounds[:-1]] = symbols
    pairs *= symbols
    pairs += sequences.codes
    return pairs


def codebook_of(symbols: int, occurs: Flags, loss_indices: Integers, amounts: Floats) -> Codebook:
    """Give a code to each pair index that `occurs` marks, and then to each loss."""
    previous, current = np.divmod(np.flatnonzero(occurs), symbols)
    return Codebook(symbols, previous, current, occurs.cumsum()[loss_indices] - 1, amounts)


def encode_with_losses(
    sequences: Sequences, symbols: int, losses: Losses, occurs: Flags | None = None
) -> tuple[Sequences, Codebook]:
    """Return the sequences as observation codes, and their codebook.

    `occurs` marks the pairs that get a code, so that shards can share theirs. By default they are
    the pairs in these sequences.
    """
    pairs = pair_indices(sequences, symbols)
    if occurs is None:
        occurs = np.zeros((symbols + 1) * symbols, dtype=bool)
        occurs[pairs] = True
    loss_indices = pairs[losses.positions].astype(np.int64)
    codes = (occurs.cumsum() - 1).astype(np.uint32)[pairs]
    codes[losses.positions] = occurs.sum() + np.arange(len(loss_indices))
    codebook = codebook_of(symbols, occurs, loss_indices, losses.amounts)
    return Sequences(codes, sequences.bounds), codebook
