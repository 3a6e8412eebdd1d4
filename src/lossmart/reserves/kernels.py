"""Least squares and White's covariance for many bootstrap draws at once.

An observation touches three coefficients: its year's, the year before's and the intercept. So a
draw costs a few operations an observation. Draws lie along the last axis, where loops vectorise.
"""

import numpy as np
from numpy.typing import NDArray

from lossmart.numerics.arrays import Floats, Integers, kernel
from lossmart.reserves.design import Design

# Fits this close are equally good, and the first stands. Rounding must not choose among them.
TIE = 1e-9

# Below this share of its variance, a pivot has lost too many digits.
_ILL_CONDITIONED = 1e-8


@kernel
def refit(
    design: Design,
    bases: Floats,
    solvers: Floats,
    center: Floats,
    noise: Floats,
    signs: NDArray[np.int8],
) -> tuple[Integers, Floats, Floats, Floats]:
    """Fit `center + noise * signs[:, draw]` in each draw, choosing the candidate anew.

    `solvers[c]` maps X'y to candidate c's parameters. Returns the choices (draws), parameters
    (p, draws), coefficients (k, draws) and residuals (n, draws).
    """
    n, draws = signs.shape
    k = bases.shape[1]
    residuals = np.empty((n, draws))
    scores = np.zeros((k, draws))
    for i in range(n):
        response, sign, middle, size = residuals[i], signs[i], center[i], noise[i]
        for draw in range(draws):
            response[draw] = middle + size * sign[draw]
        _add(scores[design.column[i] - 1], design.prior[i], response)
        _add(scores[design.column[i]], -design.current[i], response)
        _add(scores[k - 1], 1.0, response)

    if len(bases) == 1:
        choices = np.zeros(draws, dtype=np.int64)
        parameters = solvers[0] @ scores
        coefficients = bases[0] @ parameters
    else:
        choices, parameters, coefficients = _search(bases, solvers, scores)

    for i in range(n):
        _add(residuals[i], -design.prior[i], coefficients[design.column[i] - 1])
        _add(residuals[i], design.current[i], coefficients[design.column[i]])
        _add(residuals[i], -1.0, coefficients[k - 1])
    return choices, parameters, coefficients, residuals


@kernel
def meat_entries(design: Design, residuals: Floats) -> Floats:
    """Return the entries of X' diag(e²) X that can be nonzero, in `sandwich_weights` order."""
    years = len(design.years)
    n, draws = residuals.shape
    meat = np.zeros((3 * years, draws))
    for i in range(n):
        now, before = design.column[i], design.column[i] - 1
        prior, current = design.prior[i], -design.current[i]
        error = residuals[i]
        _add_products(meat[before], prior * prior, error, error)
        _add_products(meat[now], current * current, error, error)
        _add_products(meat[years], 1.0, error, error)
        _add_products(meat[years + 1 + before], prior, error, error)
        _add_products(meat[years + 1 + now], current, error, error)
        _add_products(meat[2 * years + 1 + before], prior * current, error, error)
    return meat


def sandwich_weights(solvers: Floats) -> Floats:
    """Return, for each solver S, the map from the meat's entries to the lower triangle of S meat
    S'.

    The entries are the diagonal, the intercept's column, and the entries next to the diagonal.
    """
    rows, columns = np.tril_indices(solvers.shape[1])
    left, right = solvers[:, rows], solvers[:, columns]
    return np.dstack(
        [
            left * right,
            left[..., :-1] * right[..., -1:] + left[..., -1:] * right[..., :-1],
            left[..., :-2] * right[..., 1:-1] + left[..., 1:-1] * right[..., :-2],
        ]
    )


@kernel
def quadratic_forms(triangles: Floats, vectors: Floats) -> Floats:
    """Return v' V⁻¹ v in each draw, or NaN if V is ill-conditioned, overwriting both."""
    size, draws = vectors.shape
    forms = np.zeros(draws)
    for row in range(size):
        start = row * (row + 1) // 2
        # The diagonal ends up holding reciprocals.
        diagonal = triangles[start + row]
        variance = diagonal.copy()
        for column in range(row):
            above = column * (column + 1) // 2
            entry = triangles[start + column]
            for j in range(column):
                _add_products(entry, -1.0, triangles[start + j], triangles[above + j])
            reciprocal = triangles[above + column]
            for draw in range(draws):
                entry[draw] *= reciprocal[draw]
            _add_products(diagonal, -1.0, entry, entry)
            _add_products(vectors[row], -1.0, entry, vectors[column])
        for draw in range(draws):
            if diagonal[draw] > _ILL_CONDITIONED * abs(variance[draw]):
                diagonal[draw] = 1.0 / np.sqrt(diagonal[draw])
                vectors[row, draw] *= diagonal[draw]
                forms[draw] += vectors[row, draw] ** 2
            else:
                diagonal[draw] = 0.0
                forms[draw] = np.nan
    return forms


@kernel
def _search(bases: Floats, solvers: Floats, scores: Floats) -> tuple[Integers, Floats, Floats]:
    """Find each draw's best candidate, and return its index, parameters and coefficients."""
    candidates, k, p = bases.shape
    draws = scores.shape[1]
    trials = solvers.reshape(candidates * p, k) @ scores
    choices = np.zeros(draws, dtype=np.int64)
    most_explained = np.full(draws, -np.inf)
    for candidate in range(candidates):
        moments = bases[candidate].T @ scores
        explained = np.zeros(draws)
        for j in range(p):
            _add_products(explained, 1.0, trials[candidate * p + j], moments[j])
        for draw in range(draws):
            if explained[draw] * (1 - TIE) > most_explained[draw]:
                most_explained[draw] = explained[draw]
                choices[draw] = candidate

    parameters = np.empty((p, draws))
    coefficients = np.zeros((k, draws))
    for j in range(p):
        for draw in range(draws):
            parameters[j, draw] = trials[choices[draw] * p + j, draw]
        for row in range(k):
            for draw in range(draws):
                coefficients[row, draw] += bases[choices[draw], row, j] * parameters[j, draw]
    return choices, parameters, coefficients


@kernel
def _add(total: Floats, weight: float, values: Floats) -> None:
    for draw in range(len(total)):
        total[draw] += weight * values[draw]


@kernel
def _add_products(total: Floats, weight: float, left: Floats, right: Floats) -> None:
    for draw in range(len(total)):
        total[draw] += weight * left[draw] * right[draw]
