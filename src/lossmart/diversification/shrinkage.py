"""A valid correlation matrix from pairwise estimates, which do not form one."""

import numpy as np

from lossmart.numerics.arrays import Floats, Integers


def shrunk_matrix(
    correlations: Floats, pairs: Floats, lines: Integers, prior_pairs: float
) -> Floats:
    """Both matrices are symmetric, with NaN for an unestimated correlation. `lines` is by part."""
    pairs = np.where(np.isnan(correlations), 0.0, pairs)
    np.fill_diagonal(pairs, 0)
    evidence = pairs * np.nan_to_num(correlations)
    members = (lines[:, None] == np.unique(lines)).astype(float)
    line_means = _quotient(members.T @ evidence @ members, members.T @ pairs @ members)
    priors = members @ line_means @ members.T
    blended = _quotient(evidence + prior_pairs * priors, pairs + prior_pairs)
    np.fill_diagonal(blended, 1)

    values, vectors = np.linalg.eigh(blended)
    # Taking the negative part away leaves a matrix that was valid exactly as it was.
    negative = vectors[:, values < 0] * np.sqrt(-values[values < 0])
    clipped = blended + negative @ negative.T
    scales = np.sqrt(np.diag(clipped))
    rescaled: Floats = np.clip(clipped / np.outer(scales, scales), -1, 1)
    np.fill_diagonal(rescaled, 1)
    return rescaled


def _quotient(sums: Floats, counts: Floats) -> Floats:
    return np.asarray(np.divide(sums, counts, out=np.zeros_like(sums), where=counts > 0))
