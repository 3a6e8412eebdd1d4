"""What an outcome's estimates rest on: which comparisons, and which states."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import pandas as pd

from lossmart.catalog.analyses.law import LawSettings
from lossmart.errors import NotEstimableError
from lossmart.law.aggregation import Effect
from lossmart.law.bacon import BaconWeight, bacon_weights
from lossmart.law.comparisons import histories_of
from lossmart.law.leave_one_out import averages_without_each_state, coefficients_without_each_state
from lossmart.law.specifications import SPECIFICATIONS, fit_specification


@dataclass(frozen=True)
class Omission:
    """The estimates without one state."""

    left_out_state: str
    is_adopter: bool
    effect: Effect | None
    regression_estimate: float | None


@dataclass(frozen=True)
class Skip:
    subject: str
    reason: str


@dataclass(frozen=True)
class Robustness:
    outcome: str
    bacon_weights: tuple[BaconWeight, ...]
    omissions: tuple[Omission, ...]
    skips: tuple[Skip, ...]


def robustness(
    panel: pd.DataFrame, outcome: str, state_names: Sequence[str], settings: LawSettings
) -> Robustness:
    """Examine a prepared panel, whose states are numbered in the order of `state_names`."""
    weights: tuple[BaconWeight, ...] = ()
    coefficients: dict[int, float] = {}
    averages: dict[int, Effect] = {}
    # The estimates' own rows of audit.skipped give the cause of either failure.
    with suppress(NotEstimableError):
        fit, rows = fit_specification(panel, outcome, SPECIFICATIONS["baseline"], settings)
        if "law" in fit.terms and fit.contrast(["law"]) is not None:
            weights = bacon_weights(fit, rows)
            coefficients = coefficients_without_each_state(fit, rows)
    with suppress(NotEstimableError):
        compared = panel[panel.is_in_group_time == 1]
        histories = histories_of(compared, outcome, settings.group_time_covariates)
        averages = averages_without_each_state(histories, settings)

    adopts = panel.dropna(subset=outcome).groupby("domicile_state").law.any()
    omissions = tuple(
        Omission(state_names[state], is_adopter, averages.get(state), coefficients.get(state))
        for state, is_adopter in adopts.items()
        if state in averages or state in coefficients
    )
    skips = []
    if not weights:
        reason = "The baseline regression has no estimate of the law, or no two groups share years."
        skips.append(Skip("law_bacon_weights", reason))
    for name, found in (("group-time average", averages), ("baseline regression", coefficients)):
        if lacking := [state_names[state] for state in adopts.index if state not in found]:
            which = ", ".join(lacking) if found else "any state"
            reason = (
                f"The {name} has no estimate without {which}: either it does not use the state, "
                "or the rest leave nothing to compare."
            )
            skips.append(Skip("law_leave_one_out", reason))
    return Robustness(outcome, weights, omissions, tuple(skips))
