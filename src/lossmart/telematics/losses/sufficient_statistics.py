"""The three-layer model's E step, summed over shards that are compressed once."""

from functools import partial
from operator import methodcaller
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
from lossmart.telematics.losses import encoding
from lossmart.telematics.losses.encoding import NO_LOSSES, Observations, encode_with_losses

#: The probability of a loss, and the gamma's shape and scale, each by class and symbol.
LossDistribution = tuple[Floats, Floats, Floats]


class SufficientStatistics(NamedTuple):
    """The expected counts and sums that the M step needs. The last five are by class and symbol."""

    log_likelihood: float
    chain: Parameters
    seconds: Floats
    losses: Floats
    #: The number of losses with an amount, and the sums of their relative sizes and of the logs.
    known_losses: Floats
    size_sums: Floats
    log_size_sums: Floats


class EncodedShards:
    """A fleet's shards, which share the codes of pairs. Each has codes for its own losses alone."""

    def __init__(self, shards: Shards[Observations], symbols: int, threads: int | None) -> None:
        by_shard = shards.map(partial(_count_pairs, symbols))
        counts, loss_indices, amounts = zip(*by_shard, strict=True)
        pair_counts, all_amounts = np.sum(counts, axis=0), np.concatenate(amounts)
        occurs = pair_counts > 0
        self.seconds = int(pair_counts.sum())
        self.pair_frequencies = pair_counts[occurs] / self.seconds
        self.codebook = encoding.codebook_of(symbols, occurs, np.hstack(loss_indices), all_amounts)
        self.known_amounts = all_amounts[~np.isnan(all_amounts)]
        if not len(self.known_amounts):
            raise NotEstimableError("No loss has an amount.")
        #: A loss's relative size is its amount over this.
        self.mean_amount = float(self.known_amounts.mean())
        nonempty = shards.only(shard_counts.any() for shard_counts in counts)
        #: The sequences in the codes of pairs, without their losses.
        self.pairs = nonempty.then(partial(_encode_pairs, symbols, occurs))
        compress_shard = partial(_CompressedShard, symbols, occurs, self.mean_amount, threads)
        self._shards = nonempty.then(compress_shard).kept()

    def statistics(self, chain: Parameters, losses: LossDistribution) -> SufficientStatistics:
        """Run the E step on each shard, and add up the results."""
        by_shard = self._shards.map(methodcaller("statistics", chain, losses))
        return SufficientStatistics(
            sum(shard.log_likelihood for shard in by_shard),
            Parameters(*totals(shard.chain for shard in by_shard)),
            *totals(shard[2:] for shard in by_shard),
        )


def _count_pairs(symbols: int, shard: Observations) -> tuple[Integers, Integers, Floats]:
    """Return the count of each pair index, and the pair index and amount of each loss."""
    sequences, losses = shard
    pairs = encoding.pair_indices(sequences, symbols)
    counts = np.bincount(pairs, minlength=(symbols + 1) * symbols)
    return counts, pairs[losses.positions].astype(np.int64), losses.amounts


def _encode_pairs(symbols: int, occurs: Flags, shard: Observations) -> Sequences:
    return encode_with_losses(shard[0], symbols, NO_LOSSES, occurs)[0]


class _CompressedShard:
    def __init__(
        self, symbols: int, occurs: Flags, mean: float, threads: int | None, shard: Observations
    ) -> None:
        sequences, losses = shard
        encoded, codebook = encode_with_losses(sequences, symbols, losses, occurs)
        self._codebook, self._threads = codebook, threads
        self._compressed = compress(encoded, len(codebook), threads)
        self._is_known = ~np.isnan(losses.amounts)
        self._sizes = np.where(self._is_known, losses.amounts / mean, 1)
        self._code_to_pair = indicators(codebook.pair_of_code)
        self._pair_to_symbol = np.eye(symbols)[codebook.current]

    def statistics(self, chain: Parameters, losses: LossDistribution) -> SufficientStatistics:
        codebook = self._codebook
        matrices, log_scales = codebook.matrices(chain, *losses)
        expected = expectations(self._compressed, matrices, self._threads)
        by_code = expected.counts.sum(axis=1).T
        by_pair, by_loss = by_code @ self._code_to_pair, by_code[:, len(codebook.previous) :]
        transitions = expected.counts[~codebook.is_first].sum(axis=0)
        loss_to_symbol = self._pair_to_symbol[codebook.loss_pairs]
        return SufficientStatistics(
            log_likelihood=expected.log_likelihood + log_scales.sum(),
            chain=Parameters(by_code @ codebook.is_first, transitions, by_pair),
            seconds=by_pair @ self._pair_to_symbol,
            losses=by_loss @ loss_to_symbol,
            known_losses=by_loss * self._is_known @ loss_to_symbol,
            size_sums=by_loss * self._is_known * self._sizes @ loss_to_symbol,
            log_size_sums=by_loss * np.log(self._sizes) @ loss_to_symbol,
        )
