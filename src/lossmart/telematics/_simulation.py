"""The paper's experiment: copies of each trip, decoded, and ended by accidents at known rates."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from lossmart._common.arrays import Floats, kernel
from lossmart._common.streams import random_stream
from lossmart._common.threads import map_on_threads
from lossmart._settings import Settings
from lossmart.telematics._engine.sequences import Codes, Sequences
from lossmart.telematics._engine.viterbi import States, Trellis, best_path, trellis_for
from lossmart.telematics._model import HiddenMarkovModel, tolerant_letter_matrices
from lossmart.telematics._symbols import BAND, BIG_TURN, HARD_BRAKE, LONG_DRIVE, SYMBOLS

_Counts = NDArray[np.int32]

_SYMBOL = np.arange(SYMBOLS)
_COUNTS = {
    "seconds": _SYMBOL >= 0,
    **{f"band_{band}_seconds": band == _SYMBOL // BAND for band in (1, 2, 3)},
    "hard_brakes": _SYMBOL & HARD_BRAKE > 0,
    "big_turns": _SYMBOL & BIG_TURN > 0,
    "long_drive_seconds": _SYMBOL & LONG_DRIVE > 0,
}
_COUNTS_BY_SYMBOL = np.array(list(_COUNTS.values()), dtype=np.int32)
_COLUMNS = ("trip_number", "leg", "state", "next_state", "accidents", *_COUNTS)
MOVES = pa.schema([(name, pa.int32()) for name in _COLUMNS])

_COPIES_A_BATCH = 20_000


def simulated_moves(
    model: HiddenMarkovModel,
    trip_ids: Sequence[str],
    trips: Sequences,
    states: States,
    settings: Settings,
) -> Iterator[pa.RecordBatch]:
    """For each copy, the counts of the seconds in each state before each next state.

    Trips, copies and states are numbered from 1, and `next_state` is NULL for the last second.
    """
    matrices = tolerant_letter_matrices(model, SYMBOLS)
    simulate = partial(_simulate_trip, trip_ids, trips, states, matrices, settings)
    step = max(2, _COPIES_A_BATCH // settings.simulated_copies)
    for first in range(0, len(trips), step):
        numbers = range(first, min(first + step, len(trips)))
        rows = np.concatenate(map_on_threads(simulate, numbers, settings.threads))
        columns = [
            pa.array(values, mask=values == 0 if name == "next_state" else None)
            for name, values in zip(_COLUMNS, rows.T, strict=True)
        ]
        yield pa.record_batch(columns, MOVES)


def accident_risks(settings: Settings) -> Floats:
    """By symbol. A hard brake and a big turn in one second are two independent chances."""
    is_brake, is_turn = _COUNTS["hard_brakes"], _COUNTS["big_turns"]
    brake, turn = settings.simulated_hard_brake_risk, settings.simulated_big_turn_risk
    either = is_brake * brake + is_turn * turn - (is_brake & is_turn) * brake * turn
    return np.where(is_brake | is_turn, either, settings.simulated_base_risk)


def _simulate_trip(
    trip_ids: Sequence[str],
    trips: Sequences,
    states: States,
    matrices: Floats,
    settings: Settings,
    number: int,
) -> _Counts:
    span = slice(trips.bounds[number], trips.bounds[number + 1])
    pools = pools_of(trips.codes[span], states[span], matrices.shape[1])
    stream = random_stream(settings.seed, "copies", trip_ids[number])
    trellis, risks = trellis_for(matrices, span.stop - span.start), accident_risks(settings)
    rows = _copies(*pools, trellis, risks, settings.simulated_copies, stream)
    rows[:, 0] = number + 1
    return rows


def pools_of(
    symbols: Codes, states: States, state_count: int
) -> tuple[Codes, States, NDArray[np.uint32], int]:
    """A trip's sample matrices, as the symbols and the successors of its seconds, grouped by state.

    To draw from a row of either matrix is to pick one of that state's seconds. Also returns each
    state's first place, count of symbols and count of successors, and the trip's first state.
    """
    order = np.argsort(states, kind="stable")
    seconds = np.bincount(states, minlength=state_count)
    # The last second has no successor. If its state has no other, the trip begins again.
    successors = seconds - ((np.arange(state_count) == states[-1]) & (seconds > 1))
    places = np.column_stack([np.cumsum(seconds) - seconds, seconds, successors])
    return symbols[order], np.roll(states, -1)[order], places.astype(np.uint32), int(states[0])


@kernel
def draw_symbols(
    symbols: Codes,
    successors: States,
    places: NDArray[np.uint32],
    first_state: int,
    stream: np.random.Generator,
    drawn: Codes,
) -> None:
    state = np.uint64(first_state)
    for t in range(len(drawn)):
        first, emitting, moving = places[state, 0], places[state, 1], places[state, 2]
        drawn[t] = symbols[first + np.uint32(stream.random() * emitting)]
        state = np.uint64(successors[first + np.uint32(stream.random() * moving)])


@kernel
def _copies(
    symbols: Codes,
    successors: States,
    places: NDArray[np.uint32],
    first_state: int,
    trellis: Trellis,
    risks: Floats,
    copies: int,
    stream: np.random.Generator,
) -> _Counts:
    states, length = len(trellis.states), len(symbols)
    letters, path = np.empty(length, dtype=np.uint8), np.empty(length, dtype=np.uint8)
    # By state, next state and symbol. The next state counts from 1, and 0 is the end.
    tally = np.zeros((states, states + 1, SYMBOLS), dtype=np.int32)
    rows = np.zeros((copies * min(length, states**2 + 1), len(_COLUMNS)), dtype=np.int32)
    filled = 0
    for copy in range(copies):
        draw_symbols(symbols, successors, places, first_state, stream, letters)
        letters[0] += SYMBOLS
        best_path(letters, trellis, path)
        letters[0] -= SYMBOLS

        # One draw against the chance of lasting so long is the same as a draw in every second.
        fate, survival, t = stream.random(), 1 - risks[letters[0]], 0
        while survival > fate and t < length - 1:
            tally[path[t], path[t + 1] + 1, letters[t]] += 1
            t += 1
            survival *= 1 - risks[letters[t]]
        tally[path[t], 0, letters[t]] += 1
        filled += _write_out(tally, rows[filled:], copy + 1, survival <= fate)
    return rows[:filled].copy()


@kernel
def _write_out(tally: _Counts, rows: _Counts, copy: int, has_accident: bool) -> int:
    """Empty the tally into a row for each pair of states that occurs. Returns how many do."""
    written = 0
    for state in range(tally.shape[0]):
        for following in range(tally.shape[1]):
            by_symbol = tally[state, following]
            if by_symbol.sum() > 0:
                row = rows[written]
                row[1], row[2], row[3] = copy, state + 1, following
                row[4] = has_accident and following == 0
                for symbol in range(SYMBOLS):
                    for k in range(len(_COUNTS_BY_SYMBOL)):
                        row[5 + k] += by_symbol[symbol] * _COUNTS_BY_SYMBOL[k, symbol]
                    by_symbol[symbol] = 0
                written += 1
    return written
