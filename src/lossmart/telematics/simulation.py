"""The paper's experiment: copies of each trip, decoded, and ended by accidents at known rates."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from lossmart.catalog.analyses.telematics import TelematicsSettings
from lossmart.numerics.arrays import Flags, Floats, Integers, kernel
from lossmart.numerics.hmm.sequences import Codes, Sequences
from lossmart.numerics.hmm.viterbi import Decoder, States
from lossmart.numerics.streams import random_stream
from lossmart.numerics.threads import map_on_threads
from lossmart.telematics.model import HiddenMarkovModel, encode, inference_matrices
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

_COPIES_PER_BATCH = 20_000
_SECONDS_PER_DRAW = 1 << 17
_SIDE_BY_SIDE = 16


class SampleMatrices(NamedTuple):
    """A trip's own transitions and emissions, held as its seconds in the order of their states.

    To draw from a state's row of either matrix is to pick one of that state's seconds.
    """

    symbols: Codes
    successors: States
    #: For each state: its first position, and how many symbols and successors it has.
    ranges: _Bits
    first_state: int


def sample_matrices(symbols: Codes, states: States) -> SampleMatrices:
    order = np.argsort(states, kind="stable")
    seconds = np.bincount(states)
    # The last second has no successor. If its state has no other, the trip begins again.
    successors = seconds.copy()
    successors[states[-1]] = max(1, seconds[states[-1]] - 1)
    ranges = np.column_stack([np.cumsum(seconds) - seconds, seconds, successors])
    return SampleMatrices(
        symbols[order], np.roll(states, -1)[order], ranges.astype(np.uint64), int(states[0])
    )


def accident_risks(settings: TelematicsSettings) -> Floats:
    """Return each symbol's risk. A hard brake and a big turn are two independent chances."""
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
    """Simulate copies of each trip, and count their seconds by state and next state.

    Copies and states are numbered from 1, and `next_state` is NULL for the last second.
    """
    decoder, risks = Decoder(inference_matrices(model, SYMBOLS)), accident_risks(settings)

    def simulate(trip: int) -> _Counts:
        span = slice(trips.bounds[trip], trips.bounds[trip + 1])
        sample = sample_matrices(trips.codes[span], states[span])
        stream = random_stream(settings.seed, "copies", trip_ids[trip])
        rows = _simulate_trip(sample, decoder, risks, settings.simulated_copies, stream)
        rows[:, _TRIP] = trip
        return rows

    step = max(2, _COPIES_PER_BATCH // settings.simulated_copies)
    for first in range(0, len(trips), step):
        batch = range(first, min(first + step, len(trips)))
        rows = np.concatenate(map_on_threads(simulate, batch, settings.threads))
        columns = [pa.array(values) for values in rows.T]
        columns[_NEXT_STATE] = pa.array(rows[:, _NEXT_STATE], mask=rows[:, _NEXT_STATE] == 0)
        columns[_TRIP] = pa.array(trip_numbers[rows[:, _TRIP]])
        yield pa.record_batch(columns, schema=MOVES)


def _simulate_trip(
    sample: SampleMatrices,
    decoder: Decoder,
    risks: Floats,
    copies: int,
    stream: np.random.Generator,
) -> _Counts:
    length, states = len(sample.symbols), decoder.states
    uniforms, lasting = stream.random(copies), 1 - risks
    rows = np.empty((copies * min(length, states**2 + 1), len(MOVES)), dtype=np.int32)
    # By state, next state and symbol. The next state counts from 1, and 0 is the end.
    counts = np.zeros((states, states + 1, SYMBOLS), dtype=np.int32)
    filled, step = 0, max(1, _SECONDS_PER_DRAW // length)
    for first in range(0, copies, step):
        chunk = uniforms[first : first + step]
        symbols = drawn_symbols(sample, stream.bit_generator.random_raw((len(chunk), length)))
        paths = np.empty_like(symbols)
        drawn = Sequences(symbols.ravel(), np.arange(len(chunk) + 1) * length)
        decoder.decode(encode(drawn, SYMBOLS), paths.ravel())
        filled += _count(symbols, paths, lasting, chunk, first + 1, counts, rows[filled:])
    return rows[:filled].copy()


def drawn_symbols(sample: SampleMatrices, bits: _Bits) -> Codes:
    """Draw a copy from each row of bits. A second's high bits pick its symbol, the low its move."""
    drawn = np.empty(bits.shape, dtype=np.uint8)
    states = np.full(len(bits), sample.first_state, dtype=np.uint8)
    _draw(sample.symbols, sample.successors, sample.ranges, bits, states, drawn)
    return drawn


@kernel
def _draw(
    symbols: Codes, successors: States, ranges: _Bits, bits: _Bits, states: States, drawn: Codes
) -> None:
    copies, length = bits.shape
    half = np.uint64(32)
    # Each second waits for the last, so a few copies advance side by side.
    for first in range(0, copies, _SIDE_BY_SIDE):
        for t in range(length):
            for place in range(first, min(first + _SIDE_BY_SIDE, copies)):
                copy = np.uint64(place)
                state, high, low = (
                    states[copy],
                    bits[copy, t] >> half,
                    bits[copy, t] << half >> half,
                )
                emitted = ranges[state, 0] + (high * ranges[state, 1] >> half)
                moved = ranges[state, 0] + (low * ranges[state, 2] >> half)
                drawn[copy, t], states[copy] = symbols[emitted], successors[moved]


@kernel
def _count(
    copies: Codes,
    paths: States,
    lasting: Floats,
    uniforms: Floats,
    first_leg: int,
    counts: _Counts,
    rows: _Counts,
) -> int:
    """End each copy at its accident, and give it a row for each pair of states that occurs.

    `counts` is zero before and after. Return the rows filled.
    """
    length, filled = copies.shape[1], 0
    for copy in range(len(copies)):
        # One draw against the chance of lasting so long is the same as a draw in every second.
        survival, uniform = 1.0, uniforms[copy]
        for t in range(length):
            state, symbol = paths[copy, t], copies[copy, t]
            survival *= lasting[symbol]
            if survival <= uniform or t == length - 1:
                counts[state, 0, symbol] += 1
                break
            counts[state, np.uint64(paths[copy, t + 1] + 1), symbol] += 1

        for state in range(counts.shape[0]):
            for following in range(counts.shape[1]):
                occurs = np.int32(0)
                for symbol in range(SYMBOLS):
                    occurs = np.int32(occurs | counts[state, following, symbol])
                if not occurs:
                    continue
                rows[filled, _LEG], rows[filled, _STATE] = first_leg + copy, state + 1
                rows[filled, _NEXT_STATE] = following
                rows[filled, _ACCIDENTS] = survival <= uniform and following == 0
                for k in range(len(_COUNTS_BY_SYMBOL)):
                    count = 0
                    for symbol in range(SYMBOLS):
                        count += counts[state, following, symbol] * _COUNTS_BY_SYMBOL[k, symbol]
                    rows[filled, _FIRST_COUNT + k] = count
                for symbol in range(SYMBOLS):
                    counts[state, following, symbol] = 0
                filled += 1
    return filled
