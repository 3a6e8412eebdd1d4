"""The two leading estimates without each state in turn."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import linalg

from lossmart.catalog.analyses.law import LawSettings
from lossmart.errors import NotEstimableError
from lossmart.law.aggregation import Aggregator, Effect
from lossmart.law.comparisons import Histories, compare
from lossmart.law.shocks import fit_shocks
from lossmart.numerics.absorption import FixedEffects, indicators
from lossmart.numerics.fixed_effects import FixedEffectsFit

_COLLINEAR = 1e-9


def averages_without_each_state(histories: Histories, settings: LawSettings) -> dict[int, Effect]:
    """Return the simple group-time average without each state, wherever one remains.

    The size of the shocks is still that of all states, so that only the comparison changes.
    """
    shocks, found = fit_shocks(histories), {}
    for state, code in enumerate(histories.state_codes.tolist()):
        is_left_out = histories.states[:, None] == state
        others = replace(histories, values=np.where(is_left_out, np.nan, histories.values))
        try:
            comparisons = compare(others, settings.control_states, has_earlier_years=False)
        except NotEstimableError:
            continue
        found[code] = Aggregator(others, comparisons, shocks, settings).simple_average()
    return found


def coefficients_without_each_state(fit: FixedEffectsFit, rows: pd.DataFrame) -> dict[int, float]:
    """Return the coefficient of `law` without each state, wherever it can still be estimated.

    The fit has state and year effects. Leaving a state out changes no other's mean, so each refit
    only takes that state's cross products from the whole.
    """
    states, codes = pd.factorize(rows.domicile_state)
    years = FixedEffects([states]).within(indicators(pd.factorize(rows.year)[0]).toarray())
    law = fit.terms.index("law")
    scale = np.linalg.norm(fit.design, axis=0)
    design = np.hstack([fit.design / scale, years / np.sqrt(len(rows))])
    products, found = design.T @ design, {}
    is_other = np.arange(len(products)) != law
    for state, code in enumerate(codes.tolist()):
        own = design[states == state]
        remaining, scores = products - own.T @ own, -own.T @ fit.residuals[states == state]
        inverse = linalg.pinvh(remaining[np.ix_(is_other, is_other)], atol=_COLLINEAR)
        slopes = inverse @ remaining[is_other, law]
        unexplained = remaining[law, law] - slopes @ remaining[is_other, law]
        if unexplained > _COLLINEAR:
            change = (scores[law] - slopes @ scores[is_other]) / unexplained
            found[code] = float(fit.estimates[law] + change / scale[law])
    return found
