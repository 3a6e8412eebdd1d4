"""Fit a difference-in-differences regression, with robust, clustered and bootstrap inference."""

from dataclasses import dataclass, replace
from math import nan

import numpy as np
import pandas as pd
from scipy import stats

from lossmart.catalog.analyses.law import DEFAULTS, LawSettings
from lossmart.errors import LossmartError, NotEstimableError, did_you_mean
from lossmart.law.bootstrap import wild_cluster_test
from lossmart.law.panel import checked_panel
from lossmart.law.specifications import SPECIFICATIONS, costly_controls, fit_specification
from lossmart.law.terms import law_terms
from lossmart.numerics.arrays import Floats
from lossmart.numerics.fixed_effects import FixedEffectsFit, lost_term_note
from lossmart.numerics.regression import t_test


@dataclass(frozen=True, eq=False)
class LawRegression:
    """One fitted regression of an outcome on a law.

    Attributes
    ----------
    effects : DataFrame
        One row a term, indexed by its name, with `estimate`, `std_error_robust`, `p_value_robust`,
        `std_error_clustered`, `p_value_clustered`, `bootstrap_p_value`, `ci_low`, `ci_high` and
        `treated_states`, as in `law.law_effects`. A law term's interval is the bootstrap's.
        `p_value_bootstrap` is an alias of `bootstrap_p_value`.
    observations : int
        The number of company-years used.
    clusters : int
        The number of states among them.
    notes : tuple of str
        Sentences that say what was left out or is unreliable, and why.

    Examples
    --------
    >>> import numpy as np
    >>> import pandas as pd
    >>> from lossmart.law import fit_law_regression
    >>> panel = pd.DataFrame({"company_code": np.repeat(range(60), 6)})
    >>> panel["year"] = np.tile(range(2000, 2006), 60)
    >>> panel["domicile_state"] = panel.company_code % 20
    >>> panel["cohort"] = np.where(panel.domicile_state < 10, 2003, np.nan)
    >>> panel["law"] = panel.year >= panel.cohort
    >>> panel["risk"] = 0.5 * panel.law + np.random.default_rng(0).normal(0, 0.02, 360)
    >>> regression = fit_law_regression(panel, "risk", draws=99)
    >>> regression.observations, regression.clusters
    (360, 20)
    """

    effects: pd.DataFrame
    observations: int
    clusters: int
    notes: tuple[str, ...]


def fit_law_regression(
    panel: pd.DataFrame,
    outcome: str,
    specification: str = "baseline",
    *,
    draws: int = DEFAULTS.law_bootstrap_draws,
    significance_level: float = DEFAULTS.significance_level,
    seed: int = DEFAULTS.seed,
) -> LawRegression:
    """Estimate a state law's effect by a difference-in-differences regression.

    The law terms get p-values and intervals from a wild cluster bootstrap by state. If states adopt
    in different years and the effect changes with time, prefer `estimate_group_time`.

    Parameters
    ----------
    panel : DataFrame
        One row a company and year, with `company_code`, `year`, `domicile_state`, `law` (1 where
        the law is in force), the outcome and the specification's own columns, named as in
        `law.law_panel`. Each of the controls `log_assets`, `log_age`, `hhi_state` and `hhi_line` is
        used if the panel has it. A row with a missing outcome or term is left out.
    outcome : str
        The name of the column to explain.
    specification : str
        `baseline` has state and year effects, `pooled` has none, and `company_effects` adds
        companies. `by_form` needs `is_mutual`. `timing` needs `law_0`, `law_1` and `law_2_plus`.
        To these `timing_by_form` adds `is_mutual`, `long_tail` adds that and `long_tail_share`,
        `cash_channel` adds `cash_ratio`, and `pre_trends` adds `law_minus_2` and `law_minus_1`.
        `pre_trends_early` also needs `adoption_year`.
    draws : int
        The number of bootstrap draws, which is at least 19.
    significance_level : float
        One less the coverage of each interval.
    seed : int
        The seed of the random draws.

    Returns
    -------
    LawRegression
        Each term's estimate, in the outcome's unit, with its inference.

    Raises
    ------
    LossmartError
        If a column is missing, a row is faulty or repeated, or an argument is out of range.
    NotEstimableError
        If no law term can be estimated, as when every row or no row has the law.

    Examples
    --------
    >>> import numpy as np
    >>> import pandas as pd
    >>> from lossmart.law import fit_law_regression
    >>> panel = pd.DataFrame({"company_code": np.repeat(range(60), 6)})
    >>> panel["year"] = np.tile(range(2000, 2006), 60)
    >>> panel["domicile_state"] = panel.company_code % 20
    >>> panel["cohort"] = np.where(panel.domicile_state < 10, 2003, np.nan)
    >>> panel["law"] = panel.year >= panel.cohort
    >>> panel["risk"] = 0.5 * panel.law + np.random.default_rng(0).normal(0, 0.02, 360)
    >>> regression = fit_law_regression(panel, "risk", draws=99)
    >>> print(round(regression.effects.loc["law", "estimate"], 1))
    0.5
    """
    settings = DEFAULTS.overridden(
        {"law_bootstrap_draws": draws, "significance_level": significance_level, "seed": seed}
    )
    if specification not in SPECIFICATIONS:
        hint = did_you_mean(specification, SPECIFICATIONS)
        raise LossmartError(f'"{specification}" is no specification.{hint}')
    spec = SPECIFICATIONS[specification]
    needed = [outcome, "law", *spec.law_terms, *spec.own_terms]
    if spec.is_by_form:
        needed.append("is_mutual")
    if spec.is_of_early_states:
        needed.append("adoption_year")
    rows = checked_panel(panel, needed + [name for name in settings.law_controls if name in panel])
    found = regress(rows, outcome, specification, settings)
    if not (found.observations and found.clusters):
        raise NotEstimableError(" ".join(found.reasons))
    effects = pd.DataFrame(found.terms).set_index("term")
    # The alias keeps the place that it has always had among the columns.
    effects = effects.rename(columns={"bootstrap_p_value": "p_value_bootstrap"})
    effects["bootstrap_p_value"] = effects.p_value_bootstrap
    return LawRegression(effects, found.observations, found.clusters, found.reasons)


