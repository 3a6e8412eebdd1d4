"""Split and convert plain rows in one pass over their bytes. Any other row stops the pass.

The text must end with a line feed, which ends every scan, so that none checks its bounds.
"""

import numpy as np
from numpy.typing import NDArray

from lossmart.numerics.arrays import Integers, lean_kernel

Bytes = NDArray[np.uint8]

#: The forms of a column. Of a `START`, only the first ten characters are kept.
UNUSED, TEXT, START, NUMBER, DATE, TIME = range(6)
#: The orders of day and month. A date that starts with its year is taken under each.
NO_ORDER, DAY_FIRST, MONTH_FIRST = range(3)
#: The value of a blank date or time. As a double it is NaN, which no number gives.
BLANK = np.iinfo(np.int64).max

_ODD = -1
_LINE_FEED, _RETURN, _SPACE, _QUOTE, _MINUS, _POINT, _SLASH, _ZERO, _NINE, _COLON = b'\n\r "-./09:'
_A, _M, _P, _T, _Z, _TILDE = b"AMPTZ~"
_START_LENGTH = 10
# Up to here a double holds the digits exactly, so one division rounds as a full parser does.
_MOST_DIGITS = 15
_POWERS_OF_TEN = np.array([float(10**power) for power in range(_MOST_DIGITS + 1)])
_FIRST_YEAR, _LAST_YEAR = 1900, 2099
# For each month of those years, and the one after, its first day since 1970.
_MONTH_STARTS = (
    np.arange(f"{_FIRST_YEAR}-01", f"{_LAST_YEAR + 1}-02", dtype="datetime64[M]")
    .astype("datetime64[D]")
    .astype(np.int64)
)


@lean_kernel
def parse_rows(
    text: Bytes,
    separator: int,
    decimal_mark: int,
    forms: Integers,
    orders: Integers,
    slots: Integers,
    values: Integers,
    characters: Bytes,
    offsets: NDArray[np.int32],
    sizes: Integers,
) -> tuple[int, int]:
    """Fill `values`, until it is full or the text ends. Return the rows and the bytes taken.

    Column `i` has `forms[i]` and `orders[i]`, and fills row `slots[i]` of each output. A number is
    stored as the bits of a double, a date in days and a time in microseconds. A text is stored as
    its index among the slot's `sizes` texts, which `characters` and `offsets` hold as Arrow does.
    If a row is not plain, no rows are taken.
    """
    numbers = values.view(np.float64)
    at = row = 0
    while row < values.shape[1] and at < len(text):
        for column in range(len(forms)):
            form, slot = forms[column], slots[column]
            is_quoted = _byte(text, at) == _QUOTE
            at += is_quoted
            stop = _QUOTE if is_quoted else separator
            if form == UNUSED:
                at = _text_end(text, at, stop)
            elif form <= START:
                start, at = at, _text_end(text, at, stop)
                length = at - start if form == TEXT else min(at - start, _START_LENGTH)
                size = sizes[slot]
                used = offsets[slot, size]
                # A run of equal texts is stored once.
                differs = size == 0 or used - offsets[slot, size - 1] != length
                if not differs:
                    for index in range(length):
                        earlier = characters[slot, np.uint64(used - length + index)]
                        differs |= earlier != _byte(text, start + index)
                if differs:
                    for index in range(length):
                        character = _byte(text, start + index)
                        if character > _TILDE:
                            return 0, 0
                        characters[slot, np.uint64(used + index)] = character
                    if length and _byte(text, start) <= _SPACE:
                        return 0, 0
                    offsets[slot, size + 1] = used + length
                    sizes[slot] = size + 1
                values[slot, row] = sizes[slot] - 1
            elif _ends_cell(_byte(text, at), stop):
                values[slot, row] = BLANK
            elif form == NUMBER:
                at, numbers[slot, row] = _number(text, at, decimal_mark)
            else:
                at, value = _date(text, at, orders[column])
                if form == TIME and at != _ODD:
                    at, clock = _clock(text, at)
                    value = value * 86_400_000_000 + clock
                values[slot, row] = value
            if at == _ODD or (is_quoted and _byte(text, at) != _QUOTE):
                return 0, 0
            at += is_quoted
            is_last = column == len(forms) - 1
            if is_last and _byte(text, at) == _RETURN:
                at += 1
            if _byte(text, at) != (_LINE_FEED if is_last else separator):
                return 0, 0
            at += 1
        row += 1
    return row, at


