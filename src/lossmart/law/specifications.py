"""The paper's regressions: each one's terms, fixed effects and sample."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from lossmart.catalog.analyses.law import LawSettings
from lossmart.errors import NotEstimableError
from lossmart.numerics.fixed_effects import FixedEffectsFit, fit_fixed_effects

_COSTLY_SHARE = 0.1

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


def costly_controls(panel: pd.DataFrame, outcome: str, settings: LawSettings) -> Iterator[str]:
    """Yield a warning for each control whose gaps remove much of the sample."""
    has_outcome = panel[outcome].notna()
    for name in _controls(panel, settings):
        lost = (panel[name].isna() & has_outcome).sum()
        if lost > _COSTLY_SHARE * has_outcome.sum():
            yield (
                f"{lost:,} of {has_outcome.sum():,} rows lack {name}, and are left out. To keep "
                "them, take it out of law_controls."
            )


def _controls(panel: pd.DataFrame, settings: LawSettings) -> list[str]:
    """List the controls of the settings, leaving out any that no row has."""
    offered = dict.fromkeys(settings.law_controls)
    return [name for name in offered if name in panel and panel[name].notna().any()]


def fit_specification(
    panel: pd.DataFrame, outcome: str, spec: Specification, settings: LawSettings
) -> tuple[FixedEffectsFit, pd.DataFrame]:
    """Fit a specification, and return the fit with the rows that it used."""
    terms = [*spec.law_terms, *_controls(panel, settings), *spec.own_terms]
    if spec.is_of_early_states:
        year = settings.early_adoption_before
        panel = panel[panel.adoption_year < year]
        if panel.empty:
            raise NotEstimableError(f"No domicile adopted the law before {year}.")
    if spec.is_by_form:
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
    if spec.is_by_form and rows.is_mutual.nunique() == 1:
        raise NotEstimableError(f"{'Every' if rows.is_mutual.any() else 'No'} row is of a mutual.")
    fit = fit_fixed_effects(rows, outcome, terms, spec.effects, "domicile_state")
    return fit, rows[fit.is_used]
