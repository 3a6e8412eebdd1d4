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
    """One a law term, and `all` for their joint test. The regression says why there are none."""
    with_cash, without = SPECIFICATIONS["cash_channel"], SPECIFICATIONS["timing"]
    try:
        long, rows = fit_specification(panel, outcome, with_cash, settings)
        short, _ = fit_specification(rows, outcome, without, settings)
    except NotEstimableError:
        return []
    terms = [term for term in without.law_terms if long.contrast([term]) is not None]
    if not terms or "cash_ratio" in long.lost_terms:
        return []
    of_long, of_short = (np.array([fit.contrast([t]) for t in terms]) for fit in (long, short))
    before, after = of_short @ short.estimates, of_long @ long.estimates
    by_row = long.row_scores(of_long) - short.row_scores(of_short)
    by_state = long.cluster_scores(of_long) - short.cluster_scores(of_short)
    states = {term.name: term.fewer_states() for term in law_terms(rows, with_cash)}
    by_state[:, [states[term] < settings.min_compared_states for term in terms]] = nan

    def p_values(which: slice) -> list[float]:
        return [
            wald_test((after - before)[which], scores[:, which].T @ scores[:, which], degrees)[2]
            for scores, degrees in (
                (by_row, len(rows) / long.robust_factor),
                (by_state, long.clusters - 1),
            )
        ]

    errors = np.linalg.norm(by_row, axis=0), np.linalg.norm(by_state, axis=0)
    columns = np.column_stack([before, after, *errors])
    return [
        *(
            CashChange(outcome, term, *columns[at], *p_values(slice(at, at + 1)))
            for at, term in enumerate(terms)
        ),
        CashChange(outcome, "all", nan, nan, nan, nan, *p_values(slice(None))),
    ]
