"""Estimate the group-time effects of Callaway and Sant'Anna (2021)."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import astuple, dataclass, field, fields
from math import isnan

import numpy as np
import pandas as pd

from lossmart.catalog.analyses.law import DEFAULTS, LawSettings
from lossmart.errors import LossmartError, NotEstimableError
from lossmart.law.aggregation import Aggregator, Average, Cell, Cohort, EventTime
from lossmart.law.comparisons import Comparisons, Histories, compare, histories_of
from lossmart.law.joint import PreTrendTest
from lossmart.law.panel import checked_panel
from lossmart.law.power import DetectableEffect, detectable_effect
from lossmart.law.sensitivity import Bounds, Sensitivity
from lossmart.law.shocks import fit_shocks

SAMPLES = ("all", "stock", "mutual")

_NO_ERROR = "The simple average is missing or has no error, so it has no bounds either."


@dataclass(frozen=True, eq=False)
class GroupTimeEffects:
    """Group-time effects and their averages, like the tables of the same names in `law`.

    The first four frames have `estimate`, `std_error`, `degrees_of_freedom`, `p_value`, `ci_low`,
    `ci_high`, `treated_companies` and `treated_states`.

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
    sensitivity : DataFrame
        Bounds and intervals if trends may part, indexed by `target` and `relative_magnitude`, as in
        `law.law_sensitivity`. It is empty if no year before adoption can be compared.
    breakdown : DataFrame
        For each `target`, the `breakdown_magnitude` at which its interval reaches zero, as in
        `law.law_breakdown`.
    detectable_effect : float or None
        The smallest simple average that the test would find 80% of the time, if it has an error.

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
    sensitivity: pd.DataFrame = field(default_factory=pd.DataFrame)
    breakdown: pd.DataFrame = field(default_factory=pd.DataFrame)
    detectable_effect: float | None = None


def estimate_group_time(
    panel: pd.DataFrame,
    outcome: str,
    *,
    covariates: Sequence[str] = (),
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
    covariates : sequence of str
        Numeric columns to adjust for, by Sant'Anna and Zhao's doubly robust method (2020). Trends
        then need to be parallel only between companies that are alike in these. Each comparison
        takes their values in its base year, and leaves out a company that lacks one there.
    control_states : {"never_treated", "not_yet_treated"}
        Whether the controls are only the states that never adopt, or also those that adopt later.
    draws : int
        The number of draws for the simultaneous band and the test of earlier trends, at least 19.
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
        If no treated company and control are both seen before and after an adoption, or no cohort
        has controls like it in the covariates.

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
    covariates = [covariates] if isinstance(covariates, str) else list(covariates)
    rows = checked_panel(panel, [outcome, "cohort", *covariates])
    rows["cohort"] = np.ceil(rows.cohort).where(
        (rows.cohort != 0) & (rows.cohort <= rows.year.max())
    )
    has_moved = rows.groupby("company_code").cohort.nunique(dropna=False) > 1
    if has_moved.any():
        raise LossmartError(
            f"Company {has_moved.idxmax()} has two cohorts. Leave it out: in law_panel, take the "
            "rows where is_in_group_time."
        )
    found = group_time(rows, outcome, "all", covariates, settings)
    if not found.cells:
        raise NotEstimableError(" ".join(found.reasons))
    return GroupTimeEffects(
        _frame(found.cells, "cohort", "year"),
        _frame(found.event_times, "event_time"),
        _frame(found.cohorts, "cohort"),
        _frame(found.averages, "average"),
        found.pre_trend_test.p_value if found.pre_trend_test else None,
        found.reasons + found.sensitivity_reasons,
        *_sensitivity_frames(found.sensitivities),
        found.detectable.detectable_effect if found.detectable else None,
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
    sensitivities: tuple[Sensitivity, ...] = ()
    sensitivity_reasons: tuple[str, ...] = ()
    detectable: DetectableEffect | None = None


def group_time(
    panel: pd.DataFrame, outcome: str, sample: str, covariates: Sequence[str], settings: LawSettings
) -> GroupTime:
    """Estimate one outcome's effects in one sample. A company's form is that of its first year."""
    if sample != "all":
        forms = panel.sort_values("year").groupby("company_code").is_mutual.transform("first")
        panel = panel[forms.reindex(panel.index) == (sample == "mutual")]
    try:
        histories = histories_of(panel, outcome, covariates)
        comparisons = compare(histories, settings.control_states)
    except NotEstimableError as error:
        return GroupTime(outcome, sample, (str(error),), sensitivity_reasons=(_NO_ERROR,))
    aggregator = Aggregator(histories, comparisons, fit_shocks(histories), settings)
    cells = aggregator.cells()
    event_times, pre_trend_test = aggregator.event_study()
    cohorts, averages = aggregator.averages()
    sensitivities, simple = aggregator.sensitivities(), averages[0].effect
    detectable, unbounded = None, []
    if np.isnan(simple.std_error):
        sensitivities, unbounded = (), [_NO_ERROR]
    else:
        level, power = settings.significance_level, settings.detection_power
        detectable = detectable_effect(simple.std_error, simple.degrees_of_freedom, level, power)
        if not sensitivities:
            unbounded.append(
                f"No change in the {settings.sensitivity_years} years before adoption has an "
                "error, so nothing shows how far trends can part."
            )
    reasons = list(_gaps(histories, comparisons, cells))
    if pre_trend_test is None:
        reasons.append("No comparison before adoption has an error, so no trend is tested.")
    return GroupTime(
        outcome,
        sample,
        tuple(reasons),
        cells,
        event_times,
        cohorts,
        averages,
        pre_trend_test,
        sensitivities,
        tuple(unbounded),
        detectable,
    )


def _gaps(histories: Histories, comparisons: Comparisons, cells: Sequence[Cell]) -> Iterator[str]:
    """Say which rows and comparisons are left out, or lack an error."""
    if lacking := (~np.isnan(histories.values)).sum() - histories.bases_seen().sum():
        yield f"Rows that lack a covariate, and so start no comparison: {lacking:,}."
    if lost := comparisons.without_controls:
        yield f"Comparisons left out for want of a control in both years: {lost:,}."
    if lost := comparisons.without_overlap:
        yield f"Comparisons left out for want of controls like them in the covariates: {lost:,}."
    if unknown := sum(isnan(cell.effect.std_error) for cell in cells):
        yield (
            "Comparisons without an error, for want of two untreated states that vary over as "
            f"many years: {unknown:,}. Their averages have none either."
        )


def _sensitivity_frames(found: Sequence[Sensitivity]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Tabulate the bounds and the breakdown points, with their columns even if there are none."""
    bounds = pd.DataFrame(
        [(each.target, *astuple(bounds)) for each in found for bounds in each.bounds],
        columns=["target", *(column.name for column in fields(Bounds))],
    )
    points = pd.DataFrame(map(vars, found), columns=[column.name for column in fields(Sensitivity)])
    return (
        bounds.set_index(["target", "relative_magnitude"]),
        points.drop(columns="bounds").set_index("target"),
    )


def _frame(records: Iterable[Cell | EventTime | Cohort | Average], *index: str) -> pd.DataFrame:
    """Tabulate records, with the fields of each one's effect as columns."""
    rows = [vars(record.effect) | vars(record) for record in records]
    return pd.DataFrame(rows).drop(columns="effect").set_index(list(index))
