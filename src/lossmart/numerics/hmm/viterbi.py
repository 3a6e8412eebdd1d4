"""The Viterbi algorithm, which finds the likeliest path of states."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lossmart.numerics.arrays import Floats, Integers, inlined, kernel
from lossmart.numerics.hmm.sequences import Codes, Sequences
from lossmart.numerics.hmm.simd import BATCH_SIZE, broadcast, load, maximum, padded_zeros, store
from lossmart.numerics.threads import map_on_threads

States = NDArray[np.uint8]

# Finite, so that a sequence with no possible path still gets the one with the fewest impossible
# steps. No possible path of up to ten million seconds scores this low.
_IMPOSSIBLE = -1e10
_SHARD_CODES = 1 << 19


class Trellis(NamedTuple):
    """What one thread needs to decode sequences up to some length."""

    #: The logarithms of the codes' matrices, and of their transposes.
    forward: Floats
    backward: Floats
    best: Floats
    #: A tuple's length is known to the compiler, which then unrolls the loops over states.
    states: tuple[int, ...]


def trellis_for(code_matrices: Floats, longest: int) -> Trellis:
    with np.errstate(divide="ignore"):
        logs = np.maximum(np.log(code_matrices), _IMPOSSIBLE)
    states = logs.shape[1]
    forward, backward = padded_zeros(*logs.shape), padded_zeros(*logs.shape)
    forward[..., :states], backward[..., :states] = logs, logs.transpose(0, 2, 1)
    return Trellis(forward, backward, padded_zeros(longest + 2, states), tuple(range(states)))


def viterbi_paths(
    sequences: Sequences, code_matrices: Floats, threads: int | None
) -> tuple[States, Floats]:
    """Return each second's state, and each sequence's log-probability jointly with its path."""
    paths, scores = np.empty(len(sequences.codes), dtype=np.uint8), np.empty(len(sequences))

    def decode(shard: tuple[int, int]) -> None:
        first, stop = shard
        trellis = trellis_for(code_matrices, sequences.between(first, stop).longest())
        bounds = sequences.bounds[first : stop + 1]
        _decode_each(sequences.codes, bounds, trellis, paths, scores[first:stop])

    map_on_threads(decode, sequences.shards(_SHARD_CODES), threads)
    scores[scores <= _IMPOSSIBLE] = -np.inf
    return paths, scores


@kernel
def _decode_each(
    codes: Codes, bounds: Integers, trellis: Trellis, paths: States, scores: Floats
) -> None:
    for k in range(len(scores)):
        start, stop = bounds[k], bounds[k + 1]
        scores[k] = viterbi_path(codes[start:stop], trellis, paths[start:stop])


@kernel
def viterbi_path(codes: Codes, trellis: Trellis, path: States) -> float:
    """Fill in `path`, and return its score.

    Each step waits for the last, so the search runs from both ends at once and meets in the middle.
    Row `t` of `best` scores the first `t` codes, and row `t + 1` those from `t` on.
    """
    forward, backward, best, _ = trellis
    states, length = len(trellis.states), len(codes)
    middle = (length + 1) // 2
    for i in range(states):
        best[0, i], best[length + 1, i] = -np.inf, 0.0
    best[0, 0] = 0.0
    for t in range(middle):
        _extend(best, t, t + 1, forward, codes[t], states)
        back = length - 1 - t
        if back >= middle:
            _extend(best, back + 2, back + 1, backward, codes[np.uint64(back)], states)

    meeting, score = 0, -np.inf
    for i in range(states):
        if best[middle, i] + best[middle + 1, i] > score:
            meeting, score = i, best[middle, i] + best[middle + 1, i]
    state = meeting
    for t in range(middle - 1, -1, -1):
        path[np.uint64(t)] = state
        state = _backtrack(best, t, t + 1, forward, codes[np.uint64(t)], states, state)
    state = meeting
    for t in range(middle, length):
        state = _backtrack(best, t + 2, t + 1, backward, codes[np.uint64(t)], states, state)
        path[np.uint64(t)] = state
    return float(score)


@inlined
def _extend(best: Floats, source: int, target: int, logs: Floats, code: int, states: int) -> None:
    for j in range(0, states, BATCH_SIZE):
        scores = broadcast(-np.inf)
        for i in range(states):
            scores = maximum(
                broadcast(best[np.uint64(source), i]) + load(logs, (code, i, j)), scores
            )
        store(best, (target, j), scores)


@inlined
def _backtrack(
    best: Floats, source: int, target: int, logs: Floats, code: int, states: int, state: int
) -> int:
    """Find the state that `_extend` came from, by repeating its sum, which gives the same bits."""
    row, j = np.uint64(source), np.uint64(state)
    reached = best[np.uint64(target), j]
    origin = state
    if best[row, j] + logs[code, j, j] != reached:
        for i in range(states):
            if best[row, i] + logs[code, i, j] == reached:
                origin = i
    return origin
