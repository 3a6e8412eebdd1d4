"""The effect of a state law on insurers' risk-taking, after Jiang's dissertation (Temple, 2022).

These functions take rows of `law.law_panel`, or any frame like them.
"""

from lossmart.law.group_time import GroupTimeEffects, estimate_group_time
from lossmart.law.regressions import LawRegression, fit_law_regression

__all__ = ["GroupTimeEffects", "LawRegression", "estimate_group_time", "fit_law_regression"]
