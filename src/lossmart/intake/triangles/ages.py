"""Turn ages and lags into months. Where they could be counted in two ways, the user is asked."""

import math
from collections.abc import Collection, Mapping

from lossmart.errors import LossmartError
from lossmart.intake.config import Ages
from lossmart.intake.triangles.measures import UNDER_INPUT

_UNITS = {"months": 1, "quarters": 3, "halves": 6, "years": 12}


def age_rule(
    numbers: Collection[float],
    oldest: Mapping[int, float],
    origin_months: int,
    stated_unit: int | None,
    place: str,
) -> Ages:
    """Return how the ages are counted. `oldest` has the last age of each origin, by its start."""
    first = min(numbers)
    are_months = all(number % 3 == 0 for number in numbers) and max(numbers) > 0
    shape = _unit_of_diagonal(oldest)
    # `Development year` often heads 12, 24 and 36.
    if stated_unit == 12 and are_months and len(numbers) > 1:
        stated_unit = None
    unit = stated_unit or shape or (1 if are_months else None)
    if unit is None and origin_months == 12 and 1 < len(oldest) >= max(numbers) - 1:
        unit = 12
    is_contradicted = shape is not None and unit != shape and len(oldest) > 2
    if unit is not None and unit <= origin_months and not is_contradicted:
        word = next(word for word, months in _UNITS.items() if months == unit)
        if unit == 1 and first > 0:
            return "months"
        if first == 0 and (unit > 1 or _step(numbers) == 1):
            return _rule(word, 0)
        if unit > 1 and 0 < first <= 1:
            return _rule(word, 1)
    shown = ", ".join(f"{number:g}" for number in sorted(numbers)[:3])
    likely = next((word for word, months in _UNITS.items() if months == (shape or unit)), "years")
    choices = ["months", "months_from_0"] if likely == "months" else []
    choices = choices or [_rule(likely, 1), _rule(likely, 0)]
    raise LossmartError(
        f"{place}: the ages {shown} can be counted in more than one way. {UNDER_INPUT.capitalize()}"
        f', write "ages: {choices[0]}", or "ages: {choices[1]}" if the first valuation is '
        "numbered 0. Ages may be in months, quarters, halves or years."
    )


def ages_in_months(numbers: Collection[float], rule: Ages) -> dict[float, float]:
    """Return the months from an origin's start that each number stands for."""
    word, _, first = rule.partition("_from_")
    shift = 0 if first != "0" else _step(numbers) if word == "months" else 1
    return {number: (number + shift) * _UNITS[word] for number in numbers}


def _rule(word: str, first: int) -> Ages:
    rules: dict[str, tuple[Ages, Ages]] = {
        "months": ("months_from_0", "months"),
        "quarters": ("quarters_from_0", "quarters_from_1"),
        "halves": ("halves_from_0", "halves_from_1"),
        "years": ("years_from_0", "years_from_1"),
    }
    return rules[word][first]


def _step(numbers: Collection[float]) -> int:
    return math.gcd(*map(int, numbers)) or 1


def _unit_of_diagonal(oldest: Mapping[int, float]) -> int | None:
    """Return the unit in which the origins that are still developing all end on one date."""
    greatest = max(oldest.values(), default=0)
    young = [start for start, age in oldest.items() if age < greatest]
    for unit in _UNITS.values():
        ends = {start: start + unit * age for start, age in oldest.items()}
        last = max(ends.values(), default=0)
        on_diagonal = {start for start, end in ends.items() if end == last}
        if len(on_diagonal) > 1 and len(on_diagonal.intersection(young)) > len(young) / 2:
            return unit
    return None
