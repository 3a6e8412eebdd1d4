"""Reserve bias: Bierens and Bradford (2005), "Are Property-Casualty Insurance Reserves Biased?"

These functions take the rows of `reserves.reserve_revisions` for one scope, or any frame like them.
"""

from lossmart.reserves.bias import fit_reserve_bias
from lossmart.reserves.results import (
    Beta,
    BiasFit,
    SpecificationTest,
    VarianceCurve,
    VariancePoint,
)
from lossmart.reserves.variance import fit_variance_curve

__all__ = [
    "Beta",
    "BiasFit",
    "SpecificationTest",
    "VarianceCurve",
    "VariancePoint",
    "fit_reserve_bias",
    "fit_variance_curve",
]
