"""Every estimate for every outcome of a panel."""

from dataclasses import dataclass
from functools import partial

import pandas as pd

from lossmart.catalog.analyses.law import LawSettings
from lossmart.law.cash_channel import CashChange, cash_changes
from lossmart.law.group_time import SAMPLES, GroupTime, group_time
from lossmart.law.panel import prepared
from lossmart.law.regressions import Regression, regress
from lossmart.law.robustness import Robustness, robustness
from lossmart.law.specifications import SPECIFICATIONS
from lossmart.numerics.progress import Progress
from lossmart.numerics.threads import map_on_threads, serial_blas


@dataclass(frozen=True)
class OutcomeStudy:
    regressions: tuple[Regression, ...]
    cash_changes: tuple[CashChange, ...]
    group_times: tuple[GroupTime, ...]
    robustness: Robustness


def study(panel: pd.DataFrame, outcomes: pd.DataFrame, settings: LawSettings) -> list[OutcomeStudy]:
    """Estimate everything for each outcome. `outcomes` has `company_code`, `year`, `outcome` and
    `value`.
    """
    state_names = sorted(panel.domicile_state.unique())
    groups, panel = list(outcomes.groupby("outcome")), prepared(panel)
    with serial_blas(), Progress(len(groups) * (len(SPECIFICATIONS) + len(SAMPLES))) as progress:
        of_panel = partial(_study_outcome, panel, state_names, settings, progress)
        return map_on_threads(of_panel, groups, settings.threads)


def _study_outcome(
    panel: pd.DataFrame,
    state_names: list[str],
    settings: LawSettings,
    progress: Progress,
    named: tuple[str, pd.DataFrame],
) -> OutcomeStudy:
    outcome, values = named
    keys = ["company_code", "year"]
    rows = panel.assign(**{outcome: panel[keys].merge(values, "left", keys).value})
    compared, covariates = rows[rows.is_in_group_time == 1], settings.group_time_covariates

    def regression(name: str) -> Regression:
        return regress(rows, outcome, name, settings)

    def effects(sample: str) -> GroupTime:
        return group_time(compared, outcome, sample, covariates, settings)

    return OutcomeStudy(
        tuple(map(progress.counting(regression), SPECIFICATIONS)),
        tuple(cash_changes(rows, outcome, settings)),
        tuple(map(progress.counting(effects), SAMPLES)),
        robustness(rows, outcome, state_names, settings),
    )
