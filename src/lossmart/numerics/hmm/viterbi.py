"""The likeliest path of states."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lossmart.numerics.arrays import Floats, Integers, inlined, kernel
from lossmart.numerics.hmm.lanes import LANES, larger, load, padded_zeros, splat, store
from lossmart.numerics.hmm.sequences import Codes, Sequences
from lossmart.numerics.threads import map_on_threads

States = NDArray[np.uint8]

# Finite, so that a sequence with no possible path still gets the one with the fewest impossible
# steps. No possible path of up to ten million seconds scores this low.
_IMPOSSIBLE = -1e10
_SHARD_LETTERS = 1 << 19


class Trellis(NamedTuple):
    """What one thread needs to decode sequences up to some length."""

    #: The logarithms of the letters' matrices, and of their transposes.
    forward: Floats
    backward: Floats
    best: Floats
    #: A tuple's length is known to the compiler, which then unrolls the loops over states.
    states: tuple[int, ...]


def trellis_for(letter_matrices: Floats, longest: int) -> Trellis:
    with np.errstate(divide="ignore"):
        logs = np.maximum(np.log(letter_matrices), _IMPOSSIBLE)
    states = logs.shape[1]
    forward, backward = padded_zeros(*logs.shape), padded_zeros(*logs.shape)
    forward[..., :states], backward[..., :states] = logs, logs.transpose(0, 2, 1)
    return Trellis(forward, backward, padded_zeros(longest + 2, states), tuple(range(states)))


def best_paths(
    letters: Sequences, letter_matrices: Floats, threads: int | None
) -> tuple[States, Floats]:
    """Each second's state, and each sequence's log-probability jointly with its path."""
    paths, scores = np.empty(len(letters.codes), dtype=np.uint8), np.empty(len(letters))

    def decode(shard: tuple[int, int]) -> None:
        first, stop = shard
        trellis = trellis_for(letter_matrices, letters.part(first, stop).longest())
        bounds = letters.bounds[first : stop + 1]
        _decode_each(letters.codes, bounds, trellis, paths, scores[first:stop])

    map_on_threads(decode, letters.shards(_SHARD_LETTERS), threads)
    scores[scores <= _IMPOSSIBLE] = -np.inf
    return paths, scores


@kernel
def _decode_each(
    letters: Codes, bounds: Integers, trellis: Trellis, paths: States, scores: Floats
) -> None:
    for k in range(len(scores)):
        start, stop = bounds[k], bounds[k + 1]
        scores[k] = best_path(letters[start:stop], trellis, paths[start:stop])


@kernel
def best_path(letters: Codes, trellis: Trellis, path: States) -> float:
    """Fill in `path`, and return its score.

    Each step waits for the last, so the search runs from both ends at once and meets in the middle.
    Row `t` of `best` scores the first `t` letters, and row `t + 1` those from `t` on.
    """
    forward, backward, best, _ = trellis
    states, length = len(trellis.states), len(letters)
    middle = (length + 1) // 2
    for i in range(states):
        best[0, i], best[length + 1, i] = -np.inf if i else 0.0, 0.0
    for t in range(middle):
        _extend(best, t, t + 1, forward, letters[t], states)
        back = length - 1 - t
        if back >= middle:
            _extend(best, back + 2, back + 1, backward, letters[np.uint64(back)], states)

    meeting, score = 0, -np.inf
    for i in range(states):
        if best[middle, i] + best[middle + 1, i] > score:
            meeting, score = i, best[middle, i] + best[middle + 1, i]
    state = meeting
    for t in range(middle - 1, -1, -1):
        path[np.uint64(t)] = state
        state = _origin(best, t, t + 1, forward, letters[np.uint64(t)], states, state)
    state = meeting
    for t in range(middle, length):
        state = _origin(best, t + 2, t + 1, backward, letters[np.uint64(t)], states, state)
        path[np.uint64(t)] = state
    return float(score)


@inlined
def _extend(best: Floats, source: int, target: int, logs: Floats, letter: int, states: int) -> None:
    for j in range(0, states, LANES):
        scores = splat(-np.inf)
        for i in range(states):
            scores = larger(splat(best[np.uint64(source), i]) + load(logs, (letter, i, j)), scores)
        store(best, (target, j), scores)


@inlined
def _origin(
    best: Floats, source: int, target: int, logs: Floats, letter: int, states: int, state: int
) -> int:
    """The state that `_extend` came from. The same sum gives the same bits, so none is stored."""
    row, j = np.uint64(source), np.uint64(state)
    reached = best[np.uint64(target), j]
    origin = state
    if best[row, j] + logs[letter, j, j] != reached:
        for i in range(states):
            if best[row, i] + logs[letter, i, j] == reached:
                origin = i
    return origin
