"""Least squares with fixed effects and clustered errors, by the conventions of fixest."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np
import pandas as pd
from scipy import linalg

from lossmart.errors import NotEstimableError
from lossmart.numerics.absorption import FixedEffects, indicators
from lossmart.numerics.arrays import Flags, Floats, Integers
from lossmart.numerics.regression import independent_columns

# A term is lost if other terms and the effects leave less than this of its length.
_COLLINEAR = 1e-9


@dataclass(frozen=True)
class FixedEffectsFit:
    """A fitted regression, with what is needed to test any sum of its terms."""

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
    r_squared: float
    r_squared_within: float
    effects: FixedEffects
    #: Each used row's cluster, numbered as they appear.
    groups: Integers
    residuals: Floats
    #: Orthonormal columns that span the design.
    basis: Floats
    #: One column a term, whose product with the outcome is its estimate.
    row_weights: Floats
    #: One column a lost term: the multiples of the kept terms that make it up.
    aliases: Floats
    #: The small-sample factors of a clustered (CRV1) and of a robust (HC1) variance.
    clustered_factor: float
    robust_factor: float

    def contrast(self, added: Sequence[str], subtracted: Sequence[str] = ()) -> Floats | None:
        """Return weights on the estimates that give this sum, or None if it is not estimable."""
        kept = np.isin(self.terms, added).astype(float) - np.isin(self.terms, subtracted)
        lost = np.isin(self.lost_terms, added).astype(float) - np.isin(self.lost_terms, subtracted)
        return kept if np.allclose(kept @ self.aliases, lost, rtol=0, atol=1e-6) else None

    def row_scores(self, contrasts: Floats) -> Floats:
        """Return each row's scores, whose cross products are the contrasts' robust covariance."""
        scores = self.row_weights @ contrasts.T * self.residuals[:, None]
        return np.asarray(np.sqrt(self.robust_factor) * scores)

    def cluster_scores(self, contrasts: Floats) -> Floats:
        """Return each cluster's scores, whose cross products are the clustered covariance."""
        scale = np.sqrt(self.clustered_factor / self.robust_factor)
        return np.asarray(scale * (indicators(self.groups).T @ self.row_scores(contrasts)))


def fit_fixed_effects(
    frame: pd.DataFrame, outcome: str, terms: Sequence[str], effects: Sequence[str], cluster: str
) -> FixedEffectsFit:
    """Regress an outcome on terms and fixed effects, with errors clustered by one column. A row is
    left out if it has a missing value, or is alone in a level of an effect.
    """
    is_complete = frame[[outcome, *terms, *effects, cluster]].notna().all(axis=1).to_numpy()
    is_used = _without_singletons([_codes(frame[name]) for name in effects], is_complete)
    used = frame[is_used]
    groups = _codes(used[cluster])
    clusters = groups.max(initial=-1) + 1
    if clusters < 2:
        raise NotEstimableError("Fewer than two clusters have complete rows that can be compared.")
    factors = [_codes(used[name]) for name in effects] or [np.zeros(len(used), dtype=np.int64)]

    given = used[[outcome, *terms]].to_numpy(dtype=float)
    absorbed = FixedEffects(factors)
    within = absorbed.within(given)
    # A share or a ratio carries rounding error even if it is constantly zero, hence the floor.
    lengths = np.linalg.norm(given, axis=0) + 1e-5 * np.sqrt(len(used))
    rounding = _COLLINEAR * lengths[0]
    response = within[:, 0]
    if np.linalg.norm(response) <= rounding:
        raise NotEstimableError(f"The fixed effects explain all of {outcome}.")
    is_kept = independent_columns(within[:, 1:], _COLLINEAR, lengths=lengths[1:])
    if not is_kept.any():
        raise NotEstimableError("The fixed effects explain every term.")
    design = within[:, 1:][:, is_kept]
    q, r = linalg.qr(design, mode="economic")
    residuals = response - q @ (q.T @ response)
    parameters = 1 + design.shape[1] + sum(factor.max() for factor in factors)
    # An effect that lies within the clusters costs their errors no degrees of freedom.
    nested = sum(factor.max() for factor in factors if _is_nested(factor, groups))
    if np.linalg.norm(residuals) <= rounding or len(used) <= parameters:
        raise NotEstimableError(f"Its {len(used):,} rows leave no error to measure.")

    row_weights = linalg.solve_triangular(r, q.T).T
    influence = indicators(groups, residuals).T @ row_weights
    correction = clusters / (clusters - 1) * (len(used) - 1) / (len(used) - parameters + nested)
    std_errors = np.sqrt(correction * np.square(influence).sum(axis=0))
    # Two clusters that mirror each other have scores of zero, which would pass for certainty.
    scaled_errors = std_errors * np.linalg.norm(design, axis=0)
    if (scaled_errors <= _COLLINEAR * np.linalg.norm(residuals)).any():
        raise NotEstimableError(f"Its {clusters} clusters are too few to measure an error.")
    return FixedEffectsFit(
        terms=tuple(compress(terms, is_kept)),
        lost_terms=tuple(compress(terms, ~is_kept)),
        estimates=linalg.solve_triangular(r, q.T @ response),
        std_errors=std_errors,
        is_used=is_used,
        design=design,
        clusters=int(clusters),
        r_squared=float(1 - residuals @ residuals / (len(used) * given[:, 0].var())),
        r_squared_within=float(1 - residuals @ residuals / (response @ response)),
        effects=absorbed,
        groups=groups,
        residuals=residuals,
        basis=np.ascontiguousarray(q),
        row_weights=row_weights,
        aliases=row_weights.T @ within[:, 1:][:, ~is_kept],
        clustered_factor=correction,
        robust_factor=len(used) / (len(used) - parameters),
    )


def lost_term_note(term: str) -> str:
    """Tell the reader why one of a fit's lost terms has no estimate."""
    return f"{term} is left out: the effects and the other terms explain all of it."


def variance_inflation(columns: Floats) -> Floats:
    """Return, for each column, one over the share of its variance that the others leave."""
    centered = columns - columns.mean(axis=0)
    r = np.linalg.qr(centered / np.linalg.norm(centered, axis=0), mode="r")
    return np.asarray(np.square(linalg.inv(r)).sum(axis=1))


def _codes(values: pd.Series) -> Integers:
    return np.asarray(pd.factorize(values, use_na_sentinel=False)[0], dtype=np.int64)


def _is_nested(factor: Integers, groups: Integers) -> bool:
    return bool(len(np.unique(factor * len(groups) + groups)) == factor.max() + 1)


def _without_singletons(factors: Sequence[Integers], is_used: Flags) -> Flags:
    """Drop rows that are alone in a level, again and again, since dropping one can make another."""
    while True:
        remaining = is_used.copy()
        for factor in factors:
            remaining &= np.bincount(factor, weights=remaining)[factor] > 1
        if (remaining == is_used).all():
            return remaining
        is_used = remaining
