"""The likelihood and the expected counts, by forward-backward over merged tokens.

The derivative of the log-likelihood by a code's matrix, times that matrix, is the expected
number of each transition on that code. So the pass collects derivatives by token, and the chain
rule carries them back through the merges.

Long runs would underflow the entries of a weak state. Every scaled matrix therefore gets a tiny
floor, whose own expected count the same derivatives give. Where that count is not negligible,
the sequence is done again in logarithms.
"""

from dataclasses import dataclass
from functools import reduce
from operator import add

import numpy as np

from lossmart.numerics.arrays import Floats, Integers, inlined, kernel
from lossmart.numerics.hmm.compression import CompressedSequences, Tokens
from lossmart.numerics.hmm.log_space import counts_in_log_space
from lossmart.numerics.hmm.simd import (
    BATCH_SIZE,
    add_outer,
    broadcast,
    load,
    padded_zeros,
    store,
    sum_of,
    times_matrix,
)
from lossmart.numerics.threads import map_on_threads

# A floor times a floor times a vector that is due for rescaling is still a normal double.
_FLOOR = 2.0**-400
_RESCALE_BELOW = 2.0**-100
_MAX_FLOOR_USES = 1e-60


@dataclass(frozen=True, eq=False)
class Expectations:
    log_likelihood: float
    #: The expected transitions by code, state before and state after. An impossible sequence
    #: adds none.
    counts: Floats

    def __add__(self, other: "Expectations") -> "Expectations":
        return Expectations(self.log_likelihood + other.log_likelihood, self.counts + other.counts)


def expectations(
    data: CompressedSequences, code_matrices: Floats, threads: int | None
) -> Expectations:
    """Run the E step over all the sequences, a shard on each thread."""
    matrices = TokenMatrices(data, code_matrices)
    by_shard = map_on_threads(lambda shard: matrices.expectations(*shard), data.shards, threads)
    return reduce(add, by_shard)


class TokenMatrices:
    """The matrix of each token of some compressed sequences, under one set of parameters."""

    def __init__(self, data: CompressedSequences, code_matrices: Floats) -> None:
        self._data = data
        self._code_matrices = code_matrices
        merges, states = data.merges, code_matrices.shape[1]
        shape = (data.code_count + len(merges), states, states)
        self._forward, self._backward = padded_zeros(*shape), padded_zeros(*shape)
        self._forward[: data.code_count, :, :states] = code_matrices
        self._divisors, self._log_scales = np.empty(shape[0]), np.empty(shape[0])
        _fill_matrices(self._forward, self._backward, self._divisors, self._log_scales, merges)

    def expectations(self, first: int, stop: int) -> Expectations:
        """Run the E step over the sequences from number `first` up to `stop`."""
        data, states = self._data, self._code_matrices.shape[1]
        shard = data.tokens.between(first, stop)
        gradients = padded_zeros(*self._forward.shape)
        log_likelihood = _forward_backward(
            shard.codes,
            shard.bounds,
            self._forward,
            self._backward,
            self._log_scales,
            padded_zeros(shard.longest() + 1, states),
            padded_zeros(shard.longest() + 2, states),
            np.empty(shard.longest() + 1),
            gradients,
        )
        floor_uses = _backpropagate(
            gradients, self._forward, self._backward, self._divisors, data.merges
        )
        if floor_uses <= _MAX_FLOOR_USES:
            scaled = self._code_matrices / self._divisors[: data.code_count, None, None]
            return Expectations(log_likelihood, gradients[: data.code_count, :, :states] * scaled)
        if stop - first == 1:
            return Expectations(*counts_in_log_space(data.decompress(first), self._code_matrices))
        middle = (first + stop) // 2
        return self.expectations(first, middle) + self.expectations(middle, stop)


@kernel
def _fill_matrices(
    forward: Floats, backward: Floats, divisors: Floats, log_scales: Floats, merges: Tokens
) -> None:
    """Fill in each merge's product. Scale and floor every matrix, and store its transpose."""
    tokens, states, width = forward.shape
    code_count = tokens - len(merges)
    for token in range(tokens):
        log_scales[token] = 0.0
        if token >= code_count:
            left, right = merges[token - code_count, 0], merges[token - code_count, 1]
            _add_product(forward, token, 1.0, forward, left, forward, right)
            log_scales[token] = log_scales[left] + log_scales[right]
        sums = broadcast(0.0)
        for i in range(states):
            for j in range(0, width, BATCH_SIZE):
                sums = sums + load(forward, (token, i, j))
        # With a sum of one, no vector grows. A code that is impossible keeps its zeros.
        divisors[token] = divisor = max(sum_of(sums), 1e-300)
        log_scales[token] += np.log(divisor)
        scale = 1 / divisor
        for i in range(states):
            for j in range(states):
                entry = forward[token, i, j] * scale + _FLOOR
                forward[token, i, j] = backward[token, j, i] = entry


