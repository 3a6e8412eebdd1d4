"""The doubly robust comparison of Sant'Anna and Zhao (2020), as weights on companies' changes.

A regression among the controls predicts each company's change from its covariates, and a logit of
being treated reweights the controls. The estimate is right if either is. Given the covariates it
is linear in the changes, so its errors come from its weights as those of a plain comparison do.
"""

import numpy as np

from lossmart.numerics.arrays import Flags, Floats, Integers, kernel

# A column is collinear if the earlier ones leave less than this of its sum of squares.
_COLLINEAR = 1e-10
_MAX_STEPS = 30
# Newton's method squares its error, so a step this small leaves none that matters.
_LAST_STEP = 1e-5
# The limits of R's did: a control with a higher propensity gets no weight, and any company with a
# higher one than the second shows that the groups do not overlap.
_TRIMMED, _NO_OVERLAP = 0.995, 0.999


@kernel
def doubly_robust_weights(
    changes: Floats, is_treated: Flags, is_control: Flags, covariates: Floats, bases: Integers
) -> tuple[Floats, Floats, Flags]:
    """Return the weights, the changes less their predictions, and which comparisons have them.

    The first three arguments have a row a comparison and a column a company. `covariates` is by
    year, covariate and company, and each comparison takes those of its base year.
    """
    weights, residuals = np.zeros(changes.shape), np.zeros(changes.shape)
    has_overlap = np.zeros(len(changes), dtype=np.bool_)
    logit = np.zeros(0)
    for row in range(len(changes)):
        treated, controls = np.flatnonzero(is_treated[row]), np.flatnonzero(is_control[row])
        companies, count = np.concatenate((treated, controls)), len(treated)
        design = _design(covariates[bases[row]], companies)
        if len(controls) <= len(design):
            continue
        # A cohort's comparisons have nearly the same logit, so the last one is a good start.
        odds = _fit_logit(design, count, logit) if len(logit) == len(design) else np.zeros(0)
        if not len(odds):
            logit = np.zeros(len(design))
            logit[0] = np.log(count / len(controls))
            odds = _fit_logit(design, count, logit)
        if not len(odds) or odds.max() >= _NO_OVERLAP / (1 - _NO_OVERLAP):
            logit = np.zeros(0)
            continue
        used = changes[row][companies]
        found = _adjusted(design, count, odds, used)
        has_overlap[row] = len(found) > 0
        for at in range(len(found)):
            weights[row, companies[at]], residuals[row, companies[at]] = found[at], used[at]
    return weights, residuals, has_overlap


@kernel
def unexplained(changes: Floats, covariates: Floats) -> Floats:
    """Return the changes less their regression on the covariates, scaled up for what it fits by
    chance. They are NaN where missing, and everywhere if it would fit them all.
    """
    residuals, companies = np.full(len(changes), np.nan), np.flatnonzero(~np.isnan(changes))
    size = len(companies)
    if size > len(covariates) + 1:
        design, used = _design(covariates, companies), changes[companies]
        used -= _combined(design, _products(design, used) / size)
        residuals[companies] = used * np.sqrt((size - 1) / (size - len(design)))
    return residuals


@kernel
def _design(covariates: Floats, companies: Integers) -> Floats:
    """Return a constant and the covariates as orthogonal rows, without any that add nothing."""
    size = len(companies)
    design = np.ones((len(covariates) + 1, size))
    kept = 1
    for covariate in covariates:
        column = design[kept]
        for at in range(size):
            column[at] = covariate[companies[at]]
        rounding = _COLLINEAR**2 * _dot(column, column)
        _add(column, -_dot(column, design[0]) / size, design[0])
        spread = _dot(column, column)
        for earlier in design[1:kept]:
            _add(column, -_dot(column, earlier) / size, earlier)
        left = _dot(column, column)
        if left > max(rounding, _COLLINEAR * spread):
            column *= np.sqrt(size / left)
            kept += 1
    return design[:kept]


@kernel
def _fit_logit(design: Floats, treated: int, coefficients: Floats) -> Floats:
    """Fit in place the logit of being among the first `treated` companies, and return the odds.

    There are none if the likelihood has no maximum, as when a covariate separates the groups.
    """
    size = design.shape[1]
    errors, variances = np.empty(size), np.empty(size)
    for _ in range(_MAX_STEPS):
        odds = np.exp(np.minimum(_combined(design, coefficients), 30.0))
        for at in range(size):
            share = odds[at] / (1 + odds[at])
            errors[at], variances[at] = (at < treated) - share, share * (1 - share)
        step = _solved(design, variances, _products(design, errors))
        if not len(step):
            break
        largest = np.abs(step).max()
        # A full step from far away can overshoot.
        coefficients += step / max(1.0, largest / 2)
        if largest < _LAST_STEP:
            return np.asarray(odds * (1 + _combined(design, step)))
    return np.zeros(0)


@kernel
def _adjusted(design: Floats, treated: int, odds: Floats, changes: Floats) -> Floats:
    """Return the weights, and take the predictions off the changes. There are no weights if the
    controls cannot predict the treated companies' changes.
    """
    is_control = np.ones(len(odds))
    is_control[:treated] = 0
    slopes = _solved(design, is_control, _products(design, is_control * changes))
    weights = odds * is_control * (odds < _TRIMMED / (1 - _TRIMMED))
    if not len(slopes) or weights.sum() == 0:
        return np.zeros(0)
    changes -= _combined(design, slopes)
    weights /= -weights.sum()
    weights[:treated] = 1 / treated
    # The regression removes whatever difference in the covariates the logit leaves.
    imbalance = _solved(design, is_control, _products(design, weights))
    return np.asarray(weights - is_control * _combined(design, imbalance))


@kernel
def _solved(design: Floats, weights: Floats, right: Floats) -> Floats:
    """Solve the weighted normal equations, or return nothing if they are singular."""
    size = len(design)
    system = np.zeros((size, size + 1))
    for row in range(size):
        weighted = design[row] * weights
        for column in range(row, size):
            system[row, column] = system[column, row] = _dot(weighted, design[column])
        system[row, size] = right[row]
    total = system[0, 0]
    for row in range(size):
        if not system[row, row] > _COLLINEAR * total:
            return np.zeros(0)
        system[row] /= system[row, row]
        for other in range(size):
            if other != row:
                _add(system[other], -system[other, row], system[row])
    return system[:, size].copy()


@kernel
def _products(design: Floats, values: Floats) -> Floats:
    return np.array([_dot(design[row], values) for row in range(len(design))])


@kernel
def _combined(design: Floats, coefficients: Floats) -> Floats:
    total = np.zeros(design.shape[1])
    for row in range(len(design)):
        _add(total, coefficients[row], design[row])
    return total


@kernel
def _dot(first: Floats, second: Floats) -> float:
    total = 0.0
    for at in range(len(first)):
        total += first[at] * second[at]
    return total


@kernel
def _add(total: Floats, multiple: float, values: Floats) -> None:
    for at in range(len(total)):
        total[at] += multiple * values[at]