@lean_kernel
def whole_records(text: Bytes, separator: int) -> int:
    """Return the length of the text up to its last line break that is outside quotation marks."""
    length, is_quoted, may_open = 0, False, True
    # A carriage return at the very end may be half of a line break.
    for at in range(len(text) - (text[-1] == _RETURN)):
        character = text[at]
        if character == _QUOTE and (is_quoted or may_open):
            # A doubled mark closes the quotation and opens it again.
            is_quoted, may_open = not is_quoted, True
        elif not is_quoted:
            may_open = _ends_cell(character, separator)
            if character == _LINE_FEED or (character == _RETURN and text[at + 1] != _LINE_FEED):
                length = at + 1
    return length


@lean_kernel
def _byte(text: Bytes, at: int) -> int:
    # An unsigned index spares the test for one that counts from the end.
    return np.int64(text[np.uint64(at)])  # type: ignore[return-value]


@lean_kernel
def _ends_cell(character: int, stop: int) -> bool:
    return (character == stop) | (character == _LINE_FEED) | (character == _RETURN)


@lean_kernel
def _text_end(text: Bytes, at: int, stop: int) -> int:
    while not _ends_cell(_byte(text, at), stop):
        at += 1
    return at


@lean_kernel
def _digits(text: Bytes, at: int, value: int) -> tuple[int, int]:
    """Return where the digits end, and `value` with them written after it."""
    while _byte(text, at) >= _ZERO and _byte(text, at) <= _NINE:
        value = 10 * value + _byte(text, at) - _ZERO
        at += 1
    return at, value


@lean_kernel
def _number(text: Bytes, at: int, decimal_mark: int) -> tuple[int, float]:
    """Read a number such as `-12.5`."""
    is_negative = _byte(text, at) == _MINUS
    start = at + is_negative
    at, digits = _digits(text, start, 0)
    wholes, decimals = at - start, 0
    if _byte(text, at) == decimal_mark:
        start = at + 1
        at, digits = _digits(text, start, digits)
        decimals = at - start
    if wholes == 0 or wholes + decimals > _MOST_DIGITS:
        return _ODD, 0.0
    number = digits / _POWERS_OF_TEN[decimals]
    return at, -number if is_negative else number


@lean_kernel
def _date(text: Bytes, at: int, order: int) -> tuple[int, int]:
    """Read a date such as `2024-05-06`, or `5/6/2024` if there is an order, as days since 1970."""
    first_end, first = _digits(text, at, 0)
    mark = _byte(text, first_end)
    if mark != _MINUS and mark != _SLASH and mark != _POINT:
        return _ODD, 0
    second_end, second = _digits(text, first_end + 1, 0)
    if _byte(text, second_end) != mark or second_end - first_end > 3:
        return _ODD, 0
    end, third = _digits(text, second_end + 1, 0)
    first_length, third_length = first_end - at, end - second_end - 1
    if first_length == 4 and third_length <= 2:
        year, month, day = first, second, third
    elif first_length > 2 or third_length != 4 or order == NO_ORDER:
        return _ODD, 0
    elif order == DAY_FIRST:
        year, month, day = third, second, first
    else:
        year, month, day = third, first, second
    if not (_FIRST_YEAR <= year <= _LAST_YEAR and 1 <= month <= 12 and day >= 1):
        return _ODD, 0
    index = 12 * (year - _FIRST_YEAR) + month - 1
    days = _MONTH_STARTS[index] + day - 1
    return (end if days < _MONTH_STARTS[index + 1] else _ODD), days


@lean_kernel
def _clock(text: Bytes, at: int) -> tuple[int, int]:
    """Read what follows a date, such as `T08:30:15.25Z` or ` 8:30 PM`, as microseconds."""
    if _byte(text, at) != _SPACE and _byte(text, at) != _T:
        return _ODD, 0
    hour_end, hour = _digits(text, at + 1, 0)
    if not 2 <= hour_end - at <= 3 or _byte(text, hour_end) != _COLON:
        return _ODD, 0
    at, minute = _digits(text, hour_end + 1, 0)
    is_sound = at - hour_end == 3 and minute < 60
    second = microseconds = 0
    if _byte(text, at) == _COLON:
        start = at + 1
        at, second = _digits(text, start, 0)
        is_sound &= at - start == 2 and second < 60
        if _byte(text, at) == _POINT:
            start = at + 1
            at, microseconds = _digits(text, start, 0)
            is_sound &= 1 <= at - start <= 6
            for _ in range(6 - (at - start)):
                microseconds *= 10
    if _byte(text, at) == _Z:
        at += 1
    elif _byte(text, at) == _SPACE:
        half = _byte(text, at + 1)
        if (half != _A and half != _P) or _byte(text, at + 2) != _M or not 1 <= hour <= 12:
            return _ODD, 0
        hour = hour % 12 + (12 if half == _P else 0)
        at += 3
    seconds = 3600 * hour + 60 * minute + second
    return (at if is_sound and hour < 24 else _ODD), 1_000_000 * seconds + microseconds
