"""Shorten sequences by byte-pair encoding: frequent pairs of neighbours become new tokens."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from lossmart.numerics.arrays import Integers, kernel
from lossmart.numerics.hmm.sequences import Sequences, concatenate
from lossmart.numerics.threads import map_on_threads

Tokens = NDArray[np.uint32]

# Each token has three matrices. Many more would not fit a core's cache.
MAX_MERGES = 1024
# In each iteration, a merge costs about as much as this many tokens do.
MIN_SAVING = 24
_SAMPLE_CODES = 1 << 20
_SHARD_CODES = 1 << 20
_SHARD_TOKENS = 1 << 17
_NONE = np.iinfo(np.uint32).max


@dataclass(frozen=True, eq=False)
class CompressedSequences:
    """Sequences of tokens. A token below `code_count` is a code, and any other is a merged pair."""

    tokens: Sequences
    code_count: int
    #: Row `k` has the pair behind token `code_count + k`.
    merges: Tokens

    @cached_property
    def shards(self) -> list[tuple[int, int]]:
        return list(self.tokens.shards(_SHARD_TOKENS))

    def decompress(self, sequence: int) -> Tokens:
        """Return the observation codes of one sequence."""
        tokens = self.tokens.between(sequence, sequence + 1).codes.astype(np.uint32)
        while (is_merge := tokens >= self.code_count).any():
            pairs = self.merges[tokens[is_merge] - self.code_count]
            tokens = np.repeat(tokens, 1 + is_merge)
            tokens[np.repeat(is_merge, 1 + is_merge)] = pairs.ravel()
        return tokens


def compress(sequences: Sequences, code_count: int, threads: int | None) -> CompressedSequences:
    """Compress sequences whose codes are all below `code_count`."""
    merges, rounds = _learn_merges(sequences, code_count)

    def compress_shard(shard: tuple[int, int]) -> Sequences:
        subset = sequences.between(*shard)
        tokens = subset.codes.astype(np.uint32)
        for first, stop in rounds:
            _merge(tokens, subset.bounds, merges[first:stop], code_count + first)
        return Sequences(tokens[: subset.bounds[-1]].copy(), subset.bounds)

    shards = map_on_threads(compress_shard, sequences.shards(_SHARD_CODES), threads)
    return CompressedSequences(concatenate(shards), code_count, merges)


def _learn_merges(sequences: Sequences, code_count: int) -> tuple[Tokens, list[tuple[int, int]]]:
    """Choose the pairs to merge, and the range of them that each round applies in one pass."""
    # Any merges are exact. Good ones are only faster, so a sample will do.
    sample = sequences.subsample(math.ceil(len(sequences.codes) / _SAMPLE_CODES))
    tokens, bounds = sample.codes.astype(np.uint32), sample.bounds.copy()
    min_count = max(2.0, MIN_SAVING * len(tokens) / len(sequences.codes))
    merges = np.empty((0, 2), dtype=np.uint32)
    rounds = []
    while len(merges) < MAX_MERGES:
        pairs = _frequent_pairs(tokens[: bounds[-1]], bounds, min_count)[: MAX_MERGES - len(merges)]
        if not len(pairs):
            break
        _merge(tokens, bounds, pairs, code_count + len(merges))
        rounds.append((len(merges), len(merges) + len(pairs)))
        merges = np.concatenate([merges, pairs])
    return merges, rounds


def _frequent_pairs(tokens: Tokens, bounds: Integers, min_count: float) -> Tokens:
    """Find the pairs at least half as frequent as the commonest, one for each left token."""
    keys = np.delete(tokens[:-1].astype(np.int64) << 32 | tokens[1:], bounds[1:-1] - 1)
    keys, counts = np.unique(keys, return_counts=True)
    is_frequent = counts >= max(min_count, counts.max(initial=0) / 2)
    keys = keys[is_frequent][np.argsort(-counts[is_frequent], kind="stable")]
    keys = keys[np.sort(np.unique(keys >> 32, return_index=True)[1])]
    return np.column_stack([keys >> 32, keys & _NONE]).astype(np.uint32)


@kernel
def _merge(tokens: Tokens, bounds: Integers, pairs: Tokens, first_new_token: int) -> None:
    """Replace the pairs in place, never across sequences, and move the bounds to match."""
    partners = np.full(first_new_token, _NONE, dtype=np.uint32)
    merged = np.zeros(first_new_token, dtype=np.uint32)
    for k in range(len(pairs)):
        partners[pairs[k, 0]] = pairs[k, 1]
        merged[pairs[k, 0]] = first_new_token + k
    start = written = 0
    for sequence in range(1, len(bounds)):
        wanted, result = np.uint32(_NONE), np.uint32(0)
        for position in range(start, bounds[sequence]):
            token = tokens[np.uint64(position)]
            # No branch: whether a pair matches is too random to predict.
            is_pair = token == wanted
            written -= is_pair
            tokens[np.uint64(written)] = result if is_pair else token
            written += 1
            wanted = partners[token] | np.uint32(-np.int32(is_pair))
            result = merged[token]
        start, bounds[sequence] = bounds[sequence], written