@kernel
def _forward_backward(
    tokens: Tokens,
    bounds: Integers,
    forward: Floats,
    backward: Floats,
    log_scales: Floats,
    alphas: Floats,
    betas: Floats,
    beta_scales: Floats,
    gradients: Floats,
) -> float:
    """Add each token's derivatives to `gradients`, and return the log-likelihood.

    Each step waits for the last, so the two passes run at once. A beta is stored as it came, with
    the scale that it then got, and the last row of `betas` holds one that was rescaled.
    """
    _, states, width = forward.shape
    alphas[0, 0], spare = 1.0, len(betas) - 1
    log_likelihood = 0.0
    for sequence in range(len(bounds) - 1):
        start, length = bounds[sequence], bounds[sequence + 1] - bounds[sequence]
        for i in range(states):
            betas[length, i] = 1.0
        log_scale, size, after = 0.0, 1.0, length
        beta_scales[length] = 1.0
        for t in range(length):
            back = length - 1 - t
            token, back_token = tokens[np.uint64(start + t)], tokens[np.uint64(start + back)]
            sums = back_sums = broadcast(0.0)
            for j in range(0, width, BATCH_SIZE):
                alpha = times_matrix(alphas, (t, 0), forward, (token, 0, j))
                beta = times_matrix(betas, (after, 0), backward, (back_token, 0, j))
                store(alphas, (t + 1, j), alpha)
                store(betas, (back, j), beta)
                sums, back_sums = sums + alpha, back_sums + beta
            log_scale += log_scales[token]
            size, back_size, scale, after = sum_of(sums), sum_of(back_sums), 1.0, back
            if size < _RESCALE_BELOW:
                for j in range(0, width, BATCH_SIZE):
                    store(alphas, (t + 1, j), load(alphas, (t + 1, j)) * broadcast(1 / size))
                log_scale, size = log_scale + np.log(size), 1.0
            if back_size < _RESCALE_BELOW:
                scale, after = 1 / back_size, spare
                for j in range(0, width, BATCH_SIZE):
                    store(betas, (spare, j), load(betas, (back, j)) * broadcast(scale))
            beta_scales[np.uint64(back)] = scale
        log_likelihood += log_scale + np.log(size)

        for t in range(length - 1, -1, -1):
            token, overlap = tokens[np.uint64(start + t)], broadcast(0.0)
            for j in range(0, width, BATCH_SIZE):
                overlap = overlap + load(alphas, (t, j)) * load(betas, (t, j))
            weight = broadcast(1 / sum_of(overlap))
            for j in range(0, width, BATCH_SIZE):
                beta = load(betas, (t + 1, j)) * broadcast(beta_scales[np.uint64(t + 1)]) * weight
                add_outer(alphas, (t, 0), gradients, (token, 0, j), beta)
    return log_likelihood


@kernel
def _backpropagate(
    gradients: Floats, forward: Floats, backward: Floats, divisors: Floats, merges: Tokens
) -> float:
    """Carry the derivatives down to the codes, and return the expected uses of the floor."""
    tokens, states, width = forward.shape
    code_count = tokens - len(merges)
    sums = broadcast(0.0)
    for token in range(tokens - 1, -1, -1):
        for i in range(states):
            for j in range(0, width, BATCH_SIZE):
                sums = sums + load(gradients, (token, i, j))
        if token >= code_count:
            left, right = merges[token - code_count, 0], merges[token - code_count, 1]
            scale = 1 / divisors[token]
            _add_product(gradients, left, scale, gradients, token, backward, right)
            _add_product(gradients, right, scale, backward, left, gradients, token)
    return float(_FLOOR * sum_of(sums))


@inlined
def _add_product(
    sums: Floats, target: int, scale: float, lefts: Floats, left: int, rights: Floats, right: int
) -> None:
    """Add `scale * lefts[left] @ rights[right]` to `sums[target]`."""
    _, states, width = sums.shape
    for i in range(states):
        for j in range(0, width, BATCH_SIZE):
            product = times_matrix(lefts, (left, i, 0), rights, (right, 0, j))
            store(sums, (target, i, j), load(sums, (target, i, j)) + broadcast(scale) * product)
