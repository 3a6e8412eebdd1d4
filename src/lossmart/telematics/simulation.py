"""The paper's experiment: copies of each trip, decoded, and ended by accidents at known rates."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from lossmart.catalog.analyses.telematics import TelematicsSettings
from lossmart.numerics.arrays import Flags, Floats, Integers, kernel
from lossmart.numerics.hmm.sequences import Codes, Sequences
from lossmart.numerics.hmm.viterbi import States, Trellis, best_path, trellis_for
from lossmart.numerics.streams import random_stream
from lossmart.numerics.threads import map_on_threads
from lossmart.telematics.model import HiddenMarkovModel, tolerant_letter_matrices
from lossmart.telematics.symbols import BAND, BIG_TURN, HARD_BRAKE, LONG_DRIVE, SYMBOLS

_Counts = NDArray[np.int32]
_Bits = NDArray[np.uint64]

_SYMBOL = np.arange(SYMBOLS)
_COUNTS: dict[str, Flags] = {
    "seconds": _SYMBOL >= 0,
    **{f"band_{band}_seconds": np.equal(_SYMBOL // BAND, band) for band in (1, 2, 3)},
    "hard_brakes": _SYMBOL & HARD_BRAKE > 0,
    "big_turns": _SYMBOL & BIG_TURN > 0,
    "long_drive_seconds": _SYMBOL & LONG_DRIVE > 0,
}
_COUNTS_BY_SYMBOL = np.array(list(_COUNTS.values()), dtype=np.int32)
_KEYS = ("trip_number", "leg", "state", "next_state", "accidents")
_TRIP, _LEG, _STATE, _NEXT_STATE, _ACCIDENTS, _FIRST_COUNT = range(len(_KEYS) + 1)
MOVES = pa.schema(
    [(name, pa.int64() if name == "trip_number" else pa.int32()) for name in (*_KEYS, *_COUNTS)]
)

_COPIES_A_BATCH = 20_000
_SECONDS_A_DRAW = 1 << 17


class SampleMatrices(NamedTuple):
    """A trip's own transitions and emissions, held as its seconds in the order of their states.

    To draw from a state's row of either matrix is to pick one of that state's seconds.
    """

    symbols: Codes
    successors: States
    #: For each state: its first place, and how many symbols and successors it has.
    places: _Bits
    first_state: int


def sample_matrices(symbols: Codes, states: States) -> SampleMatrices:
    order = np.argsort(states, kind="stable")
    seconds = np.bincount(states)
    # The last second has no successor. If its state has no other, the trip begins again.
    successors = seconds - ((np.arange(len(seconds)) == states[-1]) & (seconds > 1))
    places = np.column_stack([np.cumsum(seconds) - seconds, seconds, successors])
    return SampleMatrices(
        symbols[order], np.roll(states, -1)[order], places.astype(np.uint64), int(states[0])
    )


def accident_risks(settings: TelematicsSettings) -> Floats:
    """By symbol. A hard brake and a big turn in one second are two independent chances."""
    is_brake, is_turn = _COUNTS["hard_brakes"], _COUNTS["big_turns"]
    brake, turn = settings.simulated_hard_brake_risk, settings.simulated_big_turn_risk
    either = is_brake * brake + is_turn * turn - (is_brake & is_turn) * brake * turn
    return np.where(is_brake | is_turn, either, settings.simulated_base_risk)


def simulated_moves(
    model: HiddenMarkovModel,
    trip_ids: Sequence[str],
    trip_numbers: Integers,
    trips: Sequences,
    states: States,
    settings: TelematicsSettings,
) -> Iterator[pa.RecordBatch]:
    """For each copy, the counts of the seconds in each state before each next state.

    Copies and states are numbered from 1, and `next_state` is NULL for the last second.
    """
    matrices, risks = tolerant_letter_matrices(model, SYMBOLS), accident_risks(settings)

    def simulate(trip: int) -> _Counts:
        span = slice(trips.bounds[trip], trips.bounds[trip + 1])
        sample = sample_matrices(trips.codes[span], states[span])
        stream = random_stream(settings.seed, "copies", trip_ids[trip])
        rows = _copies(sample, matrices, risks, settings.simulated_copies, stream)
        rows[:, _TRIP] = trip
        return rows

    step = max(2, _COPIES_A_BATCH // settings.simulated_copies)
    for first in range(0, len(trips), step):
        batch = range(first, min(first + step, len(trips)))
        rows = np.concatenate(map_on_threads(simulate, batch, settings.threads))
        columns = [
            pa.array(values, mask=values == 0 if position == _NEXT_STATE else None)
            for position, values in enumerate(rows.T)
        ]
        columns[_TRIP] = pa.array(trip_numbers[rows[:, _TRIP]])
        yield pa.record_batch(columns, schema=MOVES)


def _copies(
    sample: SampleMatrices,
    matrices: Floats,
    risks: Floats,
    copies: int,
    stream: np.random.Generator,
) -> _Counts:
    length, states = len(sample.symbols), matrices.shape[1]
    trellis, fates = trellis_for(matrices, length), stream.random(copies)
    rows = np.zeros((copies * min(length, states**2 + 1), len(MOVES)), dtype=np.int32)
    filled, step = 0, max(1, _SECONDS_A_DRAW // length)
    for first in range(0, copies, step):
        some = fates[first : first + step]
        bits = stream.bit_generator.random_raw((len(some), length))
        filled += _run_copies(
            drawn_symbols(sample, bits), trellis, risks, some, first + 1, rows[filled:]
        )
    return rows[:filled].copy()


@kernel
def drawn_symbols(sample: SampleMatrices, bits: _Bits) -> Codes:
    """A copy for each row of random bits. Half of a second's bits pick a symbol, half a move."""
    symbols, successors, places, first_state = sample
    copies, length = bits.shape
    drawn = np.empty((copies, length), dtype=np.uint8)
    half = np.uint64(32)
    # Each second waits for the last, so the copies advance side by side.
    states = np.full(copies, first_state, dtype=np.uint8)
    for t in range(length):
        for copy in range(copies):
            state, high, low = states[copy], bits[copy, t] >> half, bits[copy, t] << half >> half
            drawn[copy, t] = symbols[places[state, 0] + (high * places[state, 1] >> half)]
            states[copy] = successors[places[state, 0] + (low * places[state, 2] >> half)]
    return drawn


