"""Numbers and lists in sentences."""

import math
import re
from collections.abc import Callable, Sequence
from typing import Literal

# A line can break after a hyphen, and leave the sign behind.
_MINUS = "\N{MINUS SIGN}"

Side = Literal["above", "below", "covers", "unknown"]


def side_of_zero(low: float | None, high: float | None) -> Side:
    """Say where an interval lies. A missing end is one that could not be found."""
    if low is not None and low > 0:
        return "above"
    if high is not None and high < 0:
        return "below"
    return "unknown" if low is None and high is None else "covers"


def interval_text(
    confidence: str, low: float | None, high: float | None, shown: Callable[[float], str]
) -> str:
    """Put an interval into words, with `shown` to format its ends."""
    if low is not None and high is not None:
        return f"{confidence} interval {shown(low)} to {shown(high)}"
    if low is not None:
        return f"{confidence} interval from {shown(low)}, with no upper end"
    if high is not None:
        return f"{confidence} interval up to {shown(high)}, with no lower end"
    return "no interval"


def _decimals(size: float) -> int:
    """Return the number of decimal places that gives three significant digits."""
    return max(2 - math.floor(math.log10(abs(size))), 0) if size else 0


def three_digits(value: float) -> str:
    """Format a number to at least three significant digits."""
    return f"{value:,.{_decimals(value)}f}"


def money(dollars: float) -> str:
    """Format dollars to the cent, or to three significant digits if that is finer."""
    return f"${dollars:,.{max(_decimals(dollars), 2)}f}"


def rounded_money(dollars: float) -> str:
    """Format dollars to three significant digits, as in "$12.4 million"."""
    size, sign = float(f"{abs(dollars):.3g}"), _MINUS if dollars < 0 else ""
    for unit, word in ((1e12, "trillion"), (1e9, "billion"), (1e6, "million")):
        if size >= unit:
            return f"{sign}${three_digits(size / unit)} {word}"
    return f"{sign}${three_digits(size)}"


def ordinal(number: int) -> str:
    """Give a rank, as in "1st" and "12th"."""
    is_teen = number % 100 in (11, 12, 13)
    return f"{number}{'th' if is_teen else {1: 'st', 2: 'nd', 3: 'rd'}.get(number % 10, 'th')}"


def change_text(confidence: str, estimate: float, low: float | None, high: float | None) -> str:
    """Format a signed estimate and its interval, all to the same decimal place."""
    decimals = _decimals(max(abs(value or 0) for value in (estimate, low, high)))

    def signed(value: float) -> str:
        return f"{value:+,.{decimals}f}".replace("-", _MINUS)

    return f"{signed(estimate)}, {interval_text(confidence, low, high, signed)}"


def as_percent(share: float) -> str:
    """Format a share as a percentage."""
    return f"{share:z.1%}".replace("-", _MINUS)


def counted(number: int, noun: str) -> str:
    """Give a number with its noun, as in "1 trip" and "2 trips"."""
    return f"{number:,} {noun if number == 1 else noun + 's'}"


def span(first: str | int, last: str | int) -> str:
    """Give a range as "1990 to 1995", or as one value if its ends are equal."""
    return str(first) if first == last else f"{first} to {last}"


def listed(items: Sequence[str]) -> str:
    """Join items as in "a, b and c"."""
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} and {items[-1]}"


def as_clause(sentences: str) -> str:
    """Join whole sentences into one clause, which can follow a colon."""
    parts = re.split(r"\.\s+", sentences.strip().removesuffix("."))
    return "; ".join(
        re.sub(r"^[A-Z](?![A-Z])", lambda first: first[0].lower(), part) for part in parts
    )


def method_name(method: str) -> str:
    """Return a reserving method's name, as the input `selections` also reads it."""
    words = method.replace("bornhuetter_ferguson", "Bornhuetter-Ferguson").replace("_", " ")
    words = words.replace("cape cod", "Cape Cod").replace("benktander", "Benktander")
    return words[0].upper() + words[1:]
