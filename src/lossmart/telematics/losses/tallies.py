"""The three-layer model's expected counts, summed over shards that are compressed once."""

from functools import partial
from typing import NamedTuple

import numpy as np

from lossmart.errors import NotEstimableError
from lossmart.numerics.absorption import indicators
from lossmart.numerics.arrays import Flags, Floats, Integers
from lossmart.numerics.hmm.compression import compress
from lossmart.numerics.hmm.forward_backward import expectations
from lossmart.numerics.hmm.sequences import Sequences
from lossmart.numerics.shards import Shards, totals
from lossmart.telematics.baum_welch import Parameters
from lossmart.telematics.losses.letters import NO_LOSSES, Losses, alphabet_of, pair_codes, spell

Driving = tuple[Sequences, Losses]


class Tallies(NamedTuple):
    """Expected counts. The last five are by class and symbol."""

    log_likelihood: float
    chain: Parameters
    seconds: Floats
    losses: Floats
    #: Over the losses of known size: their number, and the sums of their sizes and of their logs.
    known: Floats
    sizes: Floats
    logs: Floats


class SpelledDriving:
    """All shards share the letters of pairs. Each has letters for its own losses alone."""

    def __init__(self, shards: Shards[Driving], symbols: int, threads: int | None) -> None:
        found = shards.map(partial(_census, symbols))
        counts, loss_codes, amounts = zip(*found, strict=True)
        by_code = np.sum(counts, axis=0)
        occurs = by_code > 0
        self.seconds = int(by_code.sum())
        self.pair_frequencies = by_code[occurs] / self.seconds
        self.alphabet = alphabet_of(symbols, occurs, *map(np.concatenate, (loss_codes, amounts)))
        known = self.alphabet.amounts[~np.isnan(self.alphabet.amounts)]
        if not len(known):
            raise NotEstimableError("No loss has an amount.")
        #: A size is an amount over this.
        self.unit = float(known.mean())
        driven = shards.only(part.any() for part in counts)
        #: The sequences in the letters of pairs, without their losses.
        self.pairs = driven.then(partial(_in_pairs, symbols, occurs))
        self._kept = driven.then(partial(_Compressed, symbols, occurs, self.unit, threads)).kept()

    def tallies(
        self, chain: Parameters, chances: Floats, shapes: Floats, scales: Floats
    ) -> Tallies:
        parts = self._kept.map(partial(_Compressed.tallies, given=(chain, chances, shapes, scales)))
        return Tallies(
            sum(part.log_likelihood for part in parts),
            Parameters(*totals(part.chain for part in parts)),
            *totals(part[2:] for part in parts),
        )


def _census(symbols: int, driving: Driving) -> tuple[Integers, Integers, Floats]:
    sequences, losses = driving
    pairs = pair_codes(sequences, symbols)
    counts = np.bincount(pairs, minlength=(symbols + 1) * symbols)
    return counts, pairs[losses.positions].astype(np.int64), losses.amounts


def _in_pairs(symbols: int, occurs: Flags, driving: Driving) -> Sequences:
    return spell(driving[0], symbols, NO_LOSSES, occurs).letters


class _Compressed:
    def __init__(
        self, symbols: int, occurs: Flags, unit: float, threads: int | None, driving: Driving
    ) -> None:
        spelling = spell(driving[0], symbols, driving[1], occurs)
        self._alphabet = alphabet = spelling.alphabet
        self._threads = threads
        self._corpus = compress(spelling.letters, len(alphabet), threads)
        self._is_known = ~np.isnan(alphabet.amounts)
        self._sizes = np.where(self._is_known, alphabet.amounts / unit, 1)
        self._by_pair = indicators(alphabet.pair_of_each_letter())
        self._by_symbol = np.eye(symbols)[alphabet.current]
        self._opens = alphabet.previous[alphabet.pair_of_each_letter()] == symbols

    def tallies(self, given: tuple[Parameters, Floats, Floats, Floats]) -> Tallies:
        alphabet, chain = self._alphabet, given[0]
        shown, divisors = alphabet.with_losses(chain.emissions, *given[1:])
        matrices = alphabet.matrices(chain.initial, chain.transitions, shown)
        expected = expectations(self._corpus, matrices, self._threads)
        by_letter = expected.counts.sum(axis=1).T
        by_pair, of_losses = by_letter @ self._by_pair, by_letter[:, len(alphabet.previous) :]
        symbols = self._by_symbol[alphabet.loss_pairs]
        return Tallies(
            expected.log_likelihood + divisors.sum(),
            Parameters(by_letter @ self._opens, expected.counts[~self._opens].sum(axis=0), by_pair),
            by_pair @ self._by_symbol,
            of_losses @ symbols,
            of_losses * self._is_known @ symbols,
            of_losses * self._is_known * self._sizes @ symbols,
            of_losses * np.log(self._sizes) @ symbols,
        )