@kernel
def _run_copies(
    copies: Codes, trellis: Trellis, risks: Floats, fates: Floats, first_leg: int, rows: _Counts
) -> int:
    """Decode each copy, end it at its accident, and count. Returns how many rows that fills."""
    states, length = len(trellis.states), copies.shape[1]
    path = np.empty(length, dtype=np.uint8)
    # By state, next state and symbol. The next state counts from 1, and 0 is the end.
    tally = np.zeros((states, states + 1, SYMBOLS), dtype=np.int32)
    filled = 0
    for copy in range(len(copies)):
        letters = copies[copy]
        letters[0] += SYMBOLS
        best_path(letters, trellis, path)
        letters[0] -= SYMBOLS

        # One draw against the chance of lasting so long is the same as a draw in every second.
        survival = 1.0
        for t in range(length):
            survival *= 1 - risks[letters[t]]
            if survival <= fates[copy] or t == length - 1:
                tally[path[t], 0, letters[t]] += 1
                break
            tally[path[t], np.uint64(path[t + 1] + 1), letters[t]] += 1
        filled += _write_out(tally, rows[filled:], first_leg + copy, survival <= fates[copy])
    return filled


@kernel
def _write_out(tally: _Counts, rows: _Counts, leg: int, has_accident: bool) -> int:
    """Empty the tally into a row for each pair of states that occurs. Returns how many do."""
    written = 0
    for state in range(tally.shape[0]):
        for following in range(tally.shape[1]):
            seconds = 0
            for symbol in range(SYMBOLS):
                seconds += tally[state, following, symbol]
            if seconds > 0:
                row = rows[written]
                row[_LEG], row[_STATE], row[_NEXT_STATE] = leg, state + 1, following
                row[_ACCIDENTS] = has_accident and following == 0
                for k in range(len(_COUNTS_BY_SYMBOL)):
                    count = 0
                    for symbol in range(SYMBOLS):
                        count += tally[state, following, symbol] * _COUNTS_BY_SYMBOL[k, symbol]
                    row[_FIRST_COUNT + k] = count
                tally[state, following] = 0
                written += 1
    return written
