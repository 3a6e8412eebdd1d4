"""Estimate the group-time effects of Callaway and Sant'Anna (2021)."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lossmart.catalog.analyses.law import DEFAULTS, LawSettings
from lossmart.errors import LossmartError, NotEstimableError
from lossmart.law.aggregation import Aggregator, Average, Cell, Cohort, EventTime, PreTrendTest
from lossmart.law.comparisons import compare, histories_of
from lossmart.law.panel import checked_panel

SAMPLES = ("all", "stock", "mutual")


@dataclass(frozen=True, eq=False)
class GroupTimeEffects:
    """Group-time effects and their averages, like the tables of the same names in `law`.

    Each frame has `estimate`, `std_error`, `degrees_of_freedom`, `p_value`, `ci_low`, `ci_high`,
    `treated_companies` and `treated_states`.

    Attributes
    ----------
    group_time : DataFrame
        The effects, indexed by `cohort` and `year`, with `base_year` and `control_companies`.
    event_study : DataFrame
        Their averages by `event_time`, the years since adoption. `band_low` and `band_high` bound
        a band that covers all event times at once.
    cohort_effects : DataFrame
        Each cohort's average from adoption on, indexed by `cohort`.
    average_effects : DataFrame
        The overall averages: `simple` over treated company-years, `cohort` over cohorts by their
        size, and `event_time` over event times alike.
    pre_trend_p_value : float or None
        The p-value of the test that all effects before adoption are zero, if there is a test.
    notes : tuple of str
        Sentences that say what was left out, and why.

    Examples
    --------
    >>> import numpy as np
    >>> import pandas as pd
    >>> from lossmart.law import estimate_group_time
    >>> panel = pd.DataFrame({"company_code": np.repeat(range(60), 6)})
    >>> panel["year"] = np.tile(range(2000, 2006), 60)
    >>> panel["domicile_state"] = panel.company_code % 20
    >>> panel["cohort"] = np.where(panel.domicile_state < 10, 2003, np.nan)
    >>> panel["law"] = panel.year >= panel.cohort
    >>> panel["risk"] = 0.5 * panel.law + np.random.default_rng(0).normal(0, 0.02, 360)
    >>> effects = estimate_group_time(panel, "risk")
    >>> effects.event_study.estimate.abs().round(1).to_dict()
    {-2: 0.0, -1: 0.0, 0: 0.5, 1: 0.5, 2: 0.5}
    """

    group_time: pd.DataFrame
    event_study: pd.DataFrame
    cohort_effects: pd.DataFrame
    average_effects: pd.DataFrame
    pre_trend_p_value: float | None
    notes: tuple[str, ...]


def estimate_group_time(
    panel: pd.DataFrame,
    outcome: str,
    *,
    control_states: str = DEFAULTS.control_states,
    draws: int = DEFAULTS.law_bootstrap_draws,
    significance_level: float = DEFAULTS.significance_level,
    seed: int = DEFAULTS.seed,
) -> GroupTimeEffects:
    """Estimate a state law's effect on each cohort in each year, and average the effects.

    A cohort is the companies whose states adopt in one year. Its change since the year before
    adoption is compared with that of untreated companies (Callaway and Sant'Anna, 2021). The errors
    allow for shocks to whole states, whose size is learnt from the untreated years.

    Parameters
    ----------
    panel : DataFrame
        One row a company and year, with `company_code`, `year`, `domicile_state`, `cohort` and the
        outcome. `cohort` is the year of adoption, and is missing or 0 if there is none.
    outcome : str
        The name of the column to explain. A row where it is missing is left out.
    control_states : {"never_treated", "not_yet_treated"}
        Whether the controls are only the states that never adopt, or also those that adopt later.
    draws : int
        The number of draws for the event study's simultaneous band, which is at least 19.
    significance_level : float
        One less the coverage of each interval.
    seed : int
        The seed of the random draws.

    Returns
    -------
    GroupTimeEffects
        The effects and their averages, in the outcome's unit.

    Raises
    ------
    LossmartError
        If a column is missing, a row is faulty or repeated, a company has two cohorts, or an
        argument is out of range.
    NotEstimableError
        If no treated company and control are both seen before and after an adoption.

    Examples
    --------
    >>> import numpy as np
    >>> import pandas as pd
    >>> from lossmart.law import estimate_group_time
    >>> panel = pd.DataFrame({"company_code": np.repeat(range(60), 6)})
    >>> panel["year"] = np.tile(range(2000, 2006), 60)
    >>> panel["domicile_state"] = panel.company_code % 20
    >>> panel["cohort"] = np.where(panel.domicile_state < 10, 2003, np.nan)
    >>> panel["law"] = panel.year >= panel.cohort
    >>> panel["risk"] = 0.5 * panel.law + np.random.default_rng(0).normal(0, 0.02, 360)
    >>> effects = estimate_group_time(panel, "risk")
    >>> print(round(effects.average_effects.loc["simple", "estimate"], 1))
    0.5
    """
    settings = DEFAULTS.overridden(
        {
            "control_states": control_states,
            "law_bootstrap_draws": draws,
            "significance_level": significance_level,
            "seed": seed,
        }
    )
    rows = checked_panel(panel, [outcome, "cohort"])
    rows["cohort"] = rows.cohort.where((rows.cohort != 0) & (rows.cohort <= rows.year.max()))
    has_moved = rows.groupby("company_code").cohort.nunique(dropna=False) > 1
    if has_moved.any():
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


@dataclass(frozen=True)
class GroupTime:
    outcome: str
    sample: str
    #: Why it has no effects, or lacks some, or some lack errors.
    reasons: tuple[str, ...] = ()
    cells: tuple[Cell, ...] = ()
    event_times: tuple[EventTime, ...] = ()
    cohorts: tuple[Cohort, ...] = ()
    averages: tuple[Average, ...] = ()
    pre_trend_test: PreTrendTest | None = None


def group_time(panel: pd.DataFrame, outcome: str, sample: str, settings: LawSettings) -> GroupTime:
    """Estimate one outcome's effects in one sample. A company's form is that of its first year."""
    if sample != "all":
        forms = panel.sort_values("year").groupby("company_code").is_mutual.transform("first")
        panel = panel[forms.reindex(panel.index) == (sample == "mutual")]
    if panel[outcome].isna().all():
        return GroupTime(outcome, sample, ("The sample has no row with this outcome.",))
    histories = histories_of(panel, outcome)
    try:
        aggregator = Aggregator(histories, compare(histories, settings.control_states), settings)
    except NotEstimableError as error:
        return GroupTime(outcome, sample, (str(error),))
    cells = aggregator.cells()
    event_times, pre_trend_test = aggregator.event_study()
    cohorts, averages = aggregator.averages()
    reasons = []
    if lost := aggregator.comparisons.without_controls:
        reasons.append(f"Comparisons left out for want of a control in both years: {lost:,}.")
    if unknown := sum(np.isnan(cell.effect.std_error) for cell in cells):
        reasons.append(
            "Comparisons without an error, for want of two untreated states that vary over as "
            f"many years: {unknown:,}. Their averages have none either."
        )
    if pre_trend_test is None:
        reasons.append("No comparison before adoption has an error, so no trend is tested.")
    return GroupTime(
        outcome, sample, tuple(reasons), cells, event_times, cohorts, averages, pre_trend_test
    )


def _frame(records: Iterable[Cell | EventTime | Cohort | Average], *index: str) -> pd.DataFrame:
    """Tabulate records, with the fields of each one's effect as columns."""
    rows = [vars(record.effect) | vars(record) for record in records]
    return pd.DataFrame(rows).drop(columns="effect").set_index(list(index))
