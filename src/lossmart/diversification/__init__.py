"""Underwriting diversification: the ratio of Wunder's dissertation (Wisconsin, 2019).

These functions take rows of `diversification.loss_ratios`, or any frame like them.
"""

from lossmart.diversification.correlations import Correlations, estimate_correlations
from lossmart.diversification.mix import Mix, optimize_mix
from lossmart.diversification.ratio import Diversification, measure_diversification

__all__ = [
    "Correlations",
    "Diversification",
    "Mix",
    "estimate_correlations",
    "measure_diversification",
    "optimize_mix",
]
