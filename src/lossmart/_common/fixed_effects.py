"""Least squares with fixed effects and clustered errors, by the conventions of fixest."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import linalg, sparse, stats

from lossmart._common.arrays import Flags, Floats, Integers
from lossmart._errors import NotEstimableError

# A term is lost if other terms and the effects leave less than this of its length.
_COLLINEAR = 1e-9


@dataclass(frozen=True)
class FixedEffectsFit:
    terms: tuple[str, ...]
    #: Terms that the fixed effects or the earlier terms explain in full.
    lost_terms: tuple[str, ...]
    estimates: Floats
    #: Clustered, with the CRV1 correction.
    std_errors: Floats
    #: Which rows of the frame were used.
    is_used: Flags
    #: The terms in those rows, less their fixed effects.
    design: Floats
    clusters: int
    r_squared_within: float

    def p_values(self) -> Floats:
        t = np.abs(self.estimates) / self.std_errors
        return np.asarray(2 * stats.t.sf(t, self.clusters - 1))

    def margins(self, significance_level: float) -> Floats:
        """Half the width of each interval."""
        return np.asarray(stats.t.isf(significance_level / 2, self.clusters - 1) * self.std_errors)


def fit_fixed_effects(
    frame: pd.DataFrame, outcome: str, terms: Sequence[str], effects: Sequence[str], cluster: str
) -> FixedEffectsFit:
    """Rows with a missing value are left out, and so is a row that is alone in an effect."""
    is_complete = frame[[outcome, *terms, *effects, cluster]].notna().all(axis=1).to_numpy()
    is_used = _without_singletons([_codes(frame[name]) for name in effects], is_complete)
    used = frame[is_used]
    groups = _codes(used[cluster])
    if (clusters := len(set(groups))) < 2:
        raise NotEstimableError("Fewer than two clusters have complete rows that can be compared.")
    factors = [_codes(used[name]) for name in effects] or [np.zeros(len(used), dtype=np.int64)]

    given = used[[outcome, *terms]].to_numpy(dtype=float)
    within = _absorb(given, factors)
    # Rounding leaves dust of a share or a ratio that is constant, even if it is constantly zero.
    dust = _COLLINEAR * np.linalg.norm(given, axis=0) + 1e-14 * np.sqrt(len(used))
    if np.linalg.norm(response := within[:, 0]) <= dust[0]:
        raise NotEstimableError(f"The fixed effects explain all of {outcome}.")
    is_kept = _independent_columns(within[:, 1:], dust[1:])
    if not is_kept.any():
        raise NotEstimableError("The fixed effects explain every term.")
    design = within[:, 1:][:, is_kept]
    q, r = linalg.qr(design, mode="economic")
    residuals = response - q @ (q.T @ response)
    # An effect that lies within the clusters costs no degrees of freedom.
    parameters = 1 + design.shape[1] + sum(f.max() for f in factors if not _is_nested(f, groups))
    if np.linalg.norm(residuals) <= dust[0] or len(used) <= parameters:
        raise NotEstimableError(f"Its {len(used):,} rows leave no error to measure.")

    influence = linalg.solve_triangular(r, (_indicators(groups).T @ (q * residuals[:, None])).T)
    correction = clusters / (clusters - 1) * (len(used) - 1) / (len(used) - parameters)
    std_errors = np.sqrt(correction * np.square(influence).sum(axis=1))
    # Two clusters that mirror each other have scores of zero, which would pass for certainty.
    if (
        std_errors * np.linalg.norm(design, axis=0) <= _COLLINEAR * np.linalg.norm(residuals)
    ).any():
        raise NotEstimableError(f"Its {clusters} clusters are too few to measure an error.")
    return FixedEffectsFit(
        terms=tuple(term for term, kept in zip(terms, is_kept, strict=True) if kept),
        lost_terms=tuple(term for term, kept in zip(terms, is_kept, strict=True) if not kept),
        estimates=linalg.solve_triangular(r, q.T @ response),
        std_errors=std_errors,
        is_used=is_used,
        design=design,
        clusters=clusters,
        r_squared_within=float(1 - residuals @ residuals / (response @ response)),
    )


def variance_inflation(columns: Floats) -> Floats:
    """For each column, one over the share of its variance that the others leave unexplained."""
    centered = columns - columns.mean(axis=0)
    r = np.linalg.qr(centered / np.linalg.norm(centered, axis=0), mode="r")
    return np.asarray(np.square(linalg.inv(r)).sum(axis=1))


def _codes(values: pd.Series) -> Integers:
    return np.asarray(pd.factorize(values, use_na_sentinel=False)[0], dtype=np.int64)


def _indicators(codes: Integers) -> sparse.csr_array:
    return sparse.csr_array((np.ones(len(codes)), (np.arange(len(codes)), codes)))


def _is_nested(factor: Integers, groups: Integers) -> bool:
    return bool(len(np.unique(factor * len(groups) + groups)) == factor.max() + 1)


def _without_singletons(factors: Sequence[Integers], is_used: Flags) -> Flags:
    """Dropping one singleton can make another."""
    while True:
        remaining = is_used.copy()
        for factor in factors:
            remaining &= np.bincount(factor, weights=remaining)[factor] > 1
        if (remaining == is_used).all():
            return remaining
        is_used = remaining


def _absorb(columns: Floats, factors: Sequence[Integers]) -> Floats:
    """Exactly, not by iteration: the largest factor by its means, the others as dummies."""
    largest, *others = sorted(factors, key=lambda factor: -factor.max())
    members = _indicators(largest)
    sizes = np.bincount(largest)[:, None]

    def demeaned(values: Floats) -> Floats:
        return np.asarray(values - (members.T @ values / sizes)[largest])

    if not others:
        return demeaned(columns)
    dummies = demeaned(np.hstack([_indicators(factor).toarray() for factor in others]))
    left, lengths, _ = linalg.svd(dummies, full_matrices=False)
    basis = left[:, lengths > _COLLINEAR]
    within = demeaned(columns)
    return np.asarray(within - basis @ (basis.T @ within))


def _independent_columns(columns: Floats, dust: Floats) -> Flags:
    """Of two collinear columns, the earlier stays."""
    is_kept = np.zeros(columns.shape[1], dtype=bool)
    basis = np.empty((len(columns), 0))
    for position, rest in enumerate(columns.T):
        for _ in range(2):  # The second pass removes the first one's rounding.
            rest = rest - basis @ (basis.T @ rest)
        if (length := np.linalg.norm(rest)) > dust[position]:
            is_kept[position] = True
            basis = np.column_stack([basis, rest / length])
    return is_kept
