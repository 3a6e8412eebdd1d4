"""How a column is headed and formatted, in tables and in hovers. `format.js` knows the kinds."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Column:
    name: str
    label: str
    kind: str
    digits: int = 0


def text(name: str, label: str) -> Column:
    return Column(name, label, "text")


def ordinal(name: str, label: str) -> Column:
    """Show a year, a rank or a class's number, which takes no thousands separator."""
    return Column(name, label, "ordinal")


def count(name: str, label: str) -> Column:
    return Column(name, label, "decimal")


def decimal(name: str, label: str, digits: int = 2) -> Column:
    return Column(name, label, "decimal", digits)


def significant(name: str, label: str) -> Column:
    """Show three significant digits, for a quantity whose scale depends on the data."""
    return Column(name, label, "significant", 3)


def p_value(name: str, label: str) -> Column:
    return Column(name, label, "probability", 3)


def percent(name: str, label: str, digits: int = 1) -> Column:
    return Column(name, label, "percent", digits)


def dollars(name: str, label: str) -> Column:
    return Column(name, label, "dollars")


def interval(like: Column, low: str = "ci_low", high: str = "ci_high") -> tuple[Column, Column]:
    """Show an interval's two ends in the format of its estimate."""
    return (
        Column(low, "Interval from", like.kind, like.digits),
        Column(high, "Interval to", like.kind, like.digits),
    )


def with_interval(estimate: Column) -> tuple[Column, ...]:
    return estimate, *interval(estimate)
