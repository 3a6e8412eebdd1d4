"""The smallest effect that a panel could detect."""

from dataclasses import dataclass

from scipy import special


@dataclass(frozen=True)
class DetectableEffect:
    std_error: float
    power: float
    detectable_effect: float


def detectable_effect(
    std_error: float, degrees: float, level: float, power: float
) -> DetectableEffect:
    """Find the effect that a two-sided t-test finds with this probability (Bloom, 1995)."""
    errors = special.stdtrit(degrees, 1 - level / 2) + special.stdtrit(degrees, power)
    return DetectableEffect(std_error, power, float(errors * std_error))
