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
from lossmart.numerics.hmm.simd import BATCH_SIZE, broadcast, load, padded_zeros, store, sum_of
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
            padded_zeros(2, states),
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
    gradients: Floats,
) -> float:
    """Add each token's derivatives to `gradients`, and return the log-likelihood."""
    _, states, width = forward.shape
    alphas[0, 0] = 1.0
    log_likelihood = 0.0
    for sequence in range(len(bounds) - 1):
        start, length = bounds[sequence], bounds[sequence + 1] - bounds[sequence]
        log_scale, size = 0.0, 1.0
        for t in range(length):
            token = tokens[np.uint64(start + t)]
            log_scale += log_scales[token]
            size = _advance(alphas, t, t + 1, forward, token)
            if size < _RESCALE_BELOW:
                _divide(alphas, t + 1, size)
                log_scale, size = log_scale + np.log(size), 1.0
        log_likelihood += log_scale + np.log(size)

        for i in range(states):
            betas[length & 1, i] = 1.0
        for t in range(length - 1, -1, -1):
            token = tokens[np.uint64(start + t)]
            before, after = t & 1, (t + 1) & 1
            size = _advance(betas, after, before, backward, token)
            overlap = broadcast(0.0)
            for j in range(0, width, BATCH_SIZE):
                overlap = overlap + load(alphas, (t, j)) * load(betas, (before, j))
            weight = broadcast(1 / sum_of(overlap))
            for j in range(0, width, BATCH_SIZE):
                beta = load(betas, (after, j)) * weight
                for i in range(states):
                    outer = broadcast(alphas[np.uint64(t), i]) * beta
                    store(gradients, (token, i, j), load(gradients, (token, i, j)) + outer)
            if size < _RESCALE_BELOW:
                _divide(betas, before, size)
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
def _advance(vectors: Floats, source: int, target: int, matrices: Floats, token: int) -> float:
    """Set `vectors[target]` to `vectors[source] @ matrices[token]`, and return its sum."""
    _, states, width = matrices.shape
    sums = broadcast(0.0)
    for j in range(0, width, BATCH_SIZE):
        product = broadcast(0.0)
        for i in range(states):
            product = product + broadcast(vectors[np.uint64(source), i]) * load(
                matrices, (token, i, j)
            )
        store(vectors, (target, j), product)
        sums = sums + product
    return float(sum_of(sums))


@inlined
def _divide(vectors: Floats, row: int, divisor: float) -> None:
    for j in range(0, vectors.shape[1], BATCH_SIZE):
        store(vectors, (row, j), load(vectors, (row, j)) * broadcast(1 / divisor))


@inlined
def _add_product(
    sums: Floats, target: int, scale: float, lefts: Floats, left: int, rights: Floats, right: int
) -> None:
    """Add `scale * lefts[left] @ rights[right]` to `sums[target]`."""
    _, states, width = sums.shape
    for i in range(states):
        for j in range(0, width, BATCH_SIZE):
            product = broadcast(0.0)
            for k in range(states):
                product = product + broadcast(lefts[left, i, k]) * load(rights, (right, k, j))
            store(sums, (target, i, j), load(sums, (target, i, j)) + broadcast(scale) * product)
