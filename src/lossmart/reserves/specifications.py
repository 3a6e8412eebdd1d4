"""The three specifications, each as a choice among linear maps from parameters to coefficients."""

from dataclasses import dataclass

import numpy as np

from lossmart.errors import NotEstimableError
from lossmart.numerics.arrays import Flags, Floats, Integers
from lossmart.numerics.regression import independent_columns
from lossmart.reserves.design import Design
from lossmart.reserves.kernels import TIE
from lossmart.reserves.results import Specification

# Relative to columns of unit length. The bootstrap solves normal equations, which square it.
RANK_TOLERANCE = 1e-6
NEGLIGIBLE = 1e-8


@dataclass(frozen=True)
class Model:
    """Candidate regressions, of which least squares picks one. Only `piecewise` has several.

    Shapes use c candidates, n observations, k coefficients and p parameters. The intercept, if it
    is in the model, is the last parameter.
    """

    bases: Floats  # (c, k, p): coefficients = basis @ parameters
    regressors: Floats  # (c, n, p)
    influence: Floats  # (c, p, n): parameters = influence @ response
    is_identified: Flags  # (k,)
    is_fragile: Flags  # (k,): depends on an observation that is fitted exactly
    tested_betas: Integers  # parameters in the joint test
    tested_intercept: Integers  # the intercept's parameter, or none
    kinks: Integers | None = None


def build_model(design: Design, specification: Specification, kink_year: int | None) -> Model:
    """Set up a specification's candidate regressions, or raise if the data cannot support it."""
    if not (design.prior.any() or design.current.any()):
        raise NotEstimableError("Every reserve is zero.")
    if specification == "piecewise":
        return _piecewise(design, kink_year)
    return _one_beta_a_year(design, has_intercept=specification == "intercept")


def piecewise_basis(years: Integers, kink: int) -> Floats:
    """Return the map from (theta1 - 1, theta2 - 1, intercept) to the coefficients (equation 34)."""
    knots = [years[0], kink, years[-1]]
    basis = np.zeros((len(years) + 1, 3))
    basis[:-1, 0] = np.interp(years, knots, [0, 1, 0])
    basis[:-1, 1] = np.interp(years, knots, [0, 0, 1])
    basis[-1, 2] = 1.0
    return basis


def best_fit(regressors: Floats, response: Floats) -> tuple[Integers, Floats]:
    """Return the candidates with the least squared error, and the first one's fitted values."""
    orthonormal = np.linalg.qr(regressors).Q
    coordinates = response @ orthonormal
    explained = (coordinates**2).sum(axis=1)
    best = np.flatnonzero(explained >= explained.max() * (1 - TIE))
    return best, orthonormal[best[0]] @ coordinates[best[0]]


def _identified(matrix: Floats, is_kept: Flags) -> Flags:
    """Flag the kept columns that have no part in making up a dropped one."""
    columns = _unit_columns(matrix)
    multiples = np.linalg.lstsq(columns[:, is_kept], columns[:, ~is_kept])[0]
    is_identified = is_kept.copy()
    is_identified[is_kept] = (np.abs(multiples) < RANK_TOLERANCE).all(axis=1)
    return is_identified


def _one_beta_a_year(design: Design, has_intercept: bool) -> Model:
    matrix = design.matrix()
    if not has_intercept:
        matrix[:, -1] = 0.0
    is_kept = independent_columns(matrix, RANK_TOLERANCE, pivot=True)
    kept = np.flatnonzero(is_kept)
    is_identified = _identified(matrix, is_kept)
    if not is_identified[:-1].any():
        raise NotEstimableError(
            "No beta is identified: the reserves do not vary enough to tell one year's from "
            "the next."
        )
    regressors = matrix[np.newaxis, :, kept]
    influence, is_exact = _least_squares(regressors)
    weights = _unit_columns(influence[0].T) ** 2
    is_fragile = np.zeros_like(is_identified)
    is_fragile[kept] = weights[is_exact[0]].sum(axis=0) > NEGLIGIBLE
    # White's covariance is singular along a fragile beta, which would make Wald infinite.
    is_tested = (is_identified & ~is_fragile)[kept]
    is_beta = kept < len(design.years)
    return Model(
        bases=np.ascontiguousarray(np.eye(matrix.shape[1])[np.newaxis, :, kept]),
        regressors=regressors,
        influence=influence,
        is_identified=is_identified,
        is_fragile=is_fragile,
        tested_betas=np.flatnonzero(is_tested & is_beta),
        tested_intercept=np.flatnonzero(is_tested & ~is_beta),
    )


def _piecewise(design: Design, kink_year: int | None) -> Model:
    first, last = design.years[[0, -1]]
    if kink_year is not None and not first < kink_year < last:
        raise NotEstimableError(f"The kink, {kink_year}, is not between {first} and {last}.")
    kinks = design.years[1:-1] if kink_year is None else np.array([kink_year])
    if not len(kinks):
        raise NotEstimableError("A kink needs three years of reserves.")
    if len(design.payments) <= 3:
        raise NotEstimableError("Three parameters need more than three observations.")
    bases = np.stack([piecewise_basis(design.years, kink) for kink in kinks])
    regressors = design.matrix() @ bases
    usable = np.flatnonzero(
        np.linalg.svd(_unit_columns(regressors), compute_uv=False)[:, -1] > RANK_TOLERANCE
    )
    influence, is_exact = _least_squares(regressors[usable])
    # A segment that passes exactly through one observation fits noise, and has no error.
    is_supported = ~is_exact.any(axis=1)
    usable = usable[is_supported]
    if not len(usable):
        raise NotEstimableError("Too few reserves lie on one side of the kink to fix its slope.")
    return Model(
        bases=bases[usable],
        regressors=regressors[usable],
        influence=influence[is_supported],
        is_identified=np.ones(bases.shape[1], dtype=bool),
        is_fragile=np.zeros(bases.shape[1], dtype=bool),
        tested_betas=np.array([0, 1]),
        tested_intercept=np.array([2]),
        kinks=kinks[usable],
    )


def _least_squares(regressors: Floats) -> tuple[Floats, Flags]:
    """Return each candidate's influence matrix, and which observations have a leverage of one."""
    orthonormal, triangle = np.linalg.qr(regressors)
    influence = np.linalg.solve(triangle, orthonormal.mT)
    return influence, (orthonormal**2).sum(axis=-1) > 1 - NEGLIGIBLE


def _unit_columns(matrix: Floats) -> Floats:
    lengths = np.linalg.norm(matrix, axis=-2, keepdims=True)
    scaled: Floats = matrix / np.where(lengths > 0, lengths, 1.0)
    return scaled
