"""The paper's regressions: each one's terms, fixed effects and sample."""

from dataclasses import dataclass

import pandas as pd

from lossmart._common.fixed_effects import FixedEffectsFit, fit_fixed_effects
from lossmart._errors import NotEstimableError

CONTROLS = ("log_assets", "log_age", "hhi_state", "hhi_line")

_TIMING = ("law_0", "law_1", "law_2_plus")
_WITH_LEADS = ("law_minus_2", "law_minus_1", *_TIMING)


@dataclass(frozen=True)
class Specification:
    law_terms: tuple[str, ...]
    #: Terms besides the controls, without which it would repeat another specification.
    own_terms: tuple[str, ...] = ()
    effects: tuple[str, ...] = ("domicile_state", "year")
    is_by_form: bool = False
    is_of_early_states: bool = False


SPECIFICATIONS = {
    "pooled": Specification(("law",), effects=()),
    "baseline": Specification(("law",)),
    "by_form": Specification(("law",), is_by_form=True),
    "timing": Specification(_TIMING),
    "timing_by_form": Specification(_TIMING, is_by_form=True),
    "cash_channel": Specification(_TIMING, ("cash_ratio",)),
    "long_tail": Specification(_TIMING, ("long_tail_share",), is_by_form=True),
    "pre_trends": Specification(_WITH_LEADS),
    "pre_trends_early": Specification(_WITH_LEADS, is_of_early_states=True),
    "company_effects": Specification(("law",), effects=("company_code", "domicile_state", "year")),
}


def interaction(term: str) -> str:
    return f"{term}_x_mutual"


def fit_specification(
    panel: pd.DataFrame, outcome: str, wanted: Specification, early_adoption_before: int
) -> tuple[FixedEffectsFit, pd.DataFrame]:
    """The fit, and the rows that it used. A control that no row has is left out."""
    controls = [name for name in CONTROLS if name in panel and panel[name].notna().any()]
    terms = [*wanted.law_terms, *controls, *wanted.own_terms]
    if wanted.is_of_early_states:
        panel = panel[panel.adoption_year < early_adoption_before]
        if panel.empty:
            raise NotEstimableError(f"No domicile adopted the law before {early_adoption_before}.")
    if wanted.is_by_form:
        products = {interaction(term): panel[term] * panel.is_mutual for term in terms}
        panel, terms = panel.assign(**products), [*terms, "is_mutual", *products]
    for name in (outcome, *terms):
        if panel[name].isna().all():
            raise NotEstimableError(f"No row has {name}.")
    rows = panel.dropna(subset=[outcome, *terms])
    if rows.empty:
        raise NotEstimableError(f"No row has both {outcome} and every term.")
    if rows.law.nunique() == 1:
        which = "Every" if rows.law.any() else "No"
        raise NotEstimableError(f"{which} row is of a state and year with the law.")
    if wanted.is_by_form and rows.is_mutual.nunique() == 1:
        raise NotEstimableError(f"{'Every' if rows.is_mutual.any() else 'No'} row is of a mutual.")
    fit = fit_fixed_effects(rows, outcome, terms, wanted.effects, "domicile_state")
    return fit, rows[fit.is_used]
