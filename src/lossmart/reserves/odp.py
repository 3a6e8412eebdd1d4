"""The over-dispersed Poisson bootstrap of the chain ladder (England and Verrall, 1999; 2002)."""

from typing import NamedTuple

import numpy as np

from lossmart.numerics.arrays import Flags, Floats, Integers, inlined, kernel

# A fitted payment below this share of its origin's ultimate is rounding, not a payment.
_DUST = 1e-12


class Triangle(NamedTuple):
    """The known cells, by origin and then by age, and the pattern that was fitted to them."""

    #: The first cell of each origin, and then the number of cells.
    starts: Integers
    #: For each origin, whether it gets a reserve. The others only inform the factors.
    is_estimated: Flags
    #: For each cell, the cumulative payments and the share of the ultimate that they should be.
    amounts: Floats
    developed: Floats
    #: For each cell, its place among the pattern's ages. It is a fraction on a short diagonal.
    places: Floats
    #: For each cell, whether it and the cell before it are a link that enters a factor.
    ends_link: Flags
    #: The share developed at each of the pattern's ages.
    pattern: Floats


@kernel
def fit_increments(triangle: Triangle) -> tuple[Floats, Floats, float]:
    """Return the fitted increments, the residuals to resample, and the dispersion.

    An increment may span several ages, since a sum of such Poissons has the same dispersion. The
    dispersion is NaN if the increments are no more than the parameters.
    """
    fitted = np.zeros(len(triangle.amounts))
    residuals = np.empty(len(fitted))
    is_age_used = np.zeros(len(triangle.pattern), dtype=np.bool_)
    count, parameters = 0, -1
    for origin in range(len(triangle.is_estimated)):
        first, last = triangle.starts[origin], triangle.starts[origin + 1] - 1
        if triangle.amounts[last] == 0 or triangle.developed[last] == 0:
            continue
        parameters += 1
        ultimate = triangle.amounts[last] / triangle.developed[last]
        amount_before, developed_before = 0.0, 0.0
        for cell in range(first, last + 1):
            share = triangle.developed[cell] - developed_before
            if abs(share) > _DUST:
                fitted[cell] = ultimate * share
                error = triangle.amounts[cell] - amount_before - fitted[cell]
                residuals[count] = error / np.sqrt(abs(fitted[cell]))
                count += 1
                age = int(triangle.places[cell])
                parameters += not is_age_used[age]
                is_age_used[age] = True
            amount_before, developed_before = triangle.amounts[cell], triangle.developed[cell]
    if count == 0 or count <= parameters:
        return fitted, residuals[:0], np.nan
    total, squares = 0.0, 0.0
    for cell in range(count):
        total += residuals[cell]
        squares += residuals[cell] ** 2
    for cell in range(count):
        residuals[cell] = (residuals[cell] - total / count) * np.sqrt(count / (count - parameters))
    return fitted, residuals[:count], squares / (count - parameters)


@kernel
def draw_reserves(
    triangle: Triangle,
    fitted: Floats,
    residuals: Floats,
    dispersion: float,
    draws: int,
    stream: np.random.Generator,
) -> Floats:
    """Return each origin's future payments in each draw, with shape (origins, draws)."""
    latest, before, after = _resample(triangle, fitted, residuals, draws, stream)
    shifts, falls = _refit(triangle.pattern, before, after)
    reserves = np.zeros_like(latest)
    for origin in np.flatnonzero(triangle.is_estimated):
        last = triangle.starts[origin + 1] - 1
        developed = triangle.developed[last] * _between(shifts, triangle.places[last])
        fall = _between(falls, triangle.places[last])
        for draw in range(draws):
            if latest[origin, draw] != 0:
                ultimate = latest[origin, draw] / developed[draw]
                # Gammas of one scale add up to a gamma, so all that rises takes one draw.
                rise = 1 - developed[draw] + fall[draw]
                reserves[origin, draw] = _signed_gamma(ultimate * rise, dispersion, stream)
                reserves[origin, draw] -= _signed_gamma(ultimate * fall[draw], dispersion, stream)
    return reserves


@kernel
def _resample(
    triangle: Triangle, fitted: Floats, residuals: Floats, draws: int, stream: np.random.Generator
) -> tuple[Floats, Floats, Floats]:
    """Return each draw's latest amounts by origin, and its links' sums by step."""
    latest = np.zeros((len(triangle.is_estimated), draws))
    before = np.zeros((len(triangle.pattern), draws))
    after = np.zeros_like(before)
    for origin in range(len(latest)):
        amounts = latest[origin]
        for cell in range(triangle.starts[origin], triangle.starts[origin + 1]):
            step = int(triangle.places[cell]) - 1
            if triangle.ends_link[cell]:
                _add(amounts, before[step])
            mean, spread = fitted[cell], np.sqrt(abs(fitted[cell]))
            if mean != 0:
                for draw in range(draws):
                    amounts[draw] += (
                        mean + spread * residuals[int(stream.random() * len(residuals))]
                    )
            if triangle.ends_link[cell]:
                _add(amounts, after[step])
    return latest, before, after


@kernel
def _refit(pattern: Floats, before: Floats, after: Floats) -> tuple[Floats, Floats]:
    """Return each drawn pattern as a ratio to the fitted one, and its falls from each age on."""
    shifts, falls = np.ones_like(before), np.full_like(before, max(pattern[-1] - 1, 0.0))
    for age in range(len(pattern) - 2, -1, -1):
        for draw in range(before.shape[1]):
            shift = shifts[age + 1, draw]
            # A step that the resampled links give no positive factor keeps its own.
            if before[age, draw] > 0 and after[age, draw] > 0 and pattern[age] > 0:
                shift *= before[age, draw] * pattern[age + 1] / (after[age, draw] * pattern[age])
            change = pattern[age] * shift - pattern[age + 1] * shifts[age + 1, draw]
            shifts[age, draw] = shift
            falls[age, draw] = falls[age + 1, draw] + (change if change > _DUST else 0.0)
    return shifts, falls


@inlined
def _add(amounts: Floats, sums: Floats) -> None:
    for draw in range(len(amounts)):
        sums[draw] += amounts[draw]


@inlined
def _between(by_age: Floats, place: float) -> Floats:
    low = int(place)
    values: Floats = by_age[low].copy()
    if place > low:
        for draw in range(len(values)):
            values[draw] += (place - low) * (by_age[low + 1, draw] - values[draw])
    return values


@inlined
def _signed_gamma(mean: float, dispersion: float, stream: np.random.Generator) -> float:
    # Stating the limits keeps rounding from deciding how many random numbers are drawn.
    if abs(mean) < 1e-9 * dispersion or abs(mean) * _DUST >= dispersion:
        return mean
    return float(np.sign(mean) * dispersion * stream.standard_gamma(abs(mean) / dispersion))
