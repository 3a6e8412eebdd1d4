"""Numbers and lists in sentences."""

import math
from collections.abc import Callable, Sequence
from typing import Literal

# A line can break after a hyphen, and leave the sign behind.
_MINUS = "\N{MINUS SIGN}"

Side = Literal["above", "below", "covers", "unknown"]


def side_of_zero(low: float | None, high: float | None) -> Side:
    """Where an interval lies. A missing end is one that could not be found."""
    if low is not None and low > 0:
        return "above"
    if high is not None and high < 0:
        return "below"
    return "unknown" if low is None and high is None else "covers"


def interval_text(
    level: str, low: float | None, high: float | None, shown: Callable[[float], str]
) -> str:
    if low is not None and high is not None:
        return f"{level} interval {shown(low)} to {shown(high)}"
    if low is not None:
        return f"{level} interval from {shown(low)}, with no upper end"
    if high is not None:
        return f"{level} interval up to {shown(high)}, with no lower end"
    return "no interval"


def _decimals(size: float) -> int:
    """Enough for three significant digits."""
    return max(2 - math.floor(math.log10(abs(size))), 0) if size else 0


def figures(value: float) -> str:
    return f"{value:,.{_decimals(value)}f}"


def money(dollars: float) -> str:
    return f"${dollars:,.{max(_decimals(dollars), 2)}f}"


def change_text(level: str, estimate: float, low: float | None, high: float | None) -> str:
    """A signed estimate and its interval, all to the same decimal place."""
    decimals = _decimals(max(abs(value or 0) for value in (estimate, low, high)))

    def signed(value: float) -> str:
        return f"{value:+,.{decimals}f}".replace("-", _MINUS)

    return f"{signed(estimate)}, {interval_text(level, low, high, signed)}"


def as_percent(share: float) -> str:
    return f"{share:.1%}".replace("-", _MINUS)


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def span(first: str | int, last: str | int) -> str:
    return str(first) if first == last else f"{first} to {last}"


def listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