@dataclass(frozen=True)
class Term:
    term: str
    estimate: float
    std_error_robust: float
    p_value_robust: float
    std_error_clustered: float = nan
    p_value_clustered: float = nan
    bootstrap_p_value: float = nan
    ci_low: float = nan
    ci_high: float = nan
    treated_states: int | None = None


@dataclass(frozen=True)
class Regression:
    outcome: str
    specification: str
    #: Why it has no terms, or lacks some, or some lack inference.
    reasons: tuple[str, ...] = ()
    terms: tuple[Term, ...] = ()
    observations: int | None = None
    clusters: int | None = None
    r_squared: float | None = None


def regress(panel: pd.DataFrame, outcome: str, name: str, settings: LawSettings) -> Regression:
    """Fit one specification to a prepared panel. What cannot be estimated gets a reason."""
    spec = SPECIFICATIONS[name]
    reasons = list(costly_controls(panel, outcome, settings))
    try:
        fit, rows = fit_specification(panel, outcome, spec, settings)
    except NotEstimableError as error:
        return Regression(outcome, name, (*reasons, str(error)))
    offered = list(law_terms(rows, spec))
    terms = []
    for law_term in offered:
        contrast = fit.contrast(law_term.added, law_term.subtracted)
        if contrast is None:
            reasons.append(f"{law_term.name} cannot be told from the effects and the other terms.")
            continue
        term = replace(
            _robust(fit, law_term.name, contrast), treated_states=law_term.treated_states
        )
        if law_term.fewer_states() < settings.min_compared_states:
            reasons.append(
                f"{term.term} has no inference by state: {law_term.treated_states} with the law "
                f"against {law_term.other_states} without are too few."
            )
        else:
            test = wild_cluster_test(fit, contrast, settings)
            term = replace(
                _clustered(fit, term, contrast, settings.significance_level),
                bootstrap_p_value=test.p_value,
                ci_low=test.ci_low,
                ci_high=test.ci_high,
            )
            if np.isinf([test.ci_low, test.ci_high]).any():
                reasons.append(f"The interval of {term.term} has no end: the states are too few.")
        terms.append(term)
    if not terms:
        return Regression(outcome, name, tuple(reasons))

    doubtful = [
        term.term
        for term in terms
        if (term.treated_states or 0) < settings.min_reliable_states and term.bootstrap_p_value > 0
    ]
    if doubtful:
        reasons.append(
            f"Under {settings.min_reliable_states} treated states bear on {', '.join(doubtful)}. "
            "There the clustered test rejects far too often, and the bootstrap too seldom."
        )

    of_the_law = {law_term.name for law_term in offered}
    for column, contrast in zip(fit.terms, np.eye(len(fit.terms)), strict=True):
        if column not in of_the_law:
            term = _robust(fit, column, contrast)
            terms.append(_clustered(fit, term, contrast, settings.significance_level))
    reasons += [lost_term_note(term) for term in fit.lost_terms if term not in of_the_law]
    return Regression(
        outcome, name, tuple(reasons), tuple(terms), len(rows), fit.clusters, fit.r_squared
    )


def _robust(fit: FixedEffectsFit, name: str, contrast: Floats) -> Term:
    estimate = float(contrast @ fit.estimates)
    error = float(np.linalg.norm(fit.row_scores(contrast[None])))
    degrees = len(fit.residuals) / fit.robust_factor
    return Term(name, estimate, error, 2 * stats.t.sf(abs(estimate) / error, degrees))


def _clustered(fit: FixedEffectsFit, term: Term, contrast: Floats, level: float) -> Term:
    error = float(np.linalg.norm(fit.cluster_scores(contrast[None])))
    p_value, low, high = t_test(term.estimate, error, fit.clusters - 1, level)
    return replace(
        term, std_error_clustered=error, p_value_clustered=p_value, ci_low=low, ci_high=high
    )
