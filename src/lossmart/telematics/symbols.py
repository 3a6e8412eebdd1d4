"""What a second's symbol says, and the checks on sequences that a caller passes."""

import numpy as np
from numpy.typing import ArrayLike

from lossmart.errors import LossmartError
from lossmart.numerics.arrays import Integers
from lossmart.numerics.hmm.sequences import Sequences

# symbol = 8 band + 4 hard_brake + 2 big_turn + long_drive
SYMBOLS = 32
BAND, HARD_BRAKE, BIG_TURN, LONG_DRIVE = 8, 4, 2, 1

MAX_SYMBOLS = 1024


def sequences_from(symbols: ArrayLike, lengths: ArrayLike | None) -> Sequences:
    """Check a caller's symbols and lengths. Without lengths, the symbols are one sequence."""
    codes = _whole_numbers(symbols, "symbols")
    sizes = np.array([len(codes)]) if lengths is None else _whole_numbers(lengths, "lengths")
    # One pass checks both ends, since a negative number is huge once it has no sign.
    largest = int(codes.view(codes.dtype.str.replace("i", "u")).max())
    if largest >= min(MAX_SYMBOLS, np.iinfo(codes.dtype).max + 1):
        position = np.flatnonzero((codes < 0) | (codes >= MAX_SYMBOLS))[0]
        raise LossmartError(
            f"symbols has {codes[position]} at position {position}. A symbol is from 0 to "
            f"{MAX_SYMBOLS - 1}."
        )
    bounds = bounds_from(sizes)
    if sizes.max() > len(codes) or sizes.sum() != len(codes):
        raise LossmartError(
            f"lengths adds up to {sum(sizes.tolist()):,}, but there are {len(codes):,} symbols."
        )
    return Sequences(np.ascontiguousarray(codes, dtype=np.min_scalar_type(largest)), bounds)


def bounds_from(lengths: ArrayLike) -> Integers:
    """Check the lengths, and return where each sequence starts and where the last one ends."""
    sizes = _whole_numbers(lengths, "lengths")
    if sizes.min() < 1:
        raise LossmartError(f"lengths has {sizes.min()} at position {sizes.argmin()}.")
    return np.concatenate([[0], np.cumsum(sizes, dtype=np.int64)])


def _whole_numbers(given: ArrayLike, name: str) -> Integers:
    problem = LossmartError(f"{name} must be a flat array of whole numbers, with none missing.")
    try:
        values = np.asarray(given)
    except ValueError:
        raise problem from None
    if values.ndim == 2 and values.shape[1] == 1:  # As hmmlearn takes them.
        values = values[:, 0]
    if not values.size:
        raise LossmartError(f"{name} is empty.")
    if values.dtype.kind == "f" and (np.abs(values) < 2**53).all() and not (values % 1).any():
        values = values.astype(np.int64)
    if values.ndim != 1 or values.dtype.kind not in "iu" or np.ma.is_masked(given):
        raise problem
    return values
