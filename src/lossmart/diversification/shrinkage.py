"""A valid correlation matrix from pairwise estimates, which do not form one."""

import numpy as np

from lossmart.numerics.arrays import Floats, Integers, divide_or_zero


def shrunk_matrix(
    correlations: Floats, pairs: Floats, lines: Integers, prior_pairs: float
) -> Floats:
    """Shrink each correlation towards its two lines' mean, and clip the negative eigenvalues. Both
    matrices are symmetric, with NaN for an unestimated correlation. `lines` numbers each row's
    line.
    """
    pairs = np.where(np.isnan(correlations), 0.0, pairs)
    np.fill_diagonal(pairs, 0)
    priors = line_means(correlations, pairs, lines)
    blended = blended_matrix(correlations, pairs, priors, prior_pairs)

    eigenvalues, eigenvectors = np.linalg.eigh(blended)
    # Taking the negative part away leaves a matrix that was valid exactly as it was.
    negative = eigenvectors[:, eigenvalues < 0] * np.sqrt(-eigenvalues[eigenvalues < 0])
    clipped = blended + negative @ negative.T
    scales = np.sqrt(np.diag(clipped))
    rescaled: Floats = np.clip(clipped / np.outer(scales, scales), -1, 1)
    np.fill_diagonal(rescaled, 1)
    return rescaled


def line_means(correlations: Floats, pairs: Floats, lines: Integers) -> Floats:
    """Give each pair its two lines' mean correlation. Only estimated pairs have `pairs` above 0."""
    members = (lines[:, None] == np.unique(lines)).astype(float)
    weighted = pairs * np.nan_to_num(correlations)
    means = divide_or_zero(members.T @ weighted @ members, members.T @ pairs @ members)
    return np.asarray(members @ means @ members.T)


def blended_matrix(
    correlations: Floats, pairs: Floats, priors: Floats, prior_pairs: float
) -> Floats:
    """Average each correlation with its prior. The result need not be a valid matrix."""
    weighted = pairs * np.nan_to_num(correlations)
    blended = divide_or_zero(weighted + prior_pairs * priors, pairs + prior_pairs)
    np.fill_diagonal(blended, 1)
    return blended
