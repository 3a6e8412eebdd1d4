"""The Viterbi algorithm, which finds the likeliest path of states."""

import numpy as np
from numpy.typing import NDArray

from lossmart.numerics.arrays import Floats, Integers, kernel
from lossmart.numerics.hmm.sequences import Codes, Sequences
from lossmart.numerics.hmm.simd import (
    BATCH_SIZE,
    broadcast,
    if_at_least,
    load,
    maximum,
    padded_zeros,
    store,
    store_bytes,
)
from lossmart.numerics.threads import map_on_threads

States = NDArray[np.uint8]

# Finite, so that a sequence with no possible path still gets the one with the fewest impossible
# steps. No possible path of up to ten million seconds scores this low.
_IMPOSSIBLE = -1e10
_SHARD_CODES = 1 << 18


class Decoder:
    """Decodes sequences under one set of matrices. Threads may share it."""

    def __init__(self, code_matrices: Floats) -> None:
        with np.errstate(divide="ignore"):
            logs = np.maximum(np.log(code_matrices), _IMPOSSIBLE)
        codes, self.states, _ = logs.shape
        # By direction, code and row. The backward matrices are transposed, and a last row holds
        # the diagonal.
        self._logs = padded_zeros(2, codes, self.states + 1, self.states)
        self._logs[:, :, :-1, : self.states] = logs, logs.transpose(0, 2, 1)
        self._logs[:, :, -1, : self.states] = logs.diagonal(axis1=1, axis2=2)

    def decode(self, sequences: Sequences, paths: States) -> Floats:
        """Fill in each second's state. Return each sequence's log-probability with its path."""
        width = self._logs.shape[-1]
        best = padded_zeros(5, width)
        best[4] = np.arange(width)
        origins = np.empty((sequences.longest() // 2 + 1, 2, width), dtype=np.uint8)
        scores, states = np.empty(len(sequences)), tuple(range(self.states))
        _decode(sequences.codes, sequences.bounds, self._logs, states, best, origins, paths, scores)
        scores[scores <= _IMPOSSIBLE] = -np.inf
        return scores


def viterbi_paths(
    sequences: Sequences, code_matrices: Floats, threads: int | None
) -> tuple[States, Floats]:
    """Return each second's state, and each sequence's log-probability jointly with its path."""
    decoder, paths = Decoder(code_matrices), np.empty(len(sequences.codes), dtype=np.uint8)

    def decode(shard: tuple[int, int]) -> Floats:
        start, stop = sequences.bounds[list(shard)]
        return decoder.decode(sequences.between(*shard), paths[start:stop])

    return paths, np.concatenate(map_on_threads(decode, sequences.shards(_SHARD_CODES), threads))


@kernel
def _decode(
    codes: Codes,
    bounds: Integers,
    logs: Floats,
    each_state: tuple[int, ...],
    best: Floats,
    origins: States,
    paths: States,
    scores: Floats,
) -> None:
    """Search from both ends at once, since each step waits for the last, and meet in the middle.

    A tuple's length is known to the compiler, which then unrolls the loops over states. Rows 0 and
    1 of `best` take the forward scores in turn, and rows 2 and 3 the backward. Row 4 numbers the
    states. Of equally good origins a state takes itself, and otherwise the last.
    """
    states = len(each_state)
    for sequence in range(len(scores)):
        first, last = bounds[sequence], bounds[sequence + 1] - 1
        steps = (last - first) // 2 + 1, (last - first + 1) // 2
        for i in range(states):
            best[0, i], best[2, i] = -np.inf, 0.0
        best[0, 0] = 0.0
        for t in range(steps[0]):
            for way in range(2):
                code = codes[np.uint64(last - t if way else first + t)]
                row = 2 * way + (t & 1)
                for j in range(0, states, BATCH_SIZE):
                    top = broadcast(best[row, 0]) + load(logs, (way, code, 0, j))
                    origin = broadcast(0.0)
                    for i in range(1, states):
                        score = broadcast(best[row, i]) + load(logs, (way, code, i, j))
                        origin = if_at_least(score, top, broadcast(i), origin)
                        top = maximum(score, top)
                    staying = load(best, (row, j)) + load(logs, (way, code, states, j))
                    origin = if_at_least(staying, top, load(best, (4, j)), origin)
                    store(best, (row ^ 1, j), top)
                    store_bytes(origins, (t, way, j), origin)

        meeting, highest = 0, -np.inf
        for i in range(states):
            total = best[steps[0] & 1, i] + best[2 + (steps[1] & 1), i]
            if total > highest:
                meeting, highest = i, total
        scores[sequence] = highest
        earlier = later = np.uint8(meeting)
        for t in range(steps[0] - 1, -1, -1):
            paths[np.uint64(first + t)] = earlier
            earlier = origins[np.uint64(t), 0, earlier]
            if t < steps[1]:
                later = origins[np.uint64(t), 1, later]
                paths[np.uint64(last - t)] = later
