"""One regression or one event study, with frames in and out."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from lossmart.catalog.analyses.law import DEFAULTS
from lossmart.errors import LossmartError, NotEstimableError, did_you_mean
from lossmart.law.group_time import group_time
from lossmart.law.regressions import regress
from lossmart.law.specifications import SPECIFICATIONS
from lossmart.law.study import prepared

_KEYS = ["company_code", "year", "domicile_state"]


@dataclass(frozen=True, eq=False)
class LawRegression:
    #: Indexed by term, with the columns of `law.law_effects`.
    effects: pd.DataFrame
    observations: int
    clusters: int
    #: What was left out, and why.
    notes: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class GroupTimeEffects:
    """Frames like the tables of the same names in `law`, indexed by their keys."""

    group_time: pd.DataFrame
    event_study: pd.DataFrame
    cohort_effects: pd.DataFrame
    average_effects: pd.DataFrame
    pre_trend_p_value: float | None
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
    """`panel` has `company_code`, `year`, `domicile_state`, `law`, the outcome and the other terms.

    Each of the four controls is used if the panel has it.
    """
    settings = DEFAULTS.overridden(
        {"law_bootstrap_draws": draws, "significance_level": significance_level, "seed": seed}
    )
    if (wanted := SPECIFICATIONS.get(specification)) is None:
        hint = did_you_mean(specification, SPECIFICATIONS)
        raise LossmartError(f'"{specification}" is no specification.{hint}')
    needed = [outcome, "law", *wanted.law_terms, *wanted.own_terms]
    needed += ["is_mutual"] * wanted.is_by_form + ["adoption_year"] * wanted.is_of_early_states
    rows = _checked(panel, needed + [name for name in settings.law_controls if name in panel])
    found = regress(rows, outcome, specification, settings)
    if not (found.observations and found.clusters):
        raise NotEstimableError(" ".join(found.reasons))
    effects = _frame(found.terms, "term")
    return LawRegression(effects, found.observations, found.clusters, found.reasons)


def estimate_group_time(
    panel: pd.DataFrame,
    outcome: str,
    *,
    control_states: str = DEFAULTS.control_states,
    draws: int = DEFAULTS.law_bootstrap_draws,
    significance_level: float = DEFAULTS.significance_level,
    seed: int = DEFAULTS.seed,
) -> GroupTimeEffects:
    """`panel` has `company_code`, `year`, `domicile_state`, `cohort` and the outcome.

    `cohort` is the year of adoption, and is missing or 0 for a company that is never treated.
    """
    settings = DEFAULTS.overridden(
        {
            "control_states": control_states,
            "law_bootstrap_draws": draws,
            "significance_level": significance_level,
            "seed": seed,
        }
    )
    rows = _checked(panel, [outcome, "cohort"])
    rows["cohort"] = rows.cohort.where((rows.cohort != 0) & (rows.cohort <= rows.year.max()))
    if (has_moved := rows.groupby("company_code").cohort.nunique(dropna=False) > 1).any():
        raise LossmartError(
            f"Company {has_moved.idxmax()} has two cohorts. Leave it out: in law_panel, take the "
            "rows where is_in_group_time."
        )
    found = group_time(rows, outcome, "all", settings)
    if not found.cells:
        raise NotEstimableError(" ".join(found.reasons))
    return GroupTimeEffects(
        _frame(found.cells, "cohort", "year"),
        _frame(found.event_times, "event_time"),
        _frame(found.cohorts, "cohort"),
        _frame(found.averages, "average"),
        found.pre_trend_test.p_value if found.pre_trend_test else None,
        found.reasons,
    )


def _checked(panel: pd.DataFrame, measures: Sequence[str]) -> pd.DataFrame:
    if missing := [name for name in dict.fromkeys([*_KEYS, *measures]) if name not in panel]:
        raise LossmartError(f"The panel lacks the columns {', '.join(missing)}.")
    given = panel[list(dict.fromkeys(["year", *measures]))]
    numbers = given.apply(pd.to_numeric, errors="coerce").astype(float)
    for is_faulty, fault in (
        (panel[_KEYS].isna(), "lacks its {}"),
        (given.notna() & ~np.isfinite(numbers), "has no finite number as its {}"),
        (panel.duplicated(_KEYS[:2]).to_frame("year"), "repeats a company and {}"),
    ):
        for row, column in np.argwhere(is_faulty.to_numpy(dtype=bool))[:1]:
            problem = fault.format(is_faulty.columns[column])
            raise LossmartError(f"Row {panel.index[row]} of the panel {problem}.")
    return prepared(numbers.assign(**{key: panel[key].to_numpy() for key in _KEYS[::2]}))


def _frame(records: Iterable[Any], *index: str) -> pd.DataFrame:
    rows = [(vars(r.effect) if hasattr(r, "effect") else {}) | vars(r) for r in records]
    return pd.DataFrame(rows).drop(columns="effect", errors="ignore").set_index(list(index))
