"""The likelihood and the expected counts, by forward-backward over merged tokens.

The derivative of the log-likelihood by a letter's matrix, times that matrix, is the expected
number of each move on that letter. So the pass collects derivatives by token, and the chain rule
carries them back through the merges.

Long runs would underflow the entries of a weak state. Every scaled matrix therefore gets a tiny
floor, whose own expected count the same derivatives give. Where that count is not negligible,
the sequence is done again in logarithms.
"""

from dataclasses import dataclass
from functools import reduce
from operator import add

import numpy as np

from lossmart.numerics.arrays import Floats, Integers, inlined, kernel
from lossmart.numerics.hmm.compression import Corpus, Tokens
from lossmart.numerics.hmm.lanes import LANES, load, padded_zeros, splat, store, total
from lossmart.numerics.hmm.log_space import counts_in_log_space
from lossmart.numerics.threads import map_on_threads

# A floor times a floor times a vector that is due for rescaling is still a normal double.
_FLOOR = 2.0**-400
_RESCALE_BELOW = 2.0**-100
_MAX_FLOOR_USES = 1e-60


@dataclass(frozen=True, eq=False)
class Expectations:
    log_likelihood: float
    #: By letter, state before and state after. An impossible sequence adds none.
    counts: Floats

    def __add__(self, other: "Expectations") -> "Expectations":
        return Expectations(self.log_likelihood + other.log_likelihood, self.counts + other.counts)


def expectations(corpus: Corpus, letter_matrices: Floats, threads: int | None) -> Expectations:
    matrices = TokenMatrices(corpus, letter_matrices)
    parts = map_on_threads(lambda shard: matrices.expectations(*shard), corpus.shards, threads)
    return reduce(add, parts)


class TokenMatrices:
    """The matrix of each token of a corpus under one set of parameters."""

    def __init__(self, corpus: Corpus, letter_matrices: Floats) -> None:
        self._corpus = corpus
        self._letters = letter_matrices
        self._states = letter_matrices.shape[1]
        shape = (corpus.alphabet + len(corpus.merges), self._states, self._states)
        self._forward, self._backward = padded_zeros(*shape), padded_zeros(*shape)
        self._forward[: corpus.alphabet, :, : self._states] = letter_matrices
        self._divisors, self._log_scales = np.empty(shape[0]), np.empty(shape[0])
        _multiply_out(
            self._forward, self._backward, self._divisors, self._log_scales, corpus.merges
        )

    def expectations(self, first: int, stop: int) -> Expectations:
        """Of one range of sequences."""
        corpus, states = self._corpus, self._states
        part = corpus.tokens.part(first, stop)
        gradients = padded_zeros(*self._forward.shape)
        log_likelihood = _sweep(
            part.codes,
            part.bounds,
            self._forward,
            self._backward,
            self._log_scales,
            padded_zeros(part.longest() + 1, states),
            padded_zeros(2, states),
            gradients,
        )
        floor_uses = _pass_back(
            gradients, self._forward, self._backward, self._divisors, corpus.merges
        )
        if floor_uses <= _MAX_FLOOR_USES:
            scaled = self._letters / self._divisors[: corpus.alphabet, None, None]
            return Expectations(log_likelihood, gradients[: corpus.alphabet, :, :states] * scaled)
        if stop - first == 1:
            return Expectations(*counts_in_log_space(corpus.letters_of(first), self._letters))
        middle = (first + stop) // 2
        return self.expectations(first, middle) + self.expectations(middle, stop)


@kernel
def _multiply_out(
    forward: Floats, backward: Floats, divisors: Floats, log_scales: Floats, merges: Tokens
) -> None:
    """Fill in each merge's product. Scale and floor every matrix, and store its transpose."""
    tokens, states, width = forward.shape
    alphabet = tokens - len(merges)
    for token in range(tokens):
        log_scales[token] = 0.0
        if token >= alphabet:
            left, right = merges[token - alphabet, 0], merges[token - alphabet, 1]
            _add_product(forward, token, 1.0, forward, left, forward, right)
            log_scales[token] = log_scales[left] + log_scales[right]
        sums = splat(0.0)
        for i in range(states):
            for j in range(0, width, LANES):
                sums = sums + load(forward, (token, i, j))
        # With a sum of one, no vector grows. A letter that is impossible keeps its zeros.
        divisors[token] = divisor = max(total(sums), 1e-300)
        log_scales[token] += np.log(divisor)
        scale = 1 / divisor
        for i in range(states):
            for j in range(states):
                entry = forward[token, i, j] * scale + _FLOOR
                forward[token, i, j] = backward[token, j, i] = entry


@kernel
def _sweep(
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
            overlap = splat(0.0)
            for j in range(0, width, LANES):
                overlap = overlap + load(alphas, (t, j)) * load(betas, (before, j))
            weight = splat(1 / total(overlap))
            for j in range(0, width, LANES):
                beta = load(betas, (after, j)) * weight
                for i in range(states):
                    outer = splat(alphas[np.uint64(t), i]) * beta
                    store(gradients, (token, i, j), load(gradients, (token, i, j)) + outer)
            if size < _RESCALE_BELOW:
                _divide(betas, before, size)
    return log_likelihood


@kernel
def _pass_back(
    gradients: Floats, forward: Floats, backward: Floats, divisors: Floats, merges: Tokens
) -> float:
    """Carry the derivatives down to the letters. Returns the expected uses of the floor."""
    tokens, states, width = forward.shape
    alphabet = tokens - len(merges)
    sums = splat(0.0)
    for token in range(tokens - 1, -1, -1):
        for i in range(states):
            for j in range(0, width, LANES):
                sums = sums + load(gradients, (token, i, j))
        if token >= alphabet:
            left, right = merges[token - alphabet, 0], merges[token - alphabet, 1]
            scale = 1 / divisors[token]
            _add_product(gradients, left, scale, gradients, token, backward, right)
            _add_product(gradients, right, scale, backward, left, gradients, token)
    return float(_FLOOR * total(sums))


@inlined
def _advance(vectors: Floats, source: int, target: int, matrices: Floats, token: int) -> float:
    """`vectors[target] = vectors[source] @ matrices[token]`. Returns its sum."""
    _, states, width = matrices.shape
    sums = splat(0.0)
    for j in range(0, width, LANES):
        product = splat(0.0)
        for i in range(states):
            product = product + splat(vectors[np.uint64(source), i]) * load(matrices, (token, i, j))
        store(vectors, (target, j), product)
        sums = sums + product
    return float(total(sums))


@inlined
def _divide(vectors: Floats, row: int, divisor: float) -> None:
    for j in range(0, vectors.shape[1], LANES):
        store(vectors, (row, j), load(vectors, (row, j)) * splat(1 / divisor))


@inlined
def _add_product(
    sums: Floats, target: int, scale: float, lefts: Floats, left: int, rights: Floats, right: int
) -> None:
    """`sums[target] += scale * lefts[left] @ rights[right]`."""
    _, states, width = sums.shape
    for i in range(states):
        for j in range(0, width, LANES):
            product = splat(0.0)
            for k in range(states):
                product = product + splat(lefts[left, i, k]) * load(rights, (right, k, j))
            store(sums, (target, i, j), load(sums, (target, i, j)) + splat(scale) * product)
