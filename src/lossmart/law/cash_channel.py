"""Do the law terms change once cash is held fixed? Both fits share their rows, and their errors."""

from dataclasses import dataclass
from math import nan

import numpy as np
import pandas as pd

from lossmart.catalog.analyses.law import LawSettings
from lossmart.errors import NotEstimableError
from lossmart.law.specifications import SPECIFICATIONS, fit_specification
from lossmart.law.terms import law_terms
from lossmart.law.wald import wald_test


@dataclass(frozen=True)
class CashChange:
    outcome: str
    term: str
    estimate_without_cash: float
    estimate_with_cash: float
    std_error_robust: float
    std_error_clustered: float
    p_value_robust: float
    p_value_clustered: float


def cash_changes(panel: pd.DataFrame, outcome: str, settings: LawSettings) -> list[CashChange]:
    """Test the change in each law term, and in `all` jointly. If there is none, the regression says
    why.
    """
    with_cash, without = SPECIFICATIONS["cash_channel"], SPECIFICATIONS["timing"]
    try:
        long, rows = fit_specification(panel, outcome, with_cash, settings)
        short, _ = fit_specification(rows, outcome, without, settings)
    except NotEstimableError:
        return []
    terms = [term for term in without.law_terms if long.contrast([term]) is not None]
    if not terms or "cash_ratio" in long.lost_terms:
        return []
    of_long = np.array([long.contrast([term]) for term in terms])
    of_short = np.array([short.contrast([term]) for term in terms])
    before, after = of_short @ short.estimates, of_long @ long.estimates
    by_row = long.row_scores(of_long) - short.row_scores(of_short)
    by_state = long.cluster_scores(of_long) - short.cluster_scores(of_short)
    states = {term.name: term.fewer_states() for term in law_terms(rows, with_cash)}
    by_state[:, [states[term] < settings.min_compared_states for term in terms]] = nan

    def p_values(tested: slice) -> tuple[float, float]:
        change, robust, clustered = (after - before)[tested], by_row[:, tested], by_state[:, tested]
        _, _, p_robust = wald_test(change, robust.T @ robust, len(rows) / long.robust_factor)
        _, _, p_clustered = wald_test(change, clustered.T @ clustered, long.clusters - 1)
        return p_robust, p_clustered

    changes = []
    for at, term in enumerate(terms):
        errors = float(np.linalg.norm(by_row[:, at])), float(np.linalg.norm(by_state[:, at]))
        tests = p_values(slice(at, at + 1))
        changes.append(CashChange(outcome, term, before[at], after[at], *errors, *tests))
    changes.append(CashChange(outcome, "all", nan, nan, nan, nan, *p_values(slice(None))))
    return changes
